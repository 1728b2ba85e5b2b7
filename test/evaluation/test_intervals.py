import math

import numpy as np
import pytest

from neurochair.evaluation.intervals import Estimate, median, proportion


def test_where_people_agree_a_rate_has_wilsons_interval():
    assert proportion([[1] * 5] * 8) == pytest.approx((1, 40 / (40 + 1.96**2), 1), abs=1e-4)


def test_where_they_differ_more_runs_of_each_do_not_narrow_it():
    few, many = (proportion([[1] * runs] * 3 + [[0] * runs] * 3) for runs in (10, 1000))
    assert few == many == pytest.approx((1 / 2, 1 / 6, 5 / 6))


def test_a_median_lies_between_the_order_statistics_of_the_tables():
    """Of twenty values, the sixth and the fifteenth."""
    assert median([np.arange(1, 21)]) == (10.5, 6, 15)
    assert median([[3, 4, 5, 6, 7]]) == (5, 0, math.inf)


def test_runs_that_never_set_off_count_in_the_median():
    assert median([[10, math.inf, math.inf]] * 4) == (math.inf, 10, math.inf)


def test_an_estimate_is_printed_with_its_interval():
    assert f"{Estimate(0.98, 0.9, 1):.0%}, {Estimate(18, 15, math.inf):.0f}" == "98% (90–100%), 18 (15–∞)"
