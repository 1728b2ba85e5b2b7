"""A `destinations` run that rests on all that comes from outside: an operator's requests, AMCL and Nav2."""

import shutil
from dataclasses import replace

import pytest
from neurochair_msgs import msg

from neurochair.bags.bag import Bag
from neurochair.bags.building_notes import describe_building
from neurochair.bags.messages import from_tick
from neurochair.bags.run_metadata import describe_model, describe_scheme, model_file
from neurochair.bags.topics import TOPICS
from neurochair.bags.writer import BagWriter
from neurochair.core.geometry import Pose, Velocity
from neurochair.decoders.streaming import Decoding
from neurochair.schemes.base import Guidance
from neurochair.schemes.fusion import HALTED, Fusion
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.scenario import Options, Scenario
from neurochair_nodes import convert
from neurochair_nodes.run_metadata import to_note
from support.bags import result_of, serialized
from support.maps import two_rooms, write_map

ARC = Velocity(0.3, 0.1)


def guidance_at(tick):
    """The chair is disarmed at first. The operator names a place, and AMCL then puts it elsewhere."""
    if tick < 10:
        return Guidance(initial_pose=Pose(1, 1, 0) if tick == 2 else None)
    pose, name = (Pose(3, 1, 0), "Desk") if tick == 12 else (Pose(3 if tick < 12 else 1, 1, 0), None)
    return Guidance(pose, 0.1, add_place=name, velocity=ARC, velocity_age=tick % 5 / 10, status="active")


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    """The notes, and the other messages with their topics. The user's files are gone."""
    folder = tmp_path_factory.mktemp("lab")
    lab = write_map(folder, two_rooms(), places="start: [1, 1, 0]\nplaces: {Desk: [3, 1], Bed: [6, 2]}")
    config = {"schemes": {"destinations": {"navigator": "nav2"}}}
    scenario = Scenario(Options("destinations", str(lab), config=config))
    shutil.rmtree(folder)
    scheme, model = scenario.lineup.scheme, scenario.lineup.model("ssvep")
    scheme.building = replace(scheme.building, places={"Bed": scheme.building.places["Bed"]})
    notes = [
        ("scheme", describe_scheme("destinations", scenario.config, []), b""),
        ("model/ssvep", describe_model(model), model_file(model)),
        *describe_building(scheme.building),
    ]
    pilot, chair, ahead = scenario.pilot(0), scenario.simulator(0), scenario.referee(0).ahead
    decoding, fusion, screen, messages, moved = Decoding(model.decoder), Fusion(scheme), HALTED, [], 0
    for tick in range(1200):
        chunk, _ = pilot.step(
            View((tick + 1) / 10, chair.pose, chair.velocity, screen, scenario.world, ahead)
        )
        messages.append(("eeg", convert.to_eeg(chunk)))
        fusion.arm(tick > 20)
        (said,) = decoding.push(chunk)
        decision = fusion.push(said, chair.odometry, guidance=guidance_at(tick))
        screen, header = decision.action.screen, convert.header(said.time)
        messages += [("commands", msg.Command(header=header, name=name)) for name in decision.action.commands]
        messages.append(("ticks", convert.to_tick(decision, tick)))
        assert from_tick(messages[-1][1]).guidance == guidance_at(tick)
        if (moved := moved + (decision.action.velocity == ARC)) > 8:
            return notes, messages
    pytest.fail("The chair never set off.")


def write(folder, notes, messages):
    bag = BagWriter(folder)
    for topic in ("notes", "eeg", "commands", "ticks"):
        bag.add_topic(f"/{topic}", TOPICS[topic].type)
    for time, (topic, message) in enumerate([*(("notes", to_note(*note)) for note in notes), *messages], 1):
        bag.write(f"/{topic}", serialized(topic, message), time)
    bag.close()
    return folder


def test_it_replays_exactly_to_a_place_that_the_operator_added(recorded, cli, tmp_path):
    replayed = result_of(cli("replay", write(tmp_path / "bag", *recorded), "--json"))
    assert replayed["commands"] == replayed["recorded_commands"] > 0
    assert (replayed["differing"], replayed["differing_velocities"], replayed["warnings"]) == (0, 0, [])
    with Bag(tmp_path / "bag") as bag:
        *_, last = bag.read(["ticks"])
    assert (last.value.goal, last.value.map_pose) == (((3, 1), 0), (1, 1, 0))


@pytest.mark.parametrize(
    ("subject", "cause"), [("places", "holds no map and places"), ("map", "bag's map.png")]
)
def test_a_missing_or_damaged_building_is_refused(recorded, cli, tmp_path, subject, cause):
    notes, messages = recorded
    damaged = [(name, note, file[:60] if name == subject else file) for name, note, file in notes]
    kept = [note for note in damaged if note[0] != subject or note[2]]
    refused = cli("replay", write(tmp_path / "bag", kept, messages[:10]))
    assert (refused.status, cause in refused.err) == (2, True), refused.err
