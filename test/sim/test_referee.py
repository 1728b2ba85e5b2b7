import math

import pytest

from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.core.resources import share
from neurochair.sim.referee import Outcome, Referee
from neurochair.sim.task import Task
from neurochair.sim.world import bundled_worlds, load_world

NEAR, FAR = "cell_1_d", "cell_3_d"  # straight ahead, at 0.9 m and 2.7 m
SLOW, FAST = Velocity(0.1), Velocity(0.3)


def referee_for(*steps, **rules):
    task = Task.parse({"routes": {"only": {"steps": steps}}, **rules}, "test")
    referee = Referee(load_world("grid"), task, seed=0)
    referee.begin(0)
    return referee


def test_a_place_passed_too_fast_or_out_of_turn_does_not_count():
    referee = referee_for({"reach": [NEAR], "slow": True}, {"reach": [FAR], "rest": True}, low_speed=0.15)
    visits = [(0.9, FAST), (2.7, STOP), (0.9, SLOW), (2.7, SLOW), (2.7, STOP)]
    remaining = []
    for time, (x, velocity) in enumerate(visits):
        referee.see(time, Pose(x), velocity)
        remaining.append(len(referee.ahead))
    assert remaining == [2, 2, 1, 1, 0]
    assert referee.outcome().path_ratio == pytest.approx((0.9 + 3 * 1.8) / 2.7)


def test_a_command_counts_only_in_its_own_step_and_facing_only_within_the_angle():
    referee = referee_for({"face": FAR, "face_within": 5}, {"command": ["horn"]})
    referee.hear("horn")
    referee.see(1, Pose(yaw=math.radians(6)), STOP)
    assert len(referee.ahead) == 2
    referee.see(2, Pose(yaw=math.radians(4)), STOP)
    referee.see(3, Pose(), STOP)
    assert not referee.ending
    referee.hear("horn")
    referee.see(4, Pose(), STOP)
    assert referee.outcome().success


def test_time_is_split_by_speed_and_zone_and_the_limit_ends_the_run():
    zones = {"slow_zones": [NEAR], "fast_zones": [FAR]}
    referee = referee_for({"reach": ["cell_4_a"]}, low_speed=0.15, time_limit=15, **zones)
    for time, x, velocity in [(1, 0.9, SLOW), (3, 0.9, FAST), (7, 2.7, SLOW), (15, 2.7, FAST)]:
        referee.see(time, Pose(x), velocity)
    outcome = referee.outcome()
    assert (outcome.slow_s, outcome.wrong_speed_s, outcome.ending) == (5, 6, "ran out of time (15 s)")
    assert Outcome.from_json(outcome.to_json()) == outcome


def test_a_scrape_is_one_collision_and_a_later_touch_another():
    referee = referee_for({"reach": [FAR]})
    for time, touching in [
        (1, ["wall"]),
        (5, ["wall"]),
        (5.1, []),
        (5.3, ["wall"]),
        (5.4, []),
        (9, ["wall"]),
    ]:
        referee.see(time, Pose(), STOP)
        referee.feel(touching)
    assert referee.outcome().collisions == 2


@pytest.mark.parametrize("name", bundled_worlds())
def test_every_bundled_world_has_a_task(name):
    assert Task.load(load_world(name)).routes


@pytest.fixture
def own_world(tmp_path):
    def write(frames=""):
        path = tmp_path / "my läb.sdf"
        path.write_text(share("worlds", "grid.sdf").read_text().replace("</world>", f"{frames}</world>"))
        return load_world(str(path))

    return write


def test_a_users_world_needs_only_a_frame_named_goal(own_world):
    frames = "".join(f'<frame name="{n}"><pose>1 0 0 0 0 0</pose></frame>' for n in ("goal", "waypoint_1"))
    _, route = Task.load(own_world(frames)).route_for(0)
    assert [step.reach for step in route.steps] == [("waypoint_1",), ("goal",)]
    with pytest.raises(UserError, match="nowhere to drive to"):
        Task.load(own_world())


def test_a_misspelt_place_in_a_users_task_is_named(own_world):
    world = own_world()
    world.path.with_suffix(".task.yaml").write_text("routes: {a: {steps: [{reach: [cel_1_d]}]}}")
    with pytest.raises(UserError, match="no place 'cel_1_d'"):
        Task.load(world)
