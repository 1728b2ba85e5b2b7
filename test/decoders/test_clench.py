import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.decoders.clench import Clench
from neurochair.decoders.streaming import Decoding, decode
from neurochair.decoders.training import train
from neurochair.eeg.markers import Marker
from neurochair.evaluation.clenches import ONSETS, SAMPLE, command_times, count_stops, measure_clenches
from support.eeg import save, synthetic_run


def with_muscle(recording, spans, row=0, microvolts=120):
    samples = recording.samples.copy()
    for start, end in spans:
        span = samples[row, round(start * recording.rate) : round(end * recording.rate)]
        span += np.random.default_rng(round(start)).normal(0, microvolts, len(span))
    return replace(recording, samples=samples)


@pytest.fixture
def calm():
    """Synthetic EEG with blinks, alpha and mains."""
    return replace(synthetic_run(1).crop(0, 60), markers=())


def test_real_clenches_stop_within_half_a_second_and_other_eeg_seldom_does(eeg_root):
    figures = measure_clenches(eeg_root)
    assert max(figures.delays) <= 0.5
    assert figures.minutes > 200
    assert figures.false_stops <= figures.minutes / 10


@pytest.mark.parametrize("rate", [250.0, 160.0, 500.0])
def test_real_blinks_and_alpha_stop_nothing_while_clenches_do_at_any_rate(eeg_root, rate):
    times = command_times(read_recording(eeg_root / SAMPLE).resampled(rate))
    assert [t for t in times if 3 < t < 8.3 or 15 < t < 82] == []
    assert all(any(0 < t - onset <= 0.5 for t in times) for onset in ONSETS)


def test_the_command_lasts_as_long_as_the_clench(calm):
    times = command_times(with_muscle(calm, [(20, 22)]))
    assert (times[0], times[-1], len(times)) == pytest.approx((20.2, 22.0, 19), abs=0.11)


def test_a_clench_at_the_very_start_is_not_taken_for_the_usual_level(calm):
    assert command_times(with_muscle(calm, [(0, 3)]))[0] < 0.5


def test_an_electrode_that_is_always_noisy_does_not_hide_a_clench_or_pass_for_one(calm):
    noisy = with_muscle(with_muscle(calm, [(0, 60)], row=1), [(30, 31)])
    assert {int(t) for t in command_times(noisy) if t > 1.1} <= {30, 31}
    assert any(t > 30 for t in command_times(noisy))


@pytest.mark.parametrize("mains", [50, 60])
def test_strong_mains_and_a_large_offset_stop_nothing(calm, mains):
    hum = 60_000 + 500 * np.sin(2 * np.pi * mains * np.arange(calm.samples.shape[1]) / calm.rate)
    assert command_times(replace(calm, samples=(calm.samples + hum).astype(np.float32))) == []


@settings(max_examples=5)
@given(st.integers(2, 900))
def test_chunk_size_changes_nothing(size):
    recording, decoder = with_muscle(synthetic_run(1).crop(0, 8), [(5, 6)]), Clench().fit([])
    decoding = Decoding(decoder)
    assert [p for c in recording.chunks(size) for p in decoding.push(c)] == list(decode(decoder, recording))


def test_training_leaves_out_a_flat_electrode_and_says_how_well_cued_clenches_are_seen(calm, caplog):
    onsets = range(3, 60, 6)
    cues = [Marker(t - lag, name, 2.5) for t in onsets for name, lag in (("rest", 3), ("clench", 0))]
    recording = replace(with_muscle(calm, [(t + 0.4, t + 2.5) for t in onsets]), markers=tuple(cues))
    recording.samples[2] = 5
    model = train("clench", [recording])
    assert f"{calm.channels[2]} is flat" in caplog.text
    assert model.quality["hits"] == 1
    assert not any(p.doubt for p in decode(model.decoder, recording))


@pytest.mark.parametrize("trained", [False, True])
def test_it_runs_through_train_and_decode_on_any_cap(cli, tmp_path, calm, trained):
    files = [save(calm, tmp_path / "a.fif")] * trained
    assert cli("train", "clench", *files, "-o", tmp_path / "model").status == 0
    other = with_muscle(calm.pick(calm.channels[:3]), [(20, 21), (40, 41)])
    out = cli("decode", tmp_path / "model", save(other, tmp_path / "b.fif")).out
    assert count_stops(float(r["time"]) for r in csv.DictReader(out.splitlines()) if r["command"]) == 2


def test_eeg_too_slow_to_hold_muscle_is_refused(calm):
    with pytest.raises(UserError, match="125 Hz or more"):
        command_times(calm.resampled(100.0))
