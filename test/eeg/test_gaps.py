from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from neurochair.eeg.gaps import GapFiller, fill_gaps
from support.eeg import synthetic_run


def test_estimates_are_much_nearer_than_the_last_good_value():
    true = synthetic_run(1).crop(0, 10)
    missing = np.random.default_rng(0).random(true.samples.shape) < 0.02
    holed = np.where(missing, np.nan, true.samples)
    estimated, held = replace(true, samples=holed).filled().samples, fill_gaps(holed, true.samples[:, 0])
    assert np.array_equal(estimated[~missing], true.samples[~missing])
    assert (estimated - true.samples).std() < 0.6 * (held - true.samples).std()


def test_a_first_value_that_is_missing_makes_no_step_of_the_offset():
    block = np.random.default_rng(0).normal(60_000, 10, (3, 25))
    block[0, 0] = np.nan
    assert GapFiller()(block)[0, 0] == pytest.approx(60_000, abs=50)


@given(arrays(np.float32, (4, 3, 12), elements=st.floats(width=32)))
def test_whatever_comes_in_numbers_come_out(blocks):
    mend = GapFiller()
    for block in blocks.astype(float):
        mended, known = mend(block), np.isfinite(block)
        assert np.isfinite(mended).all()
        assert np.array_equal(mended[known], block[known])
