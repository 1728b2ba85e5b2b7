"""A scheme with a map in the simulator: what it is told, and what its task is."""

from dataclasses import replace

import pytest

from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose
from neurochair.schemes.base import Choice, Screen
from neurochair.sim.closed_loop import run_once
from neurochair.sim.pilot.strategies import strategy_for
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.simulator import Simulator
from support.maps import FREE, OCCUPIED, two_rooms, write_map

PLACES = "start: [1, 1, 0]\nplaces: {Home: [1, 1], Desk: [2.8, 1], Shelf: [1, 3], Bed: [6, 2]}"


@pytest.fixture
def lab(tmp_path):
    return Options("destinations", str(write_map(tmp_path, two_rooms(), places=PLACES)))


def ending_after_parking(scenario, point):
    referee = scenario.referee(0)
    referee.begin(0)
    referee.see(0, Pose(*point), STOP)
    referee.hear("stop")
    referee.see(10, Pose(*point), STOP)
    return referee.ending


def test_runs_take_the_other_places_in_turn_and_parking_at_the_start_is_no_mistake(lab):
    scenario = Scenario(lab)
    assert [scenario.referee(seed).route_name for seed in range(4)] == ["Desk", "Shelf", "Bed", "Desk"]
    endings = [ending_after_parking(scenario, at) for at in [(2.4, 1), (2.2, 1), (1, 2.6), (1, 1)]]
    assert endings == ["reached the goal", "", "went the wrong way", ""]


def test_a_goal_joins_the_places_on_offer(lab):
    scenario = Scenario(replace(lab, goal="6,1"))
    assert list(scenario.lineup.scheme.building.places) == ["Home", "Desk", "Shelf", "Bed", "goal"]
    assert list(scenario.task.routes) == ["goal"]
    assert ending_after_parking(scenario, (6, 2)) == "went the wrong way"


@pytest.mark.parametrize("world", ["apartment", "flat:0"])
def test_a_world_without_a_map_gets_one_with_its_rooms_as_places(world):
    scenario = Scenario(Options("destinations", world))
    assert set(scenario.task.routes) < set(scenario.lineup.scheme.building.places)
    assert (len(scenario.task.routes), scenario.task.time_limit) == (5, 600)


def test_shared_keeps_its_task_in_the_apartment_and_takes_no_map():
    assert "dining_room" in Scenario(Options("shared", "apartment")).task.routes
    with pytest.raises(UserError, match="uses no map"):
        Scenario(Options("shared", "apartment", keepout="stairs.yaml"))


def test_a_world_without_places_is_refused(tmp_path):
    (file := tmp_path / "bare.sdf").write_text('<sdf version="1.9"><world name="bare"/></sdf>')
    with pytest.raises(UserError, match="no named places"):
        Scenario(Options("destinations", str(file)))


def test_the_map_and_the_mask_may_differ_from_the_world(lab, tmp_path):
    for name, pixels in [("map", two_rooms(door=0.9)), ("mask", [[FREE, OCCUPIED]])]:
        (tmp_path / name).mkdir()
        write_map(tmp_path / name, pixels)
    given = replace(lab, map=str(tmp_path / "map/lab.yaml"), keepout=str(tmp_path / "mask/lab.yaml"))
    usual, other = (Scenario(options).lineup.scheme.building for options in (lab, given))
    assert (usual.grid.cells != other.grid.cells).sum() == 12
    assert (usual.keep_out, other.keep_out.cells.tolist()) == (None, [[0, 100]])


def test_the_pilot_brakes_only_on_the_way_to_another_place(lab):
    scenario = Scenario(lab)
    strategy, ahead = strategy_for("destinations", scenario.lineup.scheme), scenario.referee(0).ahead
    for place, gaze in [("Desk", "rest"), ("Bed", "17Hz")]:
        choices = Choice(f"place/{place}", "Go on", "rest"), Choice("stop", "Stop here", "17Hz")
        view = View(9, Pose(1, 1), STOP, Screen("moving", choices=choices), scenario.world, ahead)
        assert strategy.intend(view).gaze == gaze


def test_the_scheme_knows_neither_the_true_pose_nor_the_goal(lab, monkeypatch):
    """Odometry begins in a frame of its own, the declared start is wrong, and only the goals differ."""
    odometry = Simulator.odometry.fget
    monkeypatch.setattr(Simulator, "odometry", property(lambda own: Pose(9, -4, 2).compose(odometry(own))))
    scenario, runs = Scenario(lab), []
    scheme, task = scenario.lineup.scheme, scenario.task
    scheme.building = replace(scheme.building, start=Pose(1.3, 1.2, 0.2))
    for goal, seconds, success in [("Desk", 600, True), ("Shelf", 20, False)]:
        scenario.task = task.model_copy(update={"routes": {goal: task.routes[goal]}, "time_limit": seconds})
        runs.append([])
        outcome = run_once(scenario, 0, runs[-1].append)
        assert (outcome.route, outcome.success, outcome.collisions) == (goal, success, 0)
    pairs = list(zip(*runs, strict=False))
    answers_differ = next(n for n, (a, b) in enumerate(pairs) if a.seen.predictions != b.seen.predictions)
    assert all(a.action == b.action for a, b in pairs[:answers_differ])
    assert pairs[answers_differ - 1][0].action.screen.question
