import numpy as np
import pytest
from scipy.signal import butter, sosfilt
from sklearn.cross_decomposition import CCA

from neurochair.bags.reading import read_recording
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from neurochair.eeg.intent import Intent
from support.flicker import BACK, CLOSE, commands, gazing


def untrained(**settings):
    return train("dong-ssvep", [], {"frequencies": CLOSE, "channels": BACK} | settings).decoder


def correlation(run, low, frequency):
    """Of the last two seconds, by SciPy and scikit-learn alone."""
    sections = butter(4, (low, 40), "bandpass", fs=run.rate, output="sos")
    phases = 2 * np.pi * frequency * np.outer(np.arange(500) / run.rate, [1, 2])
    waves = np.hstack([np.sin(phases), np.cos(phases)])
    one, other = CCA(1, max_iter=5000, tol=1e-10).fit_transform(
        sosfilt(sections, run.samples).T[-500:], waves
    )
    return abs(np.corrcoef(one.T, other.T)[0, 1])


def test_the_gate_and_the_scores_follow_the_papers_equations():
    run = gazing((Intent(gaze="27Hz"), 8)).crop(0, 6)
    rho = np.array([[correlation(run, 8 + 32 * n / 6, f) for f in (26, 27)] for n in range(5)])
    scores = sum((n**-1.75 + 0.25) * rho[n - 1] ** 2 for n in range(1, 6))
    opened, shut = (
        list(decode(untrained(frequencies=[26, 27], threshold=rho[0].max() + step), run))[-1]
        for step in (-0.002, 0.002)
    )
    assert (opened.command, shut.command) == ("27Hz", "")
    assert opened.probabilities["rest"] < 0.5 < shut.probabilities["rest"]
    odds = shut.probabilities["27Hz"] / shut.probabilities["26Hz"]
    assert 0.1 * np.log(odds) == pytest.approx(scores[1] - scores[0], abs=1e-3)


def test_a_strong_response_commands_every_one_and_a_half_seconds():
    times, names = zip(*commands(untrained(), gazing((Intent(gaze="29Hz"), 15), microvolts=5)), strict=True)
    assert set(names) == {"29Hz"}
    assert np.diff(times) == pytest.approx([1.5] * 8)


def test_imagery_leaves_the_gate_shut():
    assert not commands(untrained(), gazing((Intent("left"), 60)))


def test_real_rest_leaves_the_gate_mostly_shut(eeg_root):
    run = read_recording(eeg_root / "ssvep/exoskeleton/sub-08_run-01.edf", ())
    decoder = train("dong-ssvep", [run], validate=False).decoder
    assert decoder.classes_ == ["rest", "13Hz", "17Hz", "21Hz"]
    rests = run.trials(["rest"])
    predictions = decode(decoder, run.crop(rests[0].time, rests[-1].time + 5))
    assert np.mean([p.probabilities["rest"] > 0.5 for p in predictions]) > 0.8
