"""The `destinations` scheme: find the chair on the map, offer its places, and drive to the one chosen."""

from dataclasses import replace
from typing import Literal

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose, wrap
from neurochair.core.settings import setting
from neurochair.navigation.approach import Progress
from neurochair.navigation.building import Building
from neurochair.schemes.base import Action, Observation
from neurochair.schemes.destinations import offers
from neurochair.schemes.destinations.navigators import Nav2Navigator, OwnNavigator, TripNavigator
from neurochair.schemes.destinations.new_places import judge_new_place
from neurochair.schemes.destinations.pose_source import PoseSource
from neurochair.schemes.selection.dialogue import SHORTEST_SCREEN
from neurochair.schemes.selection.options import Option
from neurochair.schemes.selection.scheme import (
    HALT,
    PARKED,
    SETTLING,
    SelectionScheme,
    SelectionSettings,
)

#: Commands, beside `HALT` and the brake. `LOST` is also a state of the screen.
GO, BLOCKED, LOST = "go", "blocked", "lost"

_WHERE_TO = "Where to?"
_FINDING = "The chair is finding out where it is. Relax."
_LOST = "The chair does not know where it is, so it stays here."
_BRAKED, _HALTED = "The chair has stopped.", "The chair has stopped, because the EEG was disturbed."
_FOUND = "The chair knows where it is again."
_HELP = "Someone can clear its view, push it to another spot, or set its pose."
_HELP_WITH_TF = "Someone must check AMCL, whose pose has jumped or stopped coming."
_NOWHERE = "There is no place to go to. The operator can add one."

_LONGEST_SEARCH = 20.0  # seconds, after which a chair that has yet to find itself says that it is lost

_PUSHED = 0.3  # m or rad, after which the places no longer lie where the offer says
_AFTER_A_STOP, _AFTER_A_BLOCK = 0.9, 0.5  # the chance that the driver wants the same place again


class DestinationsSettings(SelectionSettings):
    navigator: Literal["own", "nav2"] = setting("own", "What drives to the chosen place")
    pose_timeout: float = setting(1.0, "The age at which a pose from TF means lost", "s", 0.1, 5)


class Destinations(SelectionScheme):
    """The pose and the places outlast an arming. The dialogue and the trip do not."""

    arena = "apartment"
    maps = True
    Options = DestinationsSettings
    settings: DestinationsSettings

    building: Building
    _source: PoseSource
    _navigator: TripNavigator

    def prepare(self) -> None:
        if not self.building:
            raise UserError("The destinations scheme needs a map. Add map:=MAP.yaml.")
        self._source = PoseSource(self.building, self.settings.pose_timeout)
        navigator = Nav2Navigator if self.settings.navigator == "nav2" else OwnNavigator
        self._navigator = navigator(self.building, self.chair)
        self.reset()

    def reset(self) -> None:
        super().reset()
        self._armed_at: float | None = None
        self._lost_at: float | None = None
        self._moving = False
        #: The place of the trip, until the chair arrives or the driver parks. The chance of going on to it.
        self._place: str | None = None
        self._resuming = _AFTER_A_STOP
        #: What is on offer, and the pose and the number of places that it was made for.
        self._options: list[Option] = []
        self._offered_for: tuple[Pose, int] | None = None

    def idle(self, seen: Observation) -> Action:
        """Follows the chair and takes new places. It is also the first part of every `step`."""
        pose, new_place = self._source.update(seen), None
        if pose:
            self._navigator.see(seen, pose)
        if (name := seen.guidance.add_place) is not None:
            new_place = judge_new_place(name, self.building, pose, moving=self._moving)
            if new_place.goal:
                self.building = replace(
                    self.building, places=self.building.places | {new_place.name: new_place.goal}
                )
        return Action(self.notice(SETTLING, _FINDING), pose=pose, new_place=new_place)

    def step(self, seen: Observation) -> Action:
        if self._armed_at is None:
            self._armed_at = seen.time
            self.settle(seen.time)
        sensed, lost_at = self.idle(seen), self._lost_at
        if not (pose := sensed.pose) or (lost_at is not None and seen.time < lost_at + SHORTEST_SCREEN):
            action = self._without_pose(seen.time, self._armed_at)
        elif self._moving and self._place is not None:
            action = self._travel(self._place, seen, pose)
        elif not self._offered_for:
            action = self._ask(_FOUND * (lost_at is not None), seen.time, pose)
        else:
            action = self._listen(seen, pose, *self._offered_for)
        return replace(action, pose=pose, new_place=sensed.new_place)

    def _without_pose(self, time: float, armed_at: float) -> Action:
        if just_now := self._lost_at is None:
            if not self._offered_for and self._source.searching and time < armed_at + _LONGEST_SEARCH:
                return Action(self.notice(SETTLING, _FINDING))
            self._lost_at, self._moving, self._offered_for = time, False, None
        remedy = _HELP_WITH_TF if self._source.from_tf else _HELP
        return Action(self.notice(LOST, f"{_LOST} {remedy}"), commands=(LOST,) * just_now)

    def _ask(self, news: str, time: float, pose: Pose, *commands: str) -> Action:
        """Begins a dialogue. It is a parked one unless there is a trip to go on with."""
        self._lost_at, self._moving = None, False
        if self._gather_options(pose):
            self.offer(self._options, time, f"{news} {_WHERE_TO}".strip(), parked=self._place is None)
        else:
            self._shown = self.notice(PARKED, f"{news} {_NOWHERE}".strip())
        return Action(self._shown, commands=commands)

    def _gather_options(self, pose: Pose) -> list[Option]:
        places = self.building.places
        self._offered_for = pose, len(places)
        if self._place is None:
            self._options = offers.places_on_offer(places, pose)
        else:
            self._options = offers.go_on_or_another(places, pose, self._place, self._resuming)
        return self._options

    def _listen(self, seen: Observation, pose: Pose, offered_at: Pose, places: int) -> Action:
        pushed = max(pose.distance_to(offered_at.point), abs(wrap(pose.yaw - offered_at.yaw))) > _PUSHED
        if pushed or places != len(self.building.places):
            if not (self._options and self._gather_options(pose)):
                return self._ask("", seen.time, pose)
            self.renew(self._options)
        if not self._options:
            return Action(self._shown)
        option, action = self.choose(seen)
        if option:
            self._place, self._moving, self._resuming = offers.place_name(option), True, _AFTER_A_STOP
            self._navigator.go_to(self.building.places[self._place])
            return replace(self._under_way(self._place, pose), commands=(GO,))
        if HALT in action.commands and self._place is not None:
            self._place = None
            if not self._gather_options(pose):
                return self._ask("", seen.time, pose, HALT)
            self.renew(self._options)  # A weak signal may only have lapsed, and its answers still count.
        return action

    def _travel(self, place: str, seen: Observation, pose: Pose) -> Action:
        if (commands := self.stopped(seen)) is not None:
            return self._ask(_BRAKED if commands else _HALTED, seen.time, pose, *commands)
        velocity = self._navigator.drive()
        if self._navigator.progress is Progress.ARRIVED:
            self._place = None
            return self._ask(f"You have arrived: {place}.", seen.time, pose, HALT)
        if self._navigator.progress is Progress.BLOCKED:
            self._resuming, news = _AFTER_A_BLOCK, f"The way to {place} is blocked. {self._navigator.reason}"
            return self._ask(news.strip(), seen.time, pose, BLOCKED)
        return replace(self._under_way(place, pose), velocity=self.paced(velocity))

    def _under_way(self, place: str, pose: Pose) -> Action:
        option = offers.option_for(place, self.building.places[place], pose)
        return Action(self.journey(option), goal=self._navigator.handed_over)
