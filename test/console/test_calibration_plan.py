import asyncio
import shlex

import pytest

from neurochair.calibration.folder import Folder
from neurochair.calibration.readiness import Readiness
from neurochair.core.errors import UserError
from neurochair_console import calibration_plan as module
from neurochair_console.calibration_plan import CalibrationPlan
from neurochair_console.protocol_runner import Trained


@pytest.fixture
def learn(monkeypatch, tmp_path):
    """Gives a course a model with this verdict. Real training is in `test_graph.py`."""

    def learn(course, protocol, ready=True):
        async def train(_kind, decoder, runs, model, *_):
            return Trained(decoder, model, len(runs), {}, Readiness(ready, None, ""), ())

        monkeypatch.setattr(module, "train", train)
        asyncio.run(course.learn(protocol, tmp_path / "run_raw.fif"))

    return learn


def test_a_hybrid_scheme_needs_every_signal(tmp_path, learn):
    course = CalibrationPlan(Folder(tmp_path), "", "dong")
    learn(course, "dong-mi")
    with pytest.raises(UserError, match="kind ssvep"):
        course.models()
    learn(course, "ssvep", ready=False)
    assert len(course.models()) == 2


def test_shared_takes_any_signal_and_prefers_those_that_are_ready(tmp_path, learn):
    course = CalibrationPlan(Folder(tmp_path), "", "shared")
    assert [offer["name"] for offer in course.state["protocols"]] == ["imagery", "p300", "ssvep"]
    assert course.chair_command({}) == ""
    learn(course, "imagery", ready=False)
    assert course.state["chosen"] == ["mi"]
    learn(course, "p300")
    assert course.state["chosen"] == ["p300"]


@pytest.mark.parametrize(("person", "synthetic"), [("Ben", False), ("Ana", True)])
def test_nobody_drives_with_anothers_model(tmp_path, learn, person, synthetic):
    course = CalibrationPlan(Folder(tmp_path), "", "tanaka")
    course.choose("Ana", "tanaka", synthetic=False)
    learn(course, "imagery")
    course.choose(person, "tanaka", synthetic)
    assert course.chair_command({}) == ""
    course.choose("Ana", "tanaka", synthetic=False)
    assert "_Ana_mi.model" in course.chair_command({})


def test_a_streams_name_stays_one_word_of_the_command_for_the_chair(tmp_path, learn):
    course, name = CalibrationPlan(Folder(tmp_path), "", "tanaka"), "Ana's cap; $(echo)"
    learn(course, "imagery")
    assert {f"stream:={name}", "ignore:=T7"} <= set(
        shlex.split(course.chair_command({"stream": name, "ignore": "T7"}))
    )
