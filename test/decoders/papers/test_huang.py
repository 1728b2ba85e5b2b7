from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.signal import welch
from scipy.spatial.distance import cdist

from neurochair.calibration.simulated_run import huang_run
from neurochair.decoders.papers.huang import Huang, fit_mahalanobis, mahalanobis, roc_threshold
from neurochair.decoders.papers.huang_features import Welch, fit_laplacian
from neurochair.decoders.streaming import Decoding, decode
from neurochair.eeg.markers import Marker
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings


@cache
def clear_run(seed):
    return huang_run(SyntheticBrain(seed, SyntheticSettings(erd=0.9)), seed, repeats=10)


def only(run, *names):
    return replace(run, markers=tuple(run.trials(names)))


@pytest.fixture(scope="module")
def restless():
    """Having learnt no rest, it shows each decision as a command."""
    return Huang().fit([only(clear_run(1), "go", "left", "right")])


def test_power_is_that_of_scipy():
    samples = np.random.default_rng(0).normal(500, 10, (3, 400))
    frequencies, expected = welch(samples, 256, "hamming", nperseg=64, noverlap=32)
    assert Welch(256)(samples) == pytest.approx(expected[:, (frequencies >= 8) & (frequencies <= 32)])


@pytest.mark.parametrize(
    ("montage", "neighbours"),
    [
        ("C3 C1 Cz C5 T7 FC3 CP3 P3", "C1 C5 FC3 CP3"),
        ("C3 Cz T7 P3 Oz", "Cz T7 P3"),
        ("C3 C4", ""),
    ],
)
def test_the_laplacian_takes_the_nearest_electrode_in_each_direction(montage, neighbours, caplog):
    channels, laplacian = fit_laplacian([clear_run(1).pick(montage.split())])
    weights = dict(zip(channels, laplacian[channels.index("C3")], strict=True))
    expected = {name: -1 / len(neighbours.split()) for name in neighbours.split()}
    assert {name: weight for name, weight in weights.items() if weight} == {"C3": 1, **expected}
    assert "Oz" not in channels
    assert ("No Laplacian at C3" in caplog.text) == (not neighbours)


def test_distances_are_those_of_scipy_in_the_features_that_separate():
    groups = np.random.default_rng(0).normal(size=(3, 50, 8))
    groups[0, :, 2] += 9
    groups[1, :, 5] += 3
    best = groups[:, :, [2, 5]]
    inverse = np.linalg.inv(np.mean([np.cov(group.T) for group in best], axis=0))
    expected = cdist(best[0], best.mean(axis=1), "mahalanobis", VI=inverse)
    assert mahalanobis(*fit_mahalanobis(groups, 2), groups[0]) == pytest.approx(expected)


def test_the_papers_rates_come_before_nearness_to_the_corner(caplog):
    # At 0.5, 10 % are false and all are true: nearest to the corner, but not under 10 %.
    rest, active = np.repeat([0.0, 2.0], [18, 2]), np.repeat([1.0, 3.0], [3, 17])
    assert 2 <= roc_threshold(rest, active) < 3
    assert not caplog.text


def test_out_of_reach_of_those_rates_the_corner_decides_with_a_warning(caplog):
    rest, active = np.repeat([0.0, 2.0], [16, 4]), np.repeat([1.0, 3.0], [10, 10])
    assert 0 <= roc_threshold(rest, active) < 1
    assert "20 % of rests pass for commands" in caplog.text


def test_a_clear_person_is_understood_at_the_end_of_each_trial():
    decoder, run = Huang().fit([clear_run(1)]), clear_run(2)
    predictions = list(decode(decoder, run))
    assert decoder.classes_ == ["rest", "go", "left", "right"]
    for name in decoder.classes_:
        ends = [next(p for p in predictions if p.time >= t.time + 3.995) for t in run.trials([name])]
        assert np.mean([(p.command or "rest") == name for p in ends]) > 0.5
        assert all(max(p.probabilities, key=p.probabilities.get) == (p.command or "rest") for p in ends)


@pytest.mark.parametrize(
    ("cues", "decisions"), [((), [4, 10, 16]), ((7.03, 9.5), [4, 11.1, 13.5]), ((1.0,), [5])]
)
def test_it_keeps_its_own_cycle_until_it_is_cued(restless, cues, decisions):
    run = replace(clear_run(2).crop(0, 20), markers=tuple(Marker(time, "cue") for time in cues))
    assert [p.time for p in decode(restless, run) if p.command] == pytest.approx(decisions, abs=0.01)


@pytest.mark.parametrize(("arrival", "commands"), [(3.0, 1), (5.2, 1), (6.0, 0)])
def test_a_late_cue_counts_unless_its_decision_would_be_stale(restless, arrival, commands):
    run, decoding = clear_run(2), Decoding(restless)
    first = round(arrival * run.rate)
    decoding.push(run.chunk(0, first))
    decoding.mark([Marker(1.0, "cue")])
    assert sum(bool(p.command) for p in decoding.push(run.chunk(first, 2000))) == commands


def test_one_command_and_rest_are_enough():
    decoder = Huang().fit([only(clear_run(1), "rest", "left")])
    assert {p.command for p in decode(decoder, only(clear_run(2), "rest", "left").crop(0, 120))} == {
        "",
        "left",
    }
