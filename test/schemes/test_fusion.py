import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.geometry import STOP, Pose
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.fusion import ARTEFACT, HALTED, Fusion
from neurochair.schemes.huang import Huang
from neurochair.schemes.tanaka import Tanaka, TanakaSettings


class Hybrid(Tanaka):
    def needs(self):
        return {"mi": (), "ssvep": ()}


@given(st.permutations(["mi"] * 8 + ["ssvep"] * 6))
def test_ticks_are_decided_in_order_however_the_decoders_interleave(arrivals):
    fusion, clocks = Fusion(Hybrid()), {"mi": iter(range(8)), "ssvep": iter(range(2, 8))}
    decisions = [fusion.push(Prediction(kind, next(clocks[kind]), {}), Pose()) for kind in arrivals]
    ticks = [[p.time for p in decision.seen.predictions.values()] for decision in decisions if decision]
    assert ticks == [[time, time] for time in range(2, 8)]


def test_a_move_that_safety_cut_short_is_not_resumed():
    fusion = Fusion(Tanaka(TanakaSettings(settling_time=0)))

    def act(time, command=""):
        return fusion.push(Prediction("mi", time, {}, command), Pose()).action

    assert act(0, "left").screen == HALTED
    fusion.arm(True)
    act(1), act(3, "left")
    assert act(3.1).velocity != STOP
    fusion.arm(False)
    fusion.arm(True)
    assert act(3.2).velocity == STOP


def running_through(pattern):
    """The actions of a chair that was set running, for ticks that are spoilt (x) or clean (.)."""
    fusion = Fusion(Huang())
    fusion.arm(True)
    fusion.push(Prediction("mi", 0, {}, "feet"), Pose())
    ticks = (Prediction("mi", n / 10, {}, artefact="muscle" * (c == "x")) for n, c in enumerate(pattern, 1))
    return [fusion.push(tick, Pose()).action for tick in ticks]


@pytest.mark.parametrize("pattern", ["x" * 12, "xxxx......" * 3], ids=["steady", "bursts"])
def test_a_lasting_artefact_halts_the_chair_and_its_end_starts_nothing(pattern):
    actions = running_through(pattern + "." * 100)
    halt = pattern.rindex("x")
    assert [action.commands for action in actions if action.commands] == [(ARTEFACT,)]
    assert [action.velocity != STOP for action in actions] == [n < halt for n in range(len(actions))]
    assert "muscle" in actions[halt + 1].screen.prompt
    assert "muscle" not in actions[-1].screen.prompt


def test_short_artefacts_with_time_to_recover_halt_nothing():
    assert all(action.velocity != STOP for action in running_through(("x" * 8 + "." * 12) * 10))


def test_each_arming_has_a_seed_of_its_own_unless_one_is_given():
    fusion = Fusion(Tanaka())

    def seed_after(*calls):
        for call in calls:
            fusion.arm(*call)
        return fusion.push(Prediction("mi", 0, {}), Pose()).seed

    first = seed_after([True])
    assert seed_after([True]) == first
    assert seed_after([False], [True]) != first
    assert seed_after([False], [True, 7]) == 7
