"""The `destinations` scheme in two small rooms, behind a decoder that hears whatever the driver means."""

from dataclasses import replace

import shapely

from neurochair.core.geometry import Pose
from neurochair.decoders.streaming import Prediction
from neurochair.navigation.places import Goal
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import make_scheme
from neurochair.schemes.base import NO_GUIDANCE
from neurochair.schemes.destinations.offers import option_name
from neurochair.schemes.fusion import HALTED, Fusion
from neurochair.sim.building import building_of
from neurochair.sim.simulator import Simulator
from support.buildings import building, room, wall_with_door

CLASSES = ("rest", "13Hz", "17Hz", "21Hz")
START = Pose(-1.0, 0.5, 0.2)
PLACES = {"Desk": Goal((1.0, 0.0)), "Bed": Goal((5.0, 0.0)), "Home": Goal(START.point), "Sofa": Goal((0, -2))}
WALLS = [room(-3, -3, 7, 3), wall_with_door(3, 1.2), shapely.box(-3, 1.8, -1.5, 3)]
WORLD = replace(building(WALLS, START), bounds=WALLS[0].bounds)


def rest(_screen):
    return "rest"


def brake(screen):
    return next(choice.selector for choice in screen.choices if choice.name == "stop")


def wanting(place):
    def answer(screen):
        selectors = {choice.name: choice.selector for choice in (*screen.choices, *screen.grouped)}
        return selectors.get(option_name(place), selectors.get("no", "rest"))

    return answer


class Seated:
    """A test may change `guidance`, `artefact` and `odom`, which is the frame that odometry began in."""

    def __init__(self, places=PLACES, world=WORLD, keep_out=None, **settings):
        mapped = replace(building_of(WORLD), places=places, keep_out=keep_out)
        self.scheme = make_scheme("destinations", Config({"schemes.destinations": settings}), building=mapped)
        self.fusion, self.chair = Fusion(self.scheme), Simulator(world)
        self.fusion.arm(True, seed=0)
        self.guidance, self.artefact, self.odom = NO_GUIDANCE, "", Pose(40.0, -7.0, 2.0)
        self.actions, self.screen, self._lagging = [], HALTED, ["rest"] * 10

    @property
    def commands(self):
        return [command for action in self.actions for command in action.commands]

    @property
    def labels(self):
        """Of the tiles, from left to right."""
        return [choice.label for choice in self.screen.choices if choice.slot]

    def tick(self, answer=rest, **guidance):
        self._lagging.append(answer(self.screen))
        name, time = self._lagging.pop(0), len(self.actions) / 10
        shares = {other: 0.97 if other == name else 0.01 for other in CLASSES}
        said = Prediction("ssvep", time, shares, name.removeprefix("rest"), artefact=self.artefact)
        odometry, told = self.odom.compose(self.chair.odometry), replace(self.guidance, **guidance)
        action = self.fusion.push(said, odometry, self.chair.scan(), told).action
        self.actions.append(action)
        self.screen = action.screen
        self.chair.command(action.velocity)
        self.chair.step(0.1)
        assert not self.chair.contacts
        return action

    def wait(self, seconds, answer=rest):
        return [self.tick(answer) for _ in range(round(10 * seconds))]

    def until(self, state, answer=rest, seconds=90):
        """Gives the action that brought the screen to this state."""
        for _ in range(10 * seconds):
            if (action := self.tick(answer)).screen.state == state:
                return action
        raise AssertionError(f"It never became {state}: {self.screen}")

    def set_off(self, place):
        return self.until("moving", wanting(place))
