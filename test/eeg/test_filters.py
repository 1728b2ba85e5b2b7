import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.eeg.filters import Filter, Window
from neurochair.eeg.gaps import fill_gaps

NOISE = np.random.default_rng(0).normal(size=(2, 400))


@given(st.lists(st.integers(0, 400), max_size=12))
def test_where_a_signal_is_cut_changes_nothing(cuts):
    in_pieces = Filter.band(8, 30, 250)
    pieces = [in_pieces(piece) for piece in np.split(NOISE, sorted(cuts), axis=1)]
    assert np.array_equal(np.hstack(pieces), Filter.band(8, 30, 250)(NOISE))


def test_an_electrode_offset_makes_no_transient():
    assert np.allclose(Filter.band(8, 30, 250)(NOISE + 60_000), Filter.band(8, 30, 250)(NOISE), atol=1e-5)


def test_a_band_above_the_rate_is_refused():
    with pytest.raises(UserError, match="more than 60 Hz"):
        Filter.band(8, 30, 50)


def test_a_window_gives_only_the_samples_it_still_holds():
    window = Window(100)
    window.push(NOISE[:, :70])
    window.push(NOISE[:, 70:150])
    assert np.array_equal(window.span(50, 100), NOISE[:, 50:150])
    assert window.span(49, 10) is None
    assert window.span(141, 10) is None


def test_gaps_take_the_last_good_value():
    filled = fill_gaps(np.array([[np.nan, 2, np.inf, np.nan, 5]]), before=np.array([1.0]))
    assert filled.tolist() == [[1, 2, 2, 2, 5]]
