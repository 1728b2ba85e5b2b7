"""The launch arguments that name a building: `map`, `places` and `keepout`, or in a simulation the world."""

from dataclasses import dataclass
from pathlib import Path

from neurochair.core.errors import UserError
from neurochair.core.files import typed_path
from neurochair.core.resources import share
from neurochair.navigation.building import Building, read_building
from neurochair.navigation.places import default_places_file
from neurochair.schemes import scheme_class


@dataclass(frozen=True)
class BuildingFiles:
    """Only files, and so nothing of a run: neither its start, its goal nor its seed."""

    map: str = ""
    places: str = ""
    keepout: str = ""
    world: str = ""

    def load(self, scheme: str) -> Building | None:
        """None for a scheme that needs none."""
        if not scheme_class(scheme).maps:
            if self.map or self.keepout:
                raise UserError(
                    f"The {scheme} scheme uses no map and keeps out of no zone. "
                    "Leave out map:= and keepout:=, or add scheme:=destinations."
                )
            return None
        if self.world:
            # Imported late: they bring Shapely, which a real chair's nodes do without.
            from neurochair.sim.building import building_of
            from neurochair.sim.world import load_world

            if not self._map_file:
                return building_of(load_world(self.world, self.places), self.map, self.keepout)
        if not (self._map_file and (places := self._places_file)):
            raise UserError(f"The {scheme} scheme needs a map. Add map:=FILE, the YAML file of map_saver.")
        return read_building(
            typed_path(self.map) if self.map else self._map_file,
            places if self.places or places.exists() else None,
            typed_path(self.keepout) if self.keepout else None,
        )

    @property
    def new_places_file(self) -> Path | None:
        """Where to save a place. None for an SDF world's own places, and within the installation."""
        file = self._places_file
        return file if file and not file.resolve().is_relative_to(share("worlds").resolve()) else None

    @property
    def _map_file(self) -> Path | None:
        """The map beside which the places lie. None for an SDF world."""
        if not self.world:
            return typed_path(self.map) if self.map else None
        from neurochair.sim.world import is_map_file

        return file if is_map_file(file := typed_path(self.world)) else None

    @property
    def _places_file(self) -> Path | None:
        if self.places:
            return typed_path(self.places)
        return default_places_file(self._map_file) if self._map_file else None
