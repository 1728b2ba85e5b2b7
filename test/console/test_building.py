"""`destinations` on the console: the map, the localised chair, and the operator's part."""

import math

import numpy as np
import pytest

from neurochair.core.geometry import Pose, Velocity
from neurochair.navigation.occupancy_map import OCCUPIED, OccupancyMap
from neurochair.schemes.base import Screen
from neurochair_console.drive import Answer, Drive
from support.console import LAPTOP, driving, press, see, until

pytestmark = pytest.mark.live

#: 8 m by 4 m. It is turned, so that on the page it reaches from x 6 to 10, and from y 20 to 28.
FLOOR = OccupancyMap(np.zeros((40, 80), np.int8), 0.1, Pose(10, 20, math.pi / 2))
INK = """(canvas, [x, y]) => [...canvas.getContext("2d").getImageData(x, y, 1, 1).data.slice(0, 3)]"""


def test_the_operator_sees_the_map_sets_the_pose_and_adds_a_place(browser):
    def pixel_of(x, y):
        scale = (box["height"] - 36) / 8
        return box["width"] / 2 + (x - 8) * scale, box["height"] / 2 - (y - 24) * scale

    def ink_at(x, y):
        return canvas.evaluate(INK, pixel_of(x, y))

    def point_at(x, y):
        across, down = pixel_of(x, y)
        page.mouse.move(box["x"] + across, box["y"] + down)

    stairs = OccupancyMap(np.full((10, 10), OCCUPIED, np.int8), 0.1, Pose(6, 27))
    with driving(browser, "destinations", Screen("lost")) as (bench, page):
        bench.tell(Drive.hear_map, FLOOR)
        bench.tell(Drive.hear_keep_out, stairs)
        bench.tell(Drive.hear_places, {"Desk": (9, 21)}, Answer())
        bench.tell(Drive.hear_odometry, Pose(8, 24), Velocity(0, 0))
        page.set_viewport_size(LAPTOP)
        page.get_by_role("link", name="Operator").click()
        see(page, "does not know where it is")
        canvas = page.locator(".operator .map")
        box = canvas.bounding_box()
        until(
            lambda: any(ink_at(6.55 + step / 10, 27.55)[0] > 150 for step in range(4)), "the stairs were red"
        )
        assert (ink_at(9, 21), ink_at(8, 24), ink_at(11, 24)) == ([95, 217, 154], [44, 55, 71], [0, 0, 0])

        press(page, "Set the chair's pose")
        point_at(7, 22)
        page.mouse.down()
        point_at(7, 23)
        page.mouse.up()
        assert until(lambda: bench.asked, "the pose was sent") == [
            pytest.approx((7, 22, math.pi / 2), abs=0.05)
        ]
        bench.tell(Drive.hear_map_pose, bench.asked.pop())
        see(page, "at x 7.0 m, y 22.0 m")

        name = page.get_by_label("A name for this place")
        name.press_sequentially("<b>Back door")
        name.press("Enter")
        until(lambda: bench.asked == ["<b>Back door"], "the name was sent")
        bench.tell(Drive.hear_places, {"Desk": (9, 21)}, Answer(1, False, "'<b>Back door' is taken."))
        see(page, "'<b>Back door' is taken.")
        assert name.input_value() == "<b>Back door"
        name.press_sequentially("s  ")
        until(lambda: bench.asked[1:] == ["emergency_stop"], "the second space stopped the chair")

        bench.show(Screen("moving"))
        press(page, "Add place")
        see(page, "The chair is under way")
        bench.tick(2.0)
        see(page, "does not know where it is")
        assert len(bench.asked) == 2
