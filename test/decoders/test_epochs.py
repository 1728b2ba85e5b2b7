import numpy as np
import pytest

from neurochair.core.errors import UserError
from neurochair.decoders.base import Block
from neurochair.decoders.epochs import EpochCutter, Epochs, cut_epochs
from neurochair.decoders.streaming import blocks
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording

LAGS = np.array([0.1, 0.25, 0.55])


def clock(rate, seconds=10):
    """One channel whose value is the time."""
    return np.arange(round(seconds * rate))[None] / rate


def stream(rate, arrivals):
    """Each flash, its epoch, and the tick that gave it. `arrivals` maps ticks to their markers."""
    cutter = EpochCutter(LAGS, rate)
    return [
        (flash, epoch, tick)
        for tick, samples in enumerate(blocks(clock(rate), rate))
        for flash, epoch in cutter.update(Block(samples, arrivals.get(tick, ())), samples)
    ]


@pytest.mark.parametrize("rate", [128.0, 250.0, 333.3])
def test_an_epoch_is_cut_at_its_lags_as_soon_as_it_is_complete(rate):
    [(_, epoch, tick)] = stream(rate, {10: (Marker(1.013, "flash/a"),)})
    assert epoch[:, 0] == pytest.approx(1.013 + LAGS)
    assert tick == 15


def test_a_late_marker_takes_its_place_in_the_order():
    cut = stream(250.0, {11: (Marker(1.1, "flash/b"),), 13: (Marker(1.0, "flash/a"), Marker(1.3, "cue"))})
    assert [flash.stimulus for flash, _, _ in cut] == ["a", "b"]


def test_a_marker_older_than_the_kept_eeg_comes_out_without_an_epoch():
    flash = Marker(1.0, "flash/a")
    assert stream(250.0, {90: (flash,)}) == [(flash, None, 90)]


def test_training_takes_only_labelled_flashes_with_a_whole_epoch():
    names = ["target/a", "nontarget/b", "flash/c"]
    markers = tuple(Marker(0.2 * i, names[i % 3]) for i in range(50))
    recording = Recording(clock(250.0), ("Pz",), 250.0, markers)
    epochs = cut_epochs([recording], lambda r: r.samples, LAGS)
    kept = [m for m in markers if m.stimulus != "c" and m.time + LAGS[-1] < 10]
    assert epochs.samples[:, 0, 0] == pytest.approx([m.time + LAGS[0] for m in kept])
    assert epochs.targets.tolist() == [m.is_target for m in kept]
    with pytest.raises(UserError, match="Too few trials: 5 target"):
        cut_epochs([recording.crop(0, 3.1)], lambda r: r.samples, LAGS)


def test_averages_never_mix_series():
    series = np.array([*"aabaaaa"])
    averages = Epochs(np.array([1.0, 2, 50, 3, 4, 5, 6]), series == "b", series).averaged(4)
    assert averages.samples.tolist() == [2.5, 50, 4.5]
    assert averages.targets.tolist() == [False, True, False]
