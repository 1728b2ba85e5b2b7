"""What the chair is told of a building: an occupancy map, a keep-out mask and named places."""

import logging
from dataclasses import dataclass
from pathlib import Path

from neurochair.core.errors import UserError
from neurochair.core.geometry import Point, Pose
from neurochair.navigation.occupancy_map import OCCUPIED, OccupancyMap, read_map
from neurochair.navigation.places import Goal, Places, default_places_file, read_places

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Building:
    grid: OccupancyMap
    #: As Nav2's KeepoutFilter takes it: `OCCUPIED` cells are forbidden, and lesser values are costs.
    keep_out: OccupancyMap | None
    places: dict[str, Goal]
    #: Where the chair is said to start. For localisation it is a guess, which only breaks ties.
    start: Pose | None = None

    def objection_to(self, point: Point) -> str | None:
        """Why this cannot be a place, as the rest of a sentence."""
        cell = self.grid.cell_at(point)
        if cell is None:
            return "is outside the map"
        if not self.grid.free[cell]:
            return "is on an occupied or unknown cell"
        if self.keep_out and (cell := self.keep_out.cell_at(point)) and self.keep_out.cells[cell] == OCCUPIED:
            return "is in a keep-out zone"
        return None

    def check_places(self, source: object) -> None:
        for name, goal in self.places.items():
            if objection := self.objection_to(goal.point):
                at = "({:g}, {:g})".format(*goal.point)
                raise UserError(
                    f"{source}: '{name}' at {at} {objection}. Move it to floor that the chair can reach."
                )


def default_keep_out_file(map_file: Path) -> Path:
    return map_file.with_suffix(".keepout.yaml")


def read_building(
    map_file: Path, places_file: Path | None = None, keep_out_file: Path | None = None
) -> Building:
    """The last two default to `MAP.places.yaml` and `MAP.keepout.yaml`, where those exist."""
    grid = read_map(map_file)
    places_file = places_file or _if_present(default_places_file(map_file))
    places = read_places(places_file) if places_file else Places()
    building = Building(grid, read_keep_out(map_file, keep_out_file), places.goals, places.start)
    building.check_places(places_file)
    return building


def read_keep_out(map_file: Path, keep_out_file: Path | None = None) -> OccupancyMap | None:
    path = keep_out_file or _if_present(default_keep_out_file(map_file))
    mask = read_map(path) if path else None
    if mask and not (mask.cells == OCCUPIED).any():
        logger.warning("%s forbids no floor. Paint its zones black, or with 100 in the raw mode.", path)
    return mask


def _if_present(path: Path) -> Path | None:
    """A broken link counts, so that a mask that has gone missing is refused and not ignored."""
    return path if path.exists() or path.is_symlink() else None
