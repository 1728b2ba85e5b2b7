from neurochair.core.geometry import STOP
from neurochair.schemes.base import Choice, Screen
from neurochair.schemes.shared.scheme import CHOOSING, MOVING, THAT_FAILED, SharedSettings
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.pilot.strategies.shared import SharedStrategy
from neurochair.sim.task import Task
from neurochair.sim.world import load_world

DOOR, BESIDE_IT = Choice("door_1", "", "13Hz", 0, 3.2), Choice("floor_2", "", "17Hz", 0.1, 1.9)
BACK, STAY = Choice("back_1", "", "13Hz", 3.14, 1.8), Choice("stop", "", "21Hz")


def gazes(*screens):
    """At the start in the apartment, whose door lies straight ahead."""
    world, driver = load_world("apartment"), SharedStrategy(SharedSettings())
    steps = Task.load(world).routes["kitchen"].steps
    views = (View(time, world.start, STOP, screen, world, steps) for time, screen in enumerate(screens))
    return [driver.intend(view).gaze for view in views]


def asking(*ways, prompt=""):
    return Screen(CHOOSING, prompt, choices=(*ways, STAY), question=1)


def going(way):
    return Screen(MOVING, choices=(way._replace(selector="rest"), STAY))


def test_the_pilot_takes_up_a_way_that_was_broken_off_but_not_one_that_keeps_failing():
    offer = DOOR, BESIDE_IT
    assert gazes(asking(*offer), going(DOOR), asking(*offer))[-1] == DOOR.selector
    failing = [going(DOOR), asking(*offer, prompt=THAT_FAILED)]
    assert gazes(asking(*offer), *failing)[-1] == BESIDE_IT.selector


def test_it_brakes_a_way_that_leads_astray_unless_it_chose_that_way():
    assert gazes(asking(DOOR, BACK), going(BACK))[-1] == STAY.selector
    assert gazes(asking(BACK), going(BACK))[-1] == "rest"
