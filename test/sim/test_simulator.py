import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.geometry import STOP, Velocity
from neurochair.sim.simulator import Simulator
from sim.sdf_text import block

WALL = block("wall", "0.002 20 1", 1.001)  # Its face is at x = 1.
AT_WALL = 1 - 0.45


def hold(simulator, linear, angular, seconds, step=0.05):
    """Keep one command up, and return the contacts after each step."""
    contacts = []
    for _ in range(round(seconds / step)):
        simulator.command(Velocity(linear, angular))
        simulator.step(step)
        contacts.append(simulator.contacts)
    return contacts


def test_it_gathers_speed_at_the_limit_and_no_further_than_top_speed(load):
    simulator = Simulator(load())
    hold(simulator, 1e300, 0, 0.2)
    assert simulator.velocity == pytest.approx((0.5, 0))
    hold(simulator, 1e300, 0, 0.8)
    assert simulator.velocity == (1.5, 0)
    assert simulator.pose == pytest.approx((1.5 - 1.5**2 / (2 * 2.5), 0, 0))
    assert simulator.time == pytest.approx(1)


def test_it_turns_left_on_the_spot_and_follows_arcs(load):
    simulator = Simulator(load())
    hold(simulator, 0, 0.5, 1)
    assert simulator.pose == pytest.approx((0, 0, 0.475))
    hold(simulator, 0.4, math.pi / 4, 1)
    before = simulator.pose
    hold(simulator, 0.4, math.pi / 4, 4)
    assert simulator.pose.distance_to(before.point) == pytest.approx(2 * 0.4 / (math.pi / 4))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("stop", [STOP, Velocity(math.nan, 0.8), Velocity(0.4, math.inf)])
def test_a_stop_or_a_non_finite_command_brakes_within_170_ms(load, sign, stop):
    simulator = Simulator(load())
    hold(simulator, sign * 0.4, sign * 0.8, 1)
    assert simulator.velocity == (sign * 0.4, sign * 0.8)
    simulator.command(stop)
    simulator.step(0.17)
    assert simulator.velocity == STOP


@pytest.mark.parametrize("steps", [1, 7, 1000])
def test_silence_stops_it_at_the_same_spot_whatever_the_step(load, steps):
    simulator = Simulator(load(), command_timeout=0.25)
    simulator.command(Velocity(0.4, 0))
    for _ in range(steps):
        simulator.step(2 / steps)
    assert simulator.velocity == STOP
    assert simulator.pose.x == pytest.approx(0.4 * 0.25, abs=1e-4)


def test_one_long_step_at_top_speed_stops_at_a_thin_wall(load):
    simulator = Simulator(load(WALL), command_timeout=math.inf)
    hold(simulator, 1.5, 0, 3600, step=3600)
    assert AT_WALL - 0.001 < simulator.pose.x < AT_WALL
    assert (simulator.velocity, simulator.contacts) == (STOP, ("wall",))


@pytest.mark.parametrize(("yaw", "angular"), [(0, 0), (0.5, 0), (0, 0.1), (0.5, 0.2), (0.5, -0.2)])
def test_pushing_on_a_wall_is_one_unbroken_contact(load, yaw, angular):
    simulator = Simulator(load(block("wall", "0.1 20 1", 0.8, yaw=yaw)))
    contacts = hold(simulator, 0.4, angular, 2, step=0.02)
    assert contacts[0] == ()
    assert set(contacts[contacts.index(("wall",)) :]) == {("wall",)}


def test_it_backs_away_from_a_wall(load):
    simulator = Simulator(load(WALL))
    assert hold(simulator, 0.4, 0, 2)[-1] == ("wall",)
    assert hold(simulator, -0.2, 0, 1)[-1] == ()
    assert simulator.pose.x == pytest.approx(AT_WALL - 0.192, abs=0.001)


def test_it_turns_away_from_a_wall_that_it_stands_flat_against(load):
    simulator = Simulator(load(WALL))
    hold(simulator, 0.4, 0, 2)
    hold(simulator, 0, 0.8, 3)
    assert simulator.pose.yaw == pytest.approx(0.8 * (3 - 0.08))
    assert simulator.pose.x == pytest.approx(1 - math.hypot(0.45, 0.335), abs=0.001)
    assert hold(simulator, 0.4, 0, 1)[-1] == ()


def test_it_cannot_turn_in_a_narrow_passage_but_can_leave_it(load):
    simulator = Simulator(load(block("left", "2 0.1 1", 0, 0.42), block("right", "2 0.1 1", 0, -0.42)))
    assert hold(simulator, 0, 0.8, 1)[-1] == ("left", "right")
    assert simulator.velocity == STOP
    assert simulator.pose.yaw < 0.09
    hold(simulator, 0, -0.1, 0.8)
    assert hold(simulator, 0.4, 0, 5)[-1] == ()
    assert simulator.pose.x > 1.9


def test_no_commands_take_it_into_an_obstacle(load):
    walls = [block(f"wall{turn}", "0.002 4 1", math.cos(turn), math.sin(turn), yaw=turn) for turn in range(6)]
    room = load(*walls, block("post", "0.02 0.02 1", 0.6, 0.2))

    @given(
        st.lists(st.tuples(st.floats(-2, 2), st.floats(-3, 3), st.floats(0.1, 0.6)), min_size=2, max_size=4)
    )
    def drive(commands):
        simulator = Simulator(room, command_timeout=0.5)
        for linear, angular, seconds in commands:
            simulator.command(Velocity(linear, angular))
            simulator.step(seconds)
            gaps = {
                body.name: room.chair.outline(simulator.pose).distance(body.outline)
                for body in room.obstacles
            }
            assert min(gaps.values()) > 0
            assert simulator.pose.distance_to((0, 0)) < 1
            assert set(simulator.contacts) == {name for name, gap in gaps.items() if gap <= 0.002}

    drive()


@pytest.mark.parametrize("seconds", [-0.1, math.nan, math.inf])
def test_an_impossible_step_is_refused(load, seconds):
    with pytest.raises(ValueError, match="finite time"):
        Simulator(load()).step(seconds)
