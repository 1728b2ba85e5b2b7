import json
import math
from types import SimpleNamespace

import numpy as np
import pytest
import shapely

import neurochair
from neurochair.core.errors import UserError
from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.evaluation.world_plot import draw_paths
from neurochair.navigation.occupancy_map import read_map
from neurochair.sim.bag_notes import WorldNote, describe_world, read_course
from neurochair.sim.map_outline import solid_outline, solid_strips
from neurochair.sim.referee import Referee
from neurochair.sim.routes import routes_in
from neurochair.sim.simulator import Simulator
from neurochair.sim.task import Task
from neurochair.sim.world import load_world
from support.maps import FREE, OCCUPIED, UNKNOWN, two_rooms, write_map

PLACES = """
start: [1, 1, 0]
places:
  wheelchair: [4.6, 0.8]
  $Café_^$: [1, 3]
  1: [6.5, 1.5]
"""


@pytest.fixture
def lab(tmp_path):
    return write_map(tmp_path, two_rooms(), places=PLACES)


def ending_after_parking(world, at, scheme="shared", seed=0, seconds=10):
    referee = Referee(world, Task.load(world, scheme), seed)
    referee.begin(0)
    referee.see(1, Pose(*at), Velocity(0.2))
    referee.hear("stop")
    referee.see(1 + seconds, Pose(*at), STOP)
    return referee.ending


def test_the_outline_holds_exactly_the_cells_that_are_not_free(tmp_path):
    pixels = np.random.default_rng(0).choice([FREE, FREE, UNKNOWN, OCCUPIED], (30, 40))
    grid = read_map(write_map(tmp_path, pixels, origin=[5, -2, 0.7]))
    outline = solid_outline(grid, "lab")
    rows, columns = np.mgrid[-1:31, -1:41]
    middles = grid.to_map_frame(columns + 0.5 + 1j * (rows + 0.5))
    assert (shapely.intersects_xy(outline, middles.real, middles.imag) == ~np.pad(grid.free, 1)).all()
    strips = solid_strips(grid, "lab")
    areas = shapely.area(shapely.polygons(np.stack([strips.real, strips.imag], axis=2)))
    assert areas.sum() == pytest.approx(outline.area)


def test_the_lidar_sees_and_the_chair_meets_the_edge_of_a_turned_map(tmp_path):
    file = write_map(tmp_path, two_rooms(), origin=[10, 0, math.pi / 2])
    chair = Simulator(load_world(file, start=(9, 2, 0), goal=(8, 2)))
    scan = chair.scan()
    ahead, left = (round((angle - scan.angle_min) / scan.angle_increment) for angle in (0, math.pi / 2))
    assert scan.ranges[[ahead, left]] == pytest.approx([1, 2], abs=0.01)
    for _ in range(30):
        chair.command(Velocity(0.5))
        chair.step(0.1)
    assert chair.contacts == ("walls",)
    assert chair.pose.x == pytest.approx(10 - chair.world.chair.footprint.bounds[2], abs=0.003)


def test_culling_far_edges_changes_no_scan(tmp_path):
    pixels = np.where(np.random.default_rng(0).random((60, 400)) < 0.01, OCCUPIED, FREE)
    pixels[20:40] = FREE
    world = load_world(write_map(tmp_path, pixels, resolution=0.1), start="1,3,0", goal="39,3")
    chair = Simulator(world, command_timeout=1)
    while chair.pose.x < 35:
        assert (chair.scan().ranges == world.chair.lidar.scan(chair.pose, world.lidar_edges).ranges).all()
        chair.command(Velocity(1.0))
        chair.step(0.45)


def test_runs_take_the_places_in_turn(lab):
    task = Task.load(load_world(lab), "shared")
    assert [task.route_for(seed)[0] for seed in range(4)] == ["wheelchair", "$Café_^$", "1", "wheelchair"]
    assert task.time_limit == 600


@pytest.mark.parametrize(
    ("at", "options", "ending"),
    [
        ((4.6, 2.2), {}, "reached the goal"),
        ((4.6, 2.2), {"seconds": 9.9}, ""),
        ((4.6, 2.4), {}, ""),
        ((3.6, 0.8), {}, ""),  # 1 m away, but behind the wall
        ((1.5, 3.0), {}, "went the wrong way"),
        ((5.8, 1.2), {}, "reached the goal"),  # nearer to another place
        ((4.6, 1.4), {"scheme": "destinations"}, ""),
        ((4.6, 1.2), {"scheme": "destinations"}, "reached the goal"),
        ((4.6, 2.2), {"scheme": "long", "seconds": 0}, "reached the goal"),
        ((1.5, 3.0), {"scheme": "long"}, ""),
    ],
)
def test_a_run_is_won_by_parking_near_its_place_along_the_floor(lab, at, options, ending):
    assert ending_after_parking(load_world(lab), at, **options) == ending


def test_a_chair_that_starts_at_its_place_need_only_stay(lab):
    world = load_world(lab, goal="1.5,1")
    referee = Referee(world, Task.load(world, "shared"), 0)
    referee.begin(0)
    referee.see(10, world.start, STOP)
    assert referee.ending == "reached the goal"


def test_frames_named_destination_make_a_task_that_can_be_won(load):
    world = load(*(f'<frame name="destination_{x}"><pose>{x} 0 0 0 0 0</pose></frame>' for x in (3, 7)))
    assert ending_after_parking(world, (3.4, 0.5)) == "reached the goal"
    assert ending_after_parking(world, (7.4, 0.5)) == "went the wrong way"


def test_start_and_goal_override_the_places_file_and_a_bundled_task(lab):
    for name in (lab, "apartment"):
        usual = load_world(name).start
        assert load_world(name, goal="1,2").start == usual
        world = load_world(name, start=(usual.x, usual.y + 0.1, 1), goal=usual.point)
        assert world.start == (usual.x, usual.y + 0.1, 1)
        (route,) = Task.load(world).routes.values()
        assert route.steps[0].centre(world) == usual.point


def test_a_task_file_beside_a_map_can_name_its_places(lab):
    lab.with_suffix(".task.yaml").write_text("routes: {tour: {steps: [{reach: [1], within: 1}]}}")
    assert list(Task.load(load_world(lab)).routes) == ["tour"]


@pytest.mark.parametrize("origin", [[-2, -2, 0], [30, 30, 1]])
def test_a_map_without_places_gets_a_start_and_a_goal_that_can_be_reached(tmp_path, caplog, origin):
    world = load_world(write_map(tmp_path, two_rooms(), origin=origin))
    assert (world.start == Pose()) == (origin[0] < 0)
    goal = Task.load(world).route_for(0)[1].steps[0].centre(world)
    assert 4 < routes_in(world, 0.05).length(world.start.point, goal) < 12
    assert "--goal {:g},{:g}".format(*goal) in caplog.text


def test_a_run_starts_where_mapping_began_though_more_floor_lies_outside(tmp_path):
    pixels = np.pad(np.pad(two_rooms(), 2), 100, constant_values=UNKNOWN)
    world = load_world(write_map(tmp_path, pixels, origin=[-7, -7, 0], free_thresh=0.25))
    assert world.start == Pose()


@pytest.mark.parametrize(
    ("pixels", "options", "cause"),
    [
        (two_rooms(), {"start": "3.8,1,0"}, r"at \(3.8, 1\) the wheelchair starts on occupied or unknown"),
        (two_rooms(), {"start": "-5,1,0"}, r"the start at \(-5, 1\) is outside"),
        (two_rooms(), {"goal": "20,1"}, r"'goal' at \(20, 1\) is outside"),
        (two_rooms(), {"goal": "7.8,0.2"}, "on an occupied or unknown cell"),
        (two_rooms(door=0.6), {}, "'wheelchair' at .* is walled off"),
        (two_rooms(door=0.6), {"goal": "4.15,1"}, "walled off"),
        (two_rooms(), {"goal": "7"}, "The goal is '7', but"),
        (two_rooms(), {"places": "none.yaml"}, "none.yaml: no such file"),
        (np.full((9, 9), UNKNOWN), {}, "no free cell"),
        (np.indices((900, 900)).sum(axis=0) % 2 * FREE, {}, "too speckled"),
    ],
)
def test_what_cannot_be_driven_is_refused_with_its_cause(tmp_path, pixels, options, cause):
    with pytest.raises(UserError, match=cause):
        Task.load(load_world(write_map(tmp_path, pixels, places=PLACES), **options))


@pytest.mark.parametrize(
    ("name", "cause"),
    [("lab.pgm", "lab.yaml"), ("lba.yaml", "no such file"), ("lab.places.yaml", "not an occupancy map")],
)
def test_a_maps_other_files_are_not_taken_for_it(lab, name, cause):
    with pytest.raises(UserError, match=cause):
        load_world(lab.with_name(name))


def test_a_bags_note_is_enough_to_judge_and_draw_the_run(lab, tmp_path):
    world = load_world(lab)
    note = WorldNote.model_validate_json(describe_world(world, Task.load(world), 1).model_dump_json())
    lab.unlink()
    course = read_course(SimpleNamespace(notes=SimpleNamespace(get=lambda *_: note)))
    step = course.referee().ahead[0]
    assert step.holds(course.world, Pose(1, 2))
    assert not step.holds(course.world, world.start)
    draw_paths(course.world, [[world.start]], tmp_path / "run.svg", "", step.reach)
    assert "$Café_^$" in (tmp_path / "run.svg").read_text(encoding="utf-8")


def test_the_command_and_the_api_drive_a_map_alike(tmp_path, cli):
    file = write_map(tmp_path, two_rooms(), origin=[-8, -4, 0])
    ran = cli("drive", "--world", file, "--start", "-6,-1,0", "--goal", "-2,-1", "--json")
    result = json.loads(ran.out.splitlines()[-1])
    assert ran.out.startswith("shared in lab")
    assert (result["success"], result["collisions"]) == (1, 0)
    (outcome,) = neurochair.drive(world=file, start=(-6, -1, 0), goal=np.array([-2, -1]))
    assert outcome.path_m == pytest.approx(result["path_m"], abs=1e-3)


@pytest.mark.parametrize("name", ["house", "depot", "willow", "narrow_door", "dead_end"])
def test_every_place_of_a_real_map_has_a_route(eeg_root, name):
    if not (file := eeg_root.parent / "maps" / f"{name}.yaml").exists():
        pytest.skip("needs the real maps, in a folder `maps` beside NEUROCHAIR_EEG")
    world = load_world(file)
    goals = [route.steps[0].centre(world) for route in Task.load(world).routes.values()]
    assert max(routes_in(world).length(world.start.point, goal) for goal in goals) < 30
