"""The parameters by which every node of a simulation loads the same world."""

from neurochair.core.settings import Settings, setting
from neurochair.schemes import scheme_class
from neurochair.sim.world import World, load_world


class WorldParameters(Settings):
    world: str = setting("grid", "A bundled world, flat:SEED, an SDF file, or a map's YAML file")
    places: str = setting("", "A places file; for a map, MAP.places.yaml by default")
    start: str = setting("", "Where the chair starts, as X,Y,YAW in metres and radians")
    goal: str = setting("", "Where to drive to, as X,Y in metres")

    def load_world(self) -> World:
        return load_world(self.world, self.places, self.start, self.goal)


class SensedWorld(WorldParameters):
    """For the node that publishes a simulated chair's TF."""

    map_frame: bool = setting(True, "Whether TF has map, at the true pose. False leaves it to slam_toolbox")
    scheme: str = setting("", "The control scheme. One that drives on a map never gets the true pose on TF")

    @property
    def localised(self) -> bool:
        return self.map_frame and not (self.scheme and scheme_class(self.scheme).maps)
