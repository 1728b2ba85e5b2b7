import os
import signal

import pytest

STAY = "- node: {pkg: probes, exec: probe, args: stay}\n"


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGTSTP", "SIGKILL"])
def test_a_signal_leaves_no_process_and_no_traceback(bench, name):
    launcher = bench.start(STAY * 2)
    bench.wait_until(lambda: len(bench.seen()) == 2)
    assert len(bench.survivors()) >= 5
    number = signal.Signals[name]
    launcher.send_signal(number)
    errors = launcher.communicate(timeout=20)[1]
    assert (launcher.returncode, errors) == (-number if name == "SIGKILL" else 128 + number, "")
    bench.wait_until(lambda: not bench.survivors())


@pytest.mark.parametrize(
    ("fields", "status"),
    [("args: exit 2", 2), ("args: exit 0, on_exit: shutdown", 0), ("args: exit 3, on_exit: shutdown", 1)],
)
def test_a_users_mistake_or_a_required_node_ends_everything(bench, fields, status):
    returned, errors = bench.run(f"{STAY}- node: {{pkg: probes, exec: probe, {fields}}}")
    assert returned == status
    assert errors.count("last words") == 1
    assert "Traceback" not in errors
    bench.wait_until(lambda: not bench.survivors())


def test_a_killed_node_is_reported_and_the_rest_go_on(bench):
    launcher = bench.start(STAY * 2)
    bench.wait_until(lambda: len(bench.seen()) == 2)
    for seen in bench.seen():
        os.kill(seen["pid"], signal.SIGKILL)
        assert "killed by signal 9" in launcher.stderr.readline()
    launcher.communicate(timeout=20)
    assert launcher.returncode == 1


def test_a_bridge_that_ends_quietly_is_reported(bench):
    (bench.folder / "lib/probes/gazebo_bridge").symlink_to("probe")
    fields = "exec: gazebo_bridge, name: bridge, args: exit 0, on_exit: shutdown"
    returned, errors = bench.run(f"{STAY}- node: {{pkg: probes, {fields}}}")
    assert returned == 1
    assert "The bridge to Gazebo has ended" in errors
