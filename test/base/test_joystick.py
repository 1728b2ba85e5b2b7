import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.base.joystick import Calibration
from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Velocity
from neurochair.core.resources import share
from neurochair.pipeline.config import Config

parts = st.floats(-100, 100)


def test_forward_and_left_raise_the_voltages_unless_inverted():
    assert Calibration().codes(STOP) == (128, 128)
    assert Calibration().codes(Velocity(1.0, 0.75)) == (228, 184)
    assert Calibration().codes(Velocity(-0.5, -0.75)) == (28, 72)
    assert Calibration(invert_speed=True, invert_turn=True).codes(Velocity(1.0, 0.75)) == (28, 72)


def test_too_fast_a_command_keeps_its_arc():
    assert Calibration().velocity(Calibration().codes(Velocity(4.0, 3.0))) == (1.0, 0.75)


@given(st.builds(Velocity, parts, parts), st.booleans(), st.booleans())
def test_the_chair_is_never_faster_than_asked_nor_beyond_its_travel(asked, invert_speed, invert_turn):
    calibration = Calibration(invert_speed=invert_speed, invert_turn=invert_turn)
    codes = calibration.codes(asked)
    assert all(28 <= code <= 228 for code in codes)
    for got, wanted in zip(calibration.velocity(codes), asked, strict=True):
        assert got * wanted >= 0
        assert abs(got) <= abs(wanted) + 1e-6


def test_the_bundled_file_shows_every_default():
    assert Config.load(str(share("config", "chair.yaml"))).values("chair") == Calibration().model_dump()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("chair: {invert_sped: true}", "invert_speed"),
        ("chair: {speed_neutral: 0}", "speed_neutral"),
        ("chair: {turn_neutral: 180}", "within the codes"),
        ("chair: {dead_band: 50, travel: 40}", "less than travel"),
        ("version: 2", "version 2"),
    ],
)
def test_a_bad_calibration_is_refused(tmp_path, text, words):
    (tmp_path / "chair.yaml").write_text(text)
    with pytest.raises(UserError, match=words):
        Config.load(str(tmp_path / "chair.yaml"))
