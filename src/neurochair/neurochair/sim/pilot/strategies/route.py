"""Pure pursuit of a task's route, for pilots who steer with left and right."""

import shapely

from neurochair.core.geometry import Point, Pose
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.routes import routes_in

# Metres.
_SPARE = 0.1  # beside the chair, which just fits a door
_PASSED = 0.5  # a corner this near is no longer worth aiming at


class Follower:
    """Aims at a point a little further along the straight lines that join the steps. Use one for each run."""

    def __init__(self) -> None:
        self._from: Point | None = None
        self._points: list[Point] = []
        self._steps_left = 0
        self._leg = self._route = shapely.LineString()

    def heading_error(self, view: View, look_ahead: float, anticipation: float = 0.0) -> float:
        """The turn, in radians and positive to the left, that faces the route `look_ahead` metres on.

        It is judged from where the chair will be in `anticipation` seconds, if it goes on as it does now.
        """
        if (view.ahead[0].stay or view.ahead[0].along_floor) and view.ahead[0].reach:
            return _towards_destination(view, view.pose.advance(view.velocity, anticipation))
        if len(view.ahead) != self._steps_left:
            self._plan(view)
        if not self._points:
            return 0.0
        pose = view.pose.advance(view.velocity, anticipation)
        now, soon = shapely.line_locate_point(self._leg, shapely.points([view.pose.point, pose.point]))
        if now >= self._leg.length:  # the step was missed: go back for it
            return pose.bearing_to(self._points[0])
        x, y = shapely.get_coordinates(self._route.interpolate(soon + look_ahead))[0].tolist()
        return pose.bearing_to((x, y))

    def _plan(self, view: View) -> None:
        self._steps_left = len(view.ahead)
        before, self._points = self._points, [step.centre(view.world) for step in view.ahead if step.reach]
        if not self._points:
            return
        if before and before[0] != self._points[0]:
            self._from = before[0]
        start = self._from or view.world.start.point
        self._leg = shapely.LineString([start, self._points[0]])
        self._route = shapely.LineString([start, *self._points])


def _towards_destination(view: View, pose: Pose) -> float:
    """A room to stay in has no waypoints, so the driver finds their own way round the walls."""
    goal = view.ahead[0].centre(view.world)
    corners = routes_in(view.world, _SPARE).route(view.pose.point, goal)[1:]
    return pose.bearing_to(next((c for c in corners if view.pose.distance_to(c) > _PASSED), goal))
