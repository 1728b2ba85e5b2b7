"""The parameters by which every node of a simulation loads the same world."""

from neurochair.core.settings import Settings, setting
from neurochair.sim.world import World, load_world


class WorldParameters(Settings):
    world: str = setting("grid", "A bundled world, flat:SEED, an SDF file, or a map's YAML file")
    places: str = setting("", "A places file; for a map, MAP.places.yaml by default")
    start: str = setting("", "Where the chair starts, as X,Y,YAW in metres and radians")
    goal: str = setting("", "Where to drive to, as X,Y in metres")

    def load_world(self) -> World:
        return load_world(self.world, self.places, self.start, self.goal)
