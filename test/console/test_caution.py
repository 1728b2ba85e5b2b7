import pytest

from neurochair.pipeline.config import Config
from neurochair_console.drive import Drive, Plan
from support.console import Bench, see, visit

pytestmark = pytest.mark.live


def test_the_operator_sees_the_bases_caution_before_arming(browser):
    with Bench(Drive.of(Plan("tanaka"), Config())) as bench, visit(browser, f"{bench.url}#operator") as page:
        bench.keep_saying("disarmed")
        bench.server.soon(bench.console.hear_caution, "The EEG comes from the file <b>.edf")
        see(page, "Caution. The EEG comes from the file <b>.edf", ".operator")
