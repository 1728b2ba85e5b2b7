from dataclasses import replace

import numpy as np
import pytest

from neurochair.core.errors import UserError
from neurochair.decoders.papers.su_mi import BANDS, SuImagery, select_bands
from support.eeg import synthetic_run


def by_band(values, others=0.0):
    """An array over the 17 bands, from values keyed by a band's lower edge."""
    return np.array([values.get(low, others) for low, _ in BANDS])


def test_the_fewest_bands_that_hold_70_per_cent_are_kept_and_merged():
    criteria = by_band({9: 20, 11: 25, 13: 15, 21: 12, 23: 10, 1: 9, 33: 9})
    assert select_bands(criteria, by_band({}, 0.9)) == [[9, 17], [21, 25]]


def test_a_band_under_75_per_cent_is_dropped_and_not_replaced():
    criteria = by_band({9: 40, 21: 35, 33: 25})
    assert select_bands(criteria, by_band({9: 0.74, 21: 0.75}, 0.9)) == [[21, 25]]


def test_if_no_band_passes_the_most_accurate_is_kept_with_a_warning(caplog):
    assert select_bands(by_band({9: 1}), by_band({17: 0.7}, 0.5)) == [[17, 21]]
    assert "Keeping the best, 17-21 Hz (70 %)" in caplog.text


def test_it_finds_the_band_in_which_the_hands_differ():
    run = synthetic_run(1).pick(["C3", "Cz", "C4"])
    samples = np.random.default_rng(0).normal(0, 10, run.samples.shape)
    times = np.arange(samples.shape[1]) / run.rate
    for trial in run.trials(["left"]):
        during = (times >= trial.time) & (times < trial.time + trial.duration)
        samples[0] += 10 * during * np.sin(2 * np.pi * 26 * times)
    [(low, high)] = SuImagery().fit([replace(run, samples=samples)]).bands_
    assert 21 <= low < 26 < high <= 31


def test_five_folds_need_five_trials():
    with pytest.raises(UserError, match="at least 5 of each class"):
        SuImagery().fit([synthetic_run(1, repeats=4)])
