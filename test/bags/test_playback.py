import time
from itertools import islice, pairwise

import pytest

from neurochair.bags.bag import Bag
from neurochair.bags.playback import Playback
from neurochair.core.errors import UserError
from support.bags import rewritten


def values(played, topic):
    return [each.value for each in played if each.topic == topic]


def test_old_stamps_come_to_the_present_and_markers_keep_their_samples(released):
    began = time.time()
    played = list(Playback(released))
    eeg, recorded = values(played, "eeg"), [entry.value for entry in released.read(["eeg"])]
    assert [chunk.index for chunk in eeg] == [chunk.index for chunk in recorded]
    assert began - 1 < eeg[0].start < time.time() + 1
    assert began - 1 < values(played, "odom")[0].time < time.time() + 1
    assert [marker.time - eeg[0].start for marker in values(played, "markers")] == pytest.approx(
        [entry.value.time - recorded[0].start for entry in released.read(["markers"])], abs=1e-6
    )


def test_no_velocity_and_no_command_is_played(released):
    assert {"cmd_vel", "cmd_vel_requested", "commands"} <= released.counts.keys()
    played = {each.topic for each in Playback(released)}
    assert played == {"eeg", "markers", "safety/status", "odom", "ground_truth", "scan", "contacts"}


def test_an_offset_counts_in_seconds_of_eeg(released):
    first = values(Playback(released, offset=30), "eeg")[0]
    assert first.index <= 30 * first.rate < first.index + len(first)
    with pytest.raises(UserError, match=r"holds 5\d\.\d s of EEG"):
        Playback(released, offset=100)


def test_the_rate_divides_the_waits(released):
    usual, fast = (sum(each.wait for each in list(Playback(released, 40, rate))[:-1]) for rate in (1, 4))
    assert usual > 1
    assert fast == pytest.approx(usual / 4)


def test_a_loop_never_turns_time_back_and_starts_the_scheme_afresh(released):
    once = list(Playback(released, offset=45))
    looped = list(islice(Playback(released, offset=45, loop=True), 3 * len(once)))
    assert [c.index for c in values(looped, "eeg")] == 3 * [c.index for c in values(once, "eeg")]
    assert all(a.start < b.start for a, b in pairwise(values(looped, "eeg")))
    assert all(a.time < b.time for a, b in pairwise(values(looped, "odom")))
    assert [status.state for status in values(looped, "safety/status")].count("disarmed") == 3


def test_a_bag_of_eeg_alone_counts_as_armed(tmp_path):
    with Bag(rewritten(tmp_path / "bag", without=["safety/status"])) as bag:
        assert next(iter(Playback(bag))).value.state == "armed"
        assert "no messages on 'safety/status'" in bag.warnings[0]
