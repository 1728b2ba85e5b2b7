import resource
from contextlib import contextmanager

import numpy as np
import pytest
from mcap.reader import make_reader
from rclpy.serialization import serialize_message
from rosbags.rosbag2 import Reader
from std_msgs.msg import String

from neurochair.bags.writer import BagWriter
from neurochair.core.errors import UserError
from support.bags import decoded_by_mcap


@pytest.fixture
def bag(tmp_path):
    writer = BagWriter(tmp_path / "bag")
    writer.add_topic("/words", "std_msgs/msg/String")
    return writer


def say(bag, word, time):
    bag.write("/words", serialize_message(String(data=word)), time)
    bag.flush()


def words_in(folder):
    """As both of the other libraries read them."""
    words = [message.data for message in decoded_by_mcap(folder).get("/words", [])]
    with Reader(next(folder.glob("*.mcap"))) as reader:
        assert len(list(reader.messages())) == len(words)
    return words


@contextmanager
def disk_of(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_other_libraries_open_the_bag_after_every_flush(bag, tmp_path):
    for count in range(1, 4):
        say(bag, str(count), count)
        assert words_in(tmp_path / "bag") == ["1", "2", "3"][:count]
    bag.close()


def test_a_closed_bag_has_an_index_and_true_metadata(bag, tmp_path):
    for second in range(1, 6):
        say(bag, str(second), second * 10**9)
    bag.close()

    with Reader(tmp_path / "bag") as reader:
        assert (reader.message_count, reader.start_time) == (5, 10**9)
        assert [time for _, time, _ in reader.messages(start=4 * 10**9)] == [4 * 10**9, 5 * 10**9]
    with (tmp_path / "bag" / "bag_0.mcap").open("rb") as file:
        summary = make_reader(file).get_summary()
    assert (summary.statistics.message_count, len(summary.chunk_indexes)) == (5, 5)


def test_a_clock_that_is_set_back_does_not_reorder_the_bag(bag, tmp_path):
    say(bag, "first", 2000)
    say(bag, "second", 1000)
    bag.close()
    assert words_in(tmp_path / "bag") == ["first", "second"]


def test_a_full_disk_leaves_what_was_written_and_raises_nothing(bag, tmp_path):
    words = [np.random.default_rng(seed).bytes(1000).hex() for seed in range(30)]
    with disk_of(20_000):
        for time, word in enumerate(words, 1):
            say(bag, word, time)
        bag.close()

    kept = words_in(tmp_path / "bag")
    assert bag.failure == "File too large"
    assert 10 < len(kept) < len(words)
    assert kept == words[: len(kept)]


@pytest.mark.parametrize("taken", ["bag", "bag/bag_0.mcap"])
def test_a_bag_is_never_overwritten(bag, tmp_path, taken):
    say(bag, "kept", 1)
    bag.close()
    with pytest.raises(UserError, match="exists already"):
        BagWriter(tmp_path / taken)
    assert words_in(tmp_path / "bag") == ["kept"]


def test_demo_refuses_an_existing_bag_before_it_starts(bag, tmp_path, cli):
    bag.close()
    refused = cli("demo", "--record", tmp_path / "bag")
    assert (refused.status, len(refused.err.splitlines())) == (2, 1)
    assert "never overwritten" in refused.err
