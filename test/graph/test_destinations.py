"""`destinations` from the pilot's EEG to the wheels. test/nodes has the rest of fusion's node."""

import json

from neurochair_msgs.msg import SafetyStatus

from neurochair_nodes import convert
from support.bags import check_run
from support.graph import Graph
from support.maps import small_flat


def test_the_human_pilot_reaches_a_place_unaided_and_the_bag_needs_no_map(tmp_path, cli, flicker_model):
    flat = small_flat(tmp_path)
    options = ["--scheme", "destinations", "--pilot", "human", "--world", flat, "--model", flicker_model]
    with Graph(tmp_path, "demo", *options, "--speed", 6, "--record", "bag", "--json") as graph:
        graph.wait_for_state(SafetyStatus.ARMED)
        heard = dict(graph.node.get_subscriber_names_and_types_by_node("fusion", "/"))
        assert "/tf" in heard
        assert "/ground_truth" not in heard
        assert graph.finish() == 0, graph.output
    result = json.loads(graph.stdout.splitlines()[-1])
    assert (result["success"], result["collisions"]) == (1, 0), graph.output

    flat.unlink()
    topics = check_run(cli, tmp_path / "bag", tmp_path)
    assert not any(tick.guidance.pose for tick in topics["/ticks"]), "neither the truth nor its own echo"
    assert "odom" in {link.child_frame_id for message in topics["/tf"] for link in message.transforms}
    assert convert.from_pose(topics["/map_pose"][-1].pose).distance_to((2.6, 1.2)) < 0.5
    assert [place.name for place in topics["/places"][0].places] == ["Desk", "Window"]
