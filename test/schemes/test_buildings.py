"""`shared` in awkward buildings, on synthetic SSVEP."""

import pytest

from neurochair.core.resources import share
from neurochair.sim.closed_loop import run_once
from neurochair.sim.routes import routes_in
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.world import load_world


@pytest.mark.parametrize(
    ("name", "config"),
    [("narrow_door", ""), ("narrow_door", "front_270.yaml"), ("dead_end", "noisy.yaml"), ("willow", "")],
)
def test_it_arrives_in_a_real_map(eeg_root, name, config):
    if not (file := eeg_root.parent / "maps" / f"{name}.yaml").exists():
        pytest.skip("needs the real maps, in a folder `maps` beside NEUROCHAIR_EEG")
    outcome = run_once(
        Scenario(Options("shared", str(file), config=config and str(share("config", config)))), 0
    )
    assert (outcome.ending, outcome.collisions) == ("reached the goal", 0)


@pytest.mark.parametrize("seed", range(12))
def test_every_room_of_a_random_flat_can_be_reached_with_the_margin_to_spare(seed):
    world = load_world(f"flat:{seed}")
    rooms = [place.pose.point for name, place in world.places.items() if name.startswith("destination")]
    assert len(rooms) == 5
    assert all(routes_in(world, 0.06).route(world.start.point, room) for room in rooms)
