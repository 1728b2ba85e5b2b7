"""Fusion's node for `destinations`, with an operator, AMCL and a stand-in Nav2. None runs in real time."""

import math

import numpy as np
import pytest
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseWithCovarianceStamped, Twist, TwistStamped
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import String
from tf2_msgs.msg import TFMessage

from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.navigation.occupancy_map import read_map
from neurochair.navigation.places import read_places
from neurochair_nodes import convert
from neurochair_nodes.runtime import LATCHED
from support.destinations import brake, wanting
from support.fusion_bench import ODOM, StandInNav2, fusion_bench
from support.maps import small_flat

ARC = Velocity(0.3, 0.1)


@pytest.fixture
def flat(tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    return small_flat(tmp_path)


def test_its_own_pose_goes_on_tf_until_amcl_gives_one_and_a_stale_one_means_lost(flat):
    with fusion_bench(flat) as bench:
        bench.arm()
        bench.until(lambda _: len(bench.heard["tf"]) > 3 and bench.screen.state == "parked")
        (own,) = bench.heard["tf"][-1].transforms
        assert (own.header.frame_id, own.child_frame_id) == ("map", "odom")
        placed = convert.from_transform(own.transform).compose(ODOM.compose(bench.chair.pose))
        assert placed == pytest.approx(bench.chair.pose, abs=0.1)
        assert convert.from_pose(bench.heard["map_pose"][-1].pose) == pytest.approx(placed, abs=0.01)
        assert bench.tick().guidance.pose is None

        bench.each_tick.append(bench.amcl)
        tick = bench.until(lambda tick: tick.guidance.pose)
        assert tick.map_pose == tick.guidance.pose == pytest.approx(bench.chair.pose)
        since = tick.time + 0.2

        bench.each_tick.clear()  # Its last stamp is still a second ahead, but its age counts from now.
        lost = bench.until(lambda tick: not tick.map_pose)
        assert lost.time - tick.time == pytest.approx(1.05, abs=0.1)
        bench.until(lambda _: "check AMCL" in bench.screen.prompt)
        stamps = [convert.from_stamp(message.transforms[0].header.stamp) for message in bench.heard["tf"]]
        assert [stamp - tick.time for stamp in stamps if stamp > since + 0.25] == [pytest.approx(1)]


def test_the_map_and_its_frame_are_left_to_a_lab_that_has_its_own(flat):
    with fusion_bench(flat) as bench:
        (grid,) = bench.wait_for(lambda: bench.heard["map"])
        cells = np.reshape(grid.data, (grid.info.height, grid.info.width))
        assert np.array_equal(cells, read_map(flat).cells)
        assert (grid.header.frame_id, grid.info.resolution) == ("map", pytest.approx(0.05))
        bench.node.create_publisher(OccupancyGrid, "map", LATCHED)
        bench.wait_for(
            lambda: [end.node_name for end in bench.node.get_publishers_info_by_topic("/map")] == ["lab"]
        )

        fixed = TFMessage(transforms=[convert.to_transform(convert.to_stamp(0), "map", "odom", Pose())])
        bench.node.create_publisher(TFMessage, "tf_static", LATCHED).publish(fixed)
        tick = bench.until(lambda _: len(bench.heard["map_pose"]) > 3)
        assert tick.map_pose == pytest.approx(bench.chair.pose, abs=0.1)
        assert bench.heard["tf"] == []


def test_an_initial_pose_is_taken_once_and_only_in_the_maps_frame(flat):
    def guess(frame, pose):
        message = PoseWithCovarianceStamped(header=convert.header(0, frame))
        message.pose.pose = convert.to_pose(pose)
        bench.send("initialpose", message)
        return bench.tick().guidance.initial_pose

    with fusion_bench(flat) as bench:
        assert guess("map", Pose(1, 1, 0.2)) == pytest.approx((1, 1, 0.2))
        assert guess("odom", Pose(1, 1, 0.2)) is None
        assert guess("map", Pose(math.nan)) is None


def test_a_new_place_is_saved_and_offered_and_every_request_is_answered(flat):
    def answer_to(name, then):
        answered = len(bench.heard["places"])
        bench.send("add_place", String(data=name))
        return bench.wait_for(lambda: (then(), bench.heard["places"][answered:])[1])[0]

    file = flat.with_suffix(".places.yaml")
    with fusion_bench(flat) as bench:
        bench.until(lambda tick: tick.map_pose)
        late = answer_to("Hall", then=lambda: bench.pass_time(0.01))
        assert not late.added
        assert "No EEG" in late.outcome
        assert "already" in answer_to("desk", then=bench.tick).outcome

        added = answer_to("Zoë's: #1", then=bench.tick)
        assert (added.added, added.requests, added.requested) == (True, 3, "Zoë's: #1")
        assert str(file) in added.outcome
        assert [(place.name, place.has_yaw) for place in added.places][::2] == [
            ("Desk", False),
            ("Zoë's: #1", True),
        ]
    assert read_places(file).goals["Zoë's: #1"].point == pytest.approx(bench.chair.pose.point, abs=0.1)
    assert file.read_text().startswith("# Ours\n")


def set_off(bench, place="Desk"):
    bench.arm()
    return bench.until(lambda tick: tick.goal, wanting(place))


def assert_stops_with(words, bench):
    assert bench.until(lambda tick: not tick.goal).velocity == STOP
    bench.until(lambda _: words in bench.screen.prompt)


@pytest.mark.parametrize("kind", [Twist, TwistStamped], ids=lambda kind: kind.__name__)
def test_nav2_drives_only_for_the_drivers_goal_which_each_stop_cancels(flat, kind):
    with fusion_bench(flat, navigator="nav2") as bench:
        bench.each_tick.append(bench.amcl)
        nav2 = StandInNav2(bench, kind, ARC)
        set_off(bench, "Window")
        assert {(tick.linear, tick.angular) for tick in bench.heard["ticks"]} == {STOP}
        bench.until(lambda tick: tick.velocity == ARC)
        bench.wait_for(lambda: convert.from_twist(bench.heard["cmd_vel_requested"][-1].twist) == ARC)
        assert bench.node.count_publishers("/cmd_vel") == 0
        (goal,) = nav2.goals
        assert (goal.header.frame_id, convert.from_pose(goal.pose)) == ("map", pytest.approx((2.2, 2.8, 1.5)))

        assert bench.until(lambda tick: not tick.goal, brake).velocity == STOP
        bench.wait_for(lambda: nav2.status == GoalStatus.STATUS_CANCELED)

        bench.until(lambda tick: tick.velocity == ARC, wanting("Window"))
        bench.arm("fault")  # as when the EEG is lost, after which no tick comes
        bench.wait_for(lambda: nav2.status == GoalStatus.STATUS_CANCELED)


def test_each_failure_of_nav2_stops_the_chair_with_words(flat, capfd):
    with fusion_bench(flat, navigator="nav2") as bench:
        bench.each_tick.append(bench.amcl)
        set_off(bench)
        assert_stops_with("Nav2", bench)
        assert "No node offers the navigate_to_pose action" in capfd.readouterr().err

        nav2 = StandInNav2(bench, Twist, ARC)
        nav2.accepts = False
        set_off(bench)
        assert_stops_with("Nav2", bench)
        assert {(tick.linear, tick.angular) for tick in bench.heard["ticks"]} == {STOP}
        nav2.accept(bench.time)  # far too late
        bench.wait_for(lambda: nav2.status == GoalStatus.STATUS_CANCELED)

        nav2.accepts = True
        for failure in (
            lambda: nav2.end(GoalStatus.STATUS_ABORTED),
            lambda: nav2.accept(bench.time),  # someone else's goal
            lambda: setattr(nav2, "velocity", None),
        ):
            set_off(bench)
            bench.until(lambda tick: tick.velocity == ARC)
            failure()
            assert [bench.tick().velocity for _ in range(5)][-2:] == [STOP, STOP]
            assert_stops_with("Nav2", bench)
        bench.wait_for(lambda: nav2.status == GoalStatus.STATUS_CANCELED)
