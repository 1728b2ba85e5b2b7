import numpy as np
import pytest

from neurochair.core.errors import UserError
from neurochair.decoders.filter_bank import FilterBank
from neurochair.decoders.streaming import blocks
from neurochair.eeg.filters import Filter


@pytest.mark.parametrize("rate", [125, 256, 2048])
def test_ticks_are_filtered_as_scipy_filters_the_whole_signal(rate):
    samples = np.random.default_rng(0).normal(60_000, 10, (3, 4 * rate))
    bands = [(7, 11), (14, 30)]
    bank = FilterBank(bands, rate, order=4)
    filtered = np.concatenate([bank(block) for block in blocks(samples, rate)], axis=-1)
    np.testing.assert_allclose(filtered, [Filter.band(*band, rate)(samples) for band in bands], atol=1e-5)


def test_too_low_a_rate_is_refused():
    with pytest.raises(UserError, match="more than 90 Hz"):
        FilterBank([(7, 11), (30, 45)], 64, order=4)
