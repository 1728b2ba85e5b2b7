import numpy as np
import pytest

from neurochair.core.errors import UserError
from neurochair.eeg.markers import Marker, blind, relabel
from neurochair.eeg.signal import Recording

CUES = [Marker(0, "T0"), Marker(1, "T1"), Marker(2, "T2")]


def names(markers):
    return [marker.name for marker in markers]


def test_a_rule_for_some_files_wins_there_and_only_there():
    rules = ["T2=feet@*run-06*", "T1=@*run-06*", "T1=left", "T2=right"]
    assert names(relabel(CUES, rules, "run-04.edf")) == ["T0", "left", "right"]
    assert names(relabel(CUES, rules, "run-06.edf")) == ["T0", "feet"]


@pytest.mark.parametrize("rules", [["T1"], ["=left"], ["T1=left", "T1=right"]])
def test_a_malformed_or_contradictory_rule_is_refused(rules):
    with pytest.raises(UserError, match="label"):
        relabel(CUES, rules, "run.edf")


def test_blinding_keeps_what_was_shown_and_no_answer():
    markers = [
        Marker(0, "left", 4),
        Marker(1, "target/a"),
        Marker(2, "nontarget/b"),
        Marker(3, "selection/a"),
    ]
    assert blind(markers) == [Marker(1, "flash/a"), Marker(2, "flash/b")]
    assert blind(markers, cues=["left"])[0] == Marker(0, "cue")


def test_a_trial_without_a_duration_lasts_until_the_next_or_the_end():
    markers = (Marker(0, "left"), Marker(3, "rest", 0.01), Marker(20, "left", 2), Marker(29, "rest", 4))
    recording = Recording(np.zeros((1, 3000), np.float32), ("C3",), 100.0, markers)
    assert [trial.duration for trial in recording.trials(["left", "rest"])] == [3, 5, 2, 1]
