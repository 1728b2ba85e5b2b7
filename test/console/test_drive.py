from neurochair.core.geometry import STOP, Pose
from neurochair.pipeline.config import Config
from neurochair.schemes.base import Screen
from neurochair_console.drive import Drive, Plan


def test_stimuli_are_shown_only_while_the_chair_is_armed():
    drive = Drive.of(Plan("shared"), Config())
    drive.hear_screen(Screen("moving", flickering=("13Hz",)), 0.0)
    assert [drive.state(0.0, armed=armed)["screen"]["flickering"] for armed in (True, False)] == [
        ("13Hz",),
        (),
    ]


def test_a_replay_that_begins_again_starts_a_fresh_path_and_list_of_commands():
    drive = Drive.of(Plan("long"), Config())
    for metres, time in [(0, 10.0), (1.5, 11.0), (3, 12.0)]:
        drive.hear_truth(Pose(metres), STOP, 0.0)
        drive.hear_command("left", time, 0.0)
    state = drive.state(0.0, armed=True)
    assert (len(state["path"]), [command["count"] for command in state["commands"]]) == (3, [3])

    drive.hear_truth(Pose(0), STOP, 0.0)
    drive.hear_command("left", 10.0, 0.0)
    state = drive.state(0.0, armed=True)
    assert (state["path"], [command["count"] for command in state["commands"]]) == ([(0, 0)], [1])


def test_the_route_is_that_of_the_schemes_own_task():
    su, shared = (Drive.of(Plan(name, world="apartment"), Config()).scene for name in ("su", "shared"))
    assert "face the tv" in su.drawing["route"][0]["words"]
    assert "go to the marked place" in shared.drawing["route"][0]["words"]
