import numpy as np
import pytest
from scipy.signal import butter, sosfilt, sosfreqz

from neurochair.eeg.sos import butterworth_band, butterworth_edge, responses, step_matrix


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize(("band", "rate"), [((7, 11), 160), ((4, 48), 100), ((0.5, 45), 2048)])
def test_the_design_is_scipys(order, band, rate):
    angles, theirs = sosfreqz(butter(order, band, "bandpass", fs=rate, output="sos"))
    ours = responses(butterworth_band(order, band, rate), angles).prod(axis=0)
    np.testing.assert_allclose(ours, theirs, atol=1e-7)


@pytest.mark.parametrize("order", [2, 6])
@pytest.mark.parametrize("kind", ["lowpass", "highpass"])
@pytest.mark.parametrize(("cutoff", "rate"), [(20, 125), (0.5, 2048)])
def test_the_design_of_one_edge_is_scipys(order, kind, cutoff, rate):
    angles = np.geomspace(1e-4, 3, 100)
    _, theirs = sosfreqz(butter(order, cutoff, kind, fs=rate, output="sos"), angles)
    ours = responses(butterworth_edge(order, cutoff, rate, high_pass=kind == "highpass"), angles).prod(axis=0)
    np.testing.assert_allclose(ours, theirs, atol=1e-7)


def test_a_step_filters_as_scipy_does():
    sections, random = butter(3, (8, 30), "bandpass", fs=250, output="sos"), np.random.default_rng(0)
    block, state = random.normal(size=25), random.normal(size=(3, 2))
    filtered, after = sosfilt(sections, block, zi=state)
    np.testing.assert_allclose(
        np.append(block, state) @ step_matrix(sections, 25), np.append(filtered, after)
    )
