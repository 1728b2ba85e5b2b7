import pytest

from neurochair.base import firmware


@pytest.fixture(scope="session")
def image(tmp_path_factory):
    return firmware.build(tmp_path_factory.mktemp("firmware"))
