"""The operator's request to name the place where the chair stands."""

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.navigation.building import Building
from neurochair.navigation.places import Goal, checked_name
from neurochair.schemes.base import NewPlace
from neurochair.schemes.destinations.offers import place_at


def judge_new_place(typed: str, building: Building, pose: Pose | None, *, moving: bool) -> NewPlace:
    """The chair is to park there as it stands now."""
    try:
        name = checked_name(typed, "The new place")
    except UserError as error:
        return NewPlace(typed, refusal=str(error))
    if taken := next((old for old in building.places if old.casefold() == name.casefold()), None):
        refusal = f"There is a place named '{taken}' already. Choose another name."
    elif not pose:
        refusal = "The chair does not know where it is. Add the place once it has found itself."
    elif moving:
        refusal = "The chair is under way. Add the place once it stands."
    elif here := place_at(building.places, pose):
        refusal = f"The chair stands at '{here}'. Move it further from there."
    elif objection := building.objection_to(pose.point):
        refusal = f"The chair {objection}. Move it to free floor."
    else:
        x, y, yaw = (round(number, 3) for number in pose)  # as the places file keeps them
        return NewPlace(name, Goal((x, y), yaw))
    return NewPlace(name, refusal=refusal)
