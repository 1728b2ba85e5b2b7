"""The state of one drive, gathered from the graph's topics for the page."""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import numpy as np

from neurochair.core.geometry import STOP, Point, Pose, Velocity
from neurochair.core.scan import Scan
from neurochair.decoders.base import Kind
from neurochair.decoders.streaming import Prediction
from neurochair.eeg.markers import CUE, REST, Marker
from neurochair.navigation.footprint import from_local
from neurochair.navigation.occupancy_map import OccupancyMap
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import make_scheme
from neurochair.schemes.base import Scheme, Screen
from neurochair.schemes.fusion import HALTED
from neurochair_console.map_layer import keep_out_layer, walls_layer
from neurochair_console.scene import Scene
from neurochair_console.stimulus_display import Stimuli, StimulusDisplay
from neurochair_console.track import Track

_STALE = 1.0  # seconds after which a prediction, a scan or a pose on the map is no longer shown
_LONGEST_TICK = 6.0  # seconds, even in a simulation that waits for a node
_REPEAT = 2.0  # seconds
_MOST_BEAMS = 180
_KEPT_COMMANDS = 12


@dataclass(frozen=True)
class Plan:
    scheme: str
    models: Sequence[str] = ()
    world: str = ""
    seed: int = 0
    #: Where the EEG comes from, in words; empty for a person.
    origin: str = ""
    #: Whether another monitor shows the stimuli and sends their markers, which the page then only mirrors.
    mirrored: bool = False
    #: Whether it is over, and a bag is played. The console then only watches.
    replayed: bool = False
    places: str = ""
    start: str = ""
    goal: str = ""


class Answer(NamedTuple):
    """To the last request to add a place. The fields are described in `msg/Places.msg`."""

    requests: int = 0
    added: bool = False
    outcome: str = ""


def layout_of(name: str, scheme: Scheme) -> dict[str, Any]:
    """What the page must know to place a scheme's stimuli, alike in calibration and in driving."""
    flickers = getattr(scheme.settings, "flickers", {})
    legend = {flicker: meaning for meaning, flicker in flickers.items()}
    return {"scheme": name, "legend": legend, "steers": scheme.scans}


class Drive:
    """`now` is on the steady clock."""

    def __init__(self, plan: Plan, scheme: Scheme, scene: Scene | None) -> None:
        self.plan, self.scene = plan, scene
        self._needs, self._layout = scheme.needs(), layout_of(plan.scheme, scheme)
        self._mount = scheme.chair.mount
        self._start = scene.start if scene else Pose()
        self.seat = StimulusDisplay("driver", "The driver's screen", optional=bool(plan.origin))
        self.screen = HALTED
        #: For a scheme with a map, all is drawn in the map's frame, and odometry gives only the speed.
        self.maps = scheme.maps
        self._track, self._velocity, self._true = Track(self._start), STOP, False
        self._building: dict[str, Any] = {"walls": None, "keep_out": None, "places": {}, "answer": None}
        # On the EEG's clock, which a simulation may slow: the newest tick, and the start of the question.
        self._tick = self._asked = 0.0
        self._located = -math.inf, -math.inf  # the tick of the newest pose on the map, and when it was heard
        self._shown_from = self._start
        self._scan: tuple[Scan, Pose, float] | None = None
        self._predictions: dict[Kind, tuple[Prediction, float]] = {}
        self._commands: deque[dict[str, Any]] = deque(maxlen=_KEPT_COMMANDS)
        self._mirror: dict[str, Any] = {}

    @classmethod
    def of(cls, plan: Plan, config: Config) -> "Drive":
        placement = plan.places, plan.start, plan.goal
        scene = Scene.load(plan.world, plan.scheme, plan.seed, *placement) if plan.world else None
        return cls(plan, make_scheme(plan.scheme, config, plan.models), scene)

    @property
    def stimuli(self) -> Stimuli:
        """All that may be shown in this drive, so that the screen is proved before the chair is armed."""
        flickers = dict.fromkeys([*self._needs.get("ssvep", ()), *self.screen.flickering])
        flashes = "p300" in self._needs or bool(self.screen.flashing)
        return Stimuli(flashes, [name for name in flickers if name != REST], timed=not self.plan.origin)

    def hear_screen(self, screen: Screen, _now: float) -> None:
        """For a screen that comes without a stamp."""
        self.hear_stamped_screen(screen, self._tick, _now)

    def hear_stamped_screen(self, screen: Screen, stamp: float, _now: float) -> None:
        """A question may be sent again with another prompt, and its time runs on."""
        if screen.question != self.screen.question:
            self._asked = stamp
        self.screen, self._shown_from = screen, self._track.pose

    def hear_truth(self, pose: Pose, velocity: Velocity, _now: float) -> None:
        self._true = True
        self._move(pose, velocity)

    def hear_odometry(self, pose: Pose, velocity: Velocity, _now: float) -> None:
        if not self._true:
            self._move(self._start.compose(pose), velocity)

    def hear_map_pose(self, pose: Pose, now: float) -> None:
        if self.maps:
            self._track.move(pose)
            self._located = self._tick, now

    def hear_map(self, grid: OccupancyMap | None, _now: float) -> None:
        if self.maps and grid:
            self._building = self._building | {"walls": walls_layer(grid)}

    def hear_keep_out(self, mask: OccupancyMap | None, _now: float) -> None:
        if self.maps and mask:
            self._building = self._building | {"keep_out": keep_out_layer(mask)}

    def hear_places(self, places: Mapping[str, Point], answer: Answer, _now: float) -> None:
        points = {name: {"x": x, "y": y} for name, (x, y) in places.items()}
        self._building = self._building | {"places": points, "answer": answer._asdict()}

    def hear_scan(self, scan: Scan, now: float) -> None:
        """Safety's fused scan is shown while there is one, and else the lidar's own."""
        if scan.unseen is not None:
            self._scan = scan, self._track.pose, now
        elif not self._scan or self._scan[0].unseen is None or now - self._scan[2] > _STALE:
            self._scan = self._mount.place(scan), self._track.pose, now

    def hear_prediction(self, prediction: Prediction, now: float) -> None:
        self._predictions[prediction.kind] = prediction, now
        self._tick = prediction.time

    def hear_command(self, name: str, time: float, _now: float) -> None:
        """Some schemes repeat a command five times a second; those are counted, not listed."""
        if self._commands and time < self._commands[0]["time"]:  # a replay has begun again
            self._commands.clear()
        last = self._commands[0] if self._commands else None
        again = last and last["name"] == name and time - last["time"] < _REPEAT
        count = self._commands.popleft()["count"] + 1 if again else 1
        self._commands.appendleft({"name": name, "time": time, "count": count})

    def hear_marker(self, marker: Marker, _now: float) -> None:
        if self.plan.mirrored and marker.is_flash:
            self._mirror = self._mirror | {"flash": [marker.stimulus, marker.time]}
        elif self.plan.mirrored and marker.name == CUE:
            self._mirror = self._mirror | {"cue": marker.time}

    def summary(self) -> dict[str, Any]:
        return self._layout | {
            "origin": self.plan.origin,
            "mirrored": self.plan.mirrored,
            "needs": self._needs,
            "replayed": self.plan.replayed,
            "hazardous": self.stimuli.hazardous,
        }

    def state(self, now: float, *, armed: bool) -> dict[str, Any]:
        """A stop must end the stimuli even if fusion, whose screen is latched, is no longer there to."""
        screen = self.screen if armed else HALTED
        return {
            "scene": self.scene and self.scene.drawing,
            "building": self._building if self.maps else None,
            "screen": asdict(screen)
            | {key: [choice._asdict() for choice in getattr(screen, key)] for key in ("choices", "grouped")},
            "elapsed": round(max(self._tick - self._asked, 0.0), 2) if screen.question else 0.0,
            # The bearings of a screen's choices count from where the chair was when it came.
            "shown_from": self._shown_from._asdict(),
            "pose": self._track.pose._asdict() if self._is_placed(now) else None,
            "velocity": self._velocity._asdict(),
            "path": list(self._track.path),
            "predictions": {
                kind: {"probabilities": dict(p.probabilities), "doubt": p.doubt}
                for kind, (p, heard) in self._predictions.items()
                if now - heard < _STALE
            },
            "commands": list(self._commands),
            "mirror": self._mirror,
        }

    def scan_points(self, now: float) -> list[list[float]]:
        if not self._scan or now - self._scan[2] > _STALE or not self._is_placed(now):
            return []
        scan, pose, _ = self._scan
        ends = from_local(pose, scan.returns(scan.range_max, _MOST_BEAMS))
        return list(np.column_stack([ends.real, ends.imag]).round(2).tolist())

    def _is_placed(self, now: float) -> bool:
        """Fusion gives a pose on the map at each tick, unless the chair is lost."""
        tick, heard = self._located
        return not self.maps or (self._tick - tick < _STALE and now - heard < _LONGEST_TICK)

    def _move(self, pose: Pose, velocity: Velocity) -> None:
        self._velocity = velocity
        if not self.maps:
            self._track.move(pose)
