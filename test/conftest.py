import os
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from neurochair.bags.reading import read_recording
from neurochair.cli import main
from neurochair.decoders.training import train
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import SYNTHETIC, ModelSet
from support.eeg import HAND_LABELS, HAND_OPTIONS, imagery_file, synthetic_run

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would every process that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_addoption(parser):
    parser.addoption("--gazebo", action="store_true", help="also run the tests that need Gazebo Harmonic")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if not config.getoption("gazebo"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("gazebo")])
        items[:] = [item for item in items if not item.get_closest_marker("gazebo")]
    for item in items:
        if item.path.parent.name == "graph":
            item.add_marker(pytest.mark.live)


@pytest.fixture(scope="session")
def eeg_root():
    """The folder of real recordings."""
    root = os.environ.get("NEUROCHAIR_EEG")
    if not root:
        pytest.skip("needs the real recordings: set NEUROCHAIR_EEG to their folder (docs/data.md)")
    assert Path(root).is_dir(), f"NEUROCHAIR_EEG is {root}, which is not a folder"
    return Path(root).resolve()


@pytest.fixture(scope="session")
def imagery_model(tmp_path_factory):
    """The file of an `mi` model, calibrated on synthetic EEG."""
    path = tmp_path_factory.mktemp("models") / "synthetic mi.model"
    train("mi", [synthetic_run(1), synthetic_run(2)], validate=False).save(path)
    return path


@pytest.fixture(scope="session")
def flicker_model(tmp_path_factory):
    """The file of an `ssvep` model, calibrated on the synthetic EEG that the pilot gives."""
    path = tmp_path_factory.mktemp("models") / "ssvep.model"
    ModelSet("shared", [SYNTHETIC], Config()).model("ssvep").save(path)
    return path


@pytest.fixture(scope="session")
def real_imagery(eeg_root, tmp_path_factory):
    """Options that drive with run 12 of a real person, whose model was trained on runs 4 and 8."""
    path = tmp_path_factory.mktemp("models") / "real.model"
    runs = [read_recording(imagery_file(eeg_root, 7, run), HAND_LABELS) for run in (4, 8)]
    train("mi", runs, validate=False).save(path)
    return ["--model", path, "--pilot-eeg", imagery_file(eeg_root, 7, 12), *HAND_OPTIONS]


@pytest.fixture
def cli(capsys, caplog):
    """Runs the command in this process. Gives its status, stdout, and stderr with the warnings."""

    def run(*arguments):
        caplog.clear()
        handler = signal.getsignal(signal.SIGTERM)
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        finally:
            signal.signal(signal.SIGTERM, handler)
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err="".join(f"{m}\n" for m in caplog.messages) + err)

    return run
