import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from neurochair.calibration.protocols import Step
from neurochair.calibration.run import Phase, Run
from neurochair.eeg.intent import RESTING, Intent
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Chunk

TRIAL = (
    Step(1.0, marker="rest", marked=1.0),
    Step(1.0, "", "", Intent(attention="a"), "selection/a", 1.0, 0.1),
)


class Notes:
    def __init__(self):
        self.trials, self.chunks = [], []
        self.add_trial, self.add_eeg = self.trials.append, self.chunks.append


def running(trials=2):
    run = Run([TRIAL] * trials, Notes())
    run.resume()
    return run


def chunk(index):
    return Chunk(np.zeros((1, 10), np.float32), ("Cz",), 10.0, index / 10, index)


def test_flashes_are_labelled_by_the_button_that_was_asked_for():
    run = running()
    run.show(1, 0, 0, 0.0)
    run.flash("a", 0.5)  # nothing flashes in this step
    run.show(1, 0, 1, 1.0)
    run.flash("a", 1.0)
    run.flash("b", 1.1)
    run.show(1, 0, 2, 2.0)
    assert run.journal.trials == [
        [Marker(0, "rest", 1), Marker(1, "selection/a", 1), Marker(1, "target/a"), Marker(1.1, "nontarget/b")]
    ]


def test_a_report_from_before_a_pause_does_not_count_after_it():
    run = running()
    run.show(1, 0, 0, 0.0)
    run.pause()
    run.resume()
    run.show(1, 0, 1, 1.0)
    assert (run.phase, run.intent) == (Phase.RUNNING, RESTING)


def test_a_step_that_overran_spoils_its_trial():
    run = running()
    run.show(1, 0, 0, 0.0)
    run.show(1, 0, 1, 1.7)
    assert (run.phase, run.reason) == (Phase.PAUSED, "The screen fell behind.")


def test_lost_eeg_pauses_and_none_is_kept_while_paused():
    run = running()
    run.show(1, 0, 0, 0.0)
    for index in (0, 11, 21):
        run.hear(chunk(index))
    assert (run.phase, run.reason, len(run.journal.chunks)) == (Phase.PAUSED, "Some EEG was lost.", 1)


def test_the_run_ends_once_the_eeg_after_its_last_trial_has_come():
    run = running(1)
    for step in range(3):
        run.show(1, 0, step, float(step))
    phases = [run.hear(chunk(index)) or run.phase for index in (20, 30)]
    assert phases == [Phase.CLOSING, Phase.DONE]


@given(st.lists(st.sampled_from(["next", "next", "next", "pause", "resume", "skip"]), max_size=40))
def test_whatever_happens_only_whole_trials_are_saved(events):
    run, step = running(3), 0
    for time, event in enumerate(events):
        if event in {"next", "skip"}:
            run.show(run.take, run.done, step + (event == "skip"), float(time))
            step = (step + 1) % 3
        else:
            getattr(run, event)()
        step = step if run.phase is Phase.RUNNING else 0
    assert len(run.journal.trials) == run.done
    for rest, selection in run.journal.trials:
        assert (rest.name, selection.name, selection.time - rest.time) == ("rest", "selection/a", 1)
