import pytest

from neurochair.decoders.base import Flash
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.selection.brake import Brake

FLICKERS = ("13Hz", "17Hz", "21Hz")


def stops_at(gaze, lingering=(), false_alarms=0):
    """`gaze` gives the flicker that the decoder finds weak evidence for, at each time."""
    brake = Brake([("ssvep", name) for name in FLICKERS], ("ssvep", "17Hz"), lingering, 0.0, false_alarms)
    for time in (tick / 10 for tick in range(100)):
        evidence = {"rest": 0.0} | {name: 0.45 if name == gaze(time) else -0.45 for name in FLICKERS}
        if brake.update(time, {"ssvep": Prediction("ssvep", time, {"rest": 1.0}, log_likelihoods=evidence)}):
            return time
    return None


def test_any_signal_brakes_without_a_command_and_the_named_one_soonest():
    times = {name: stops_at(lambda time, name=name: name if time >= 3 else "") for name in FLICKERS}
    assert 3 < times["17Hz"] < times["13Hz"] == times["21Hz"] < 4


@pytest.mark.parametrize("until", [1.0, 2.3])
def test_the_answer_that_chose_the_way_does_not_brake(until):
    assert stops_at(lambda time: "13Hz" if time < until else "") is None
    assert stops_at(lambda time: "13Hz" if 0.3 < time < until else "", ["13Hz"]) is None


def test_that_answer_brakes_if_it_is_held_or_given_again():
    assert stops_at(lambda _: "13Hz") == 2.5
    assert stops_at(lambda time: "" if 1 < time < 1.5 else "17Hz") < 2.5


def test_another_signal_brakes_in_the_first_second():
    assert stops_at(lambda time: "17Hz" if time > 0.3 else "13Hz", ["13Hz"]) < 1


def test_false_alarms_firm_the_brake_but_never_disable_it():
    times = [stops_at(lambda time: "17Hz" if time >= 3 else "", false_alarms=n) for n in (0, 1, 2, 50)]
    assert times[0] < times[1] < times[2] == times[3] < 4


def test_the_chair_slows_on_less_evidence_than_stops_it_however_firm_the_brake():
    def slowing(false_alarms):
        brake, states = Brake([("ssvep", "17Hz")], ("ssvep", "17Hz"), (), 0.0, false_alarms), []
        for tick, ratio in enumerate([-0.5, *[0.5] * 4, *[-0.5] * 3]):
            said = Prediction("ssvep", tick / 10, {}, log_likelihoods={"rest": 0.0, "17Hz": ratio})
            assert not brake.update(tick / 10, {"ssvep": said})
            states.append(brake.slowing)
        return states

    assert slowing(0) == slowing(5) == [False] * 4 + [True] + [False] * 3


def test_flashes_brake_by_their_own_scores_and_not_by_a_selection_that_lingers():
    def stops(target, since):
        brake = Brake([("p300", "A"), ("p300", "B")], ("p300", "A"), ["A"], 0.0)
        for time in (step * 0.6 for step in range(10)):
            flash = Flash(time, "A", target if time >= since else 0.02)
            if brake.update(time, {"p300": Prediction("p300", time, {"A": 0.99}, "A", (flash,))}):
                return time
        return None

    assert stops(0.02, 0) is None
    assert stops(0.9, 3) == pytest.approx(3.6)
