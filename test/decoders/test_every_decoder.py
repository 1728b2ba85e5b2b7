"""What holds alike for all decoders that learn from trials."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.decoders import DECODERS
from neurochair.decoders.model import load_model
from neurochair.decoders.quality import measure
from neurochair.decoders.streaming import Decoding, decode
from neurochair.decoders.training import train
from support.decoders import model_of, run_for
from support.eeg import save

pytestmark = pytest.mark.parametrize("name", [name for name in DECODERS if name != "clench"])

SECONDS = 100


def assert_beats_chance(decoder, recording):
    recording = recording.crop(0, SECONDS)
    predictions = list(decode(decoder, recording))
    for prediction in predictions:
        assert sum(prediction.probabilities.values()) == pytest.approx(1)
        assert prediction.command in {"", *prediction.probabilities} - {"rest"}
    quality = measure([(recording, predictions)], decoder.classes_, cued=decoder.cued)
    # Half way from chance to perfect.
    assert quality.get("accuracy", quality.get("auc")) >= (1 + quality.get("chance", 0.5)) / 2, quality


def average_referenced(recording):
    return replace(recording, samples=recording.samples - recording.samples.mean(axis=0))


def test_it_runs_through_train_and_decode(name, cli, tmp_path):
    model, unseen = tmp_path / "model", run_for(name, 2).crop(0, 30)
    trained = cli("train", name, save(run_for(name, 1), tmp_path / "a.fif"), "-o", model)
    assert trained.status == 0, trained.err
    assert "held out" in trained.out

    rows = list(csv.DictReader(cli("decode", model, save(unseen, tmp_path / "b.fif")).out.splitlines()))
    decoder = load_model(model).decoder
    if decoder.scores_flashes:
        assert list(rows[0]) == ["time", "target"]
        flashes = [marker.time for marker in unseen.markers if marker.is_flash]
        assert [float(row["time"]) for row in rows] == pytest.approx(flashes, abs=1e-4)
    else:
        assert list(rows[0]) == ["time", *decoder.classes_, "command"]
        assert len(rows) == 300


def test_a_saved_model_decodes_exactly_as_before(name, tmp_path):
    model_of(name).save(tmp_path / "model")
    unseen = run_for(name, 2).crop(0, 15)
    assert list(decode(load_model(tmp_path / "model").decoder, unseen)) == list(
        decode(model_of(name).decoder, unseen)
    )


@settings(max_examples=3)
@given(st.integers(2, 900))
def test_neither_chunk_size_nor_later_eeg_changes_a_prediction(name, size):
    decoder, unseen = model_of(name).decoder, run_for(name, 2).crop(0, 15)
    decoding = Decoding(decoder)
    decoding.mark(unseen.markers)
    early = [p for chunk in unseen.crop(0, 12).chunks(size) for p in decoding.push(chunk)]
    assert early == list(decode(decoder, unseen))[:120]


def test_it_decodes_another_run_at_another_rate(name):
    assert_beats_chance(model_of(name).decoder, run_for(name, 2, rate=200.0))


def test_it_trains_on_average_referenced_eeg_that_has_only_its_own_channels(name):
    channels = model_of(name).decoder.channels_
    seen, unseen = (average_referenced(run_for(name, seed).pick(channels)) for seed in (1, 2))
    assert_beats_chance(train(name, [seen], validate=False).decoder, unseen)


@pytest.mark.parametrize("fault", ["is flat", "is a copy"])
def test_a_bad_channel_is_named_and_left_out(name, fault, caplog):
    recording, used = run_for(name, 1), model_of(name).decoder.channels_
    good, bad = used[0], used[1]
    samples = recording.samples.copy()
    samples[recording.channels.index(bad)] = (
        7 if fault == "is flat" else samples[recording.channels.index(good)]
    )
    decoder = train(name, [replace(recording, samples=samples)], validate=False).decoder
    assert fault in caplog.text
    assert len({good, bad} & set(decoder.channels_)) == 1
    assert_beats_chance(decoder, run_for(name, 2))


def test_one_class_alone_is_refused(name):
    recording = run_for(name, 1)
    markers = tuple(m for m in recording.markers if m.name == "rest" or m.name.startswith("nontarget"))
    with pytest.raises(UserError, match=r"class|target|frequenc"):
        train(name, [replace(recording, markers=markers)])


def test_too_few_trials_are_refused_unless_nothing_is_learnt_from_them(name):
    short = run_for(name, 1).crop(0, 5.5 if "p300" in name else 30)
    if name == "dong-ssvep":
        assert_beats_chance(train(name, [short]).decoder, run_for(name, 2))
        return
    with pytest.raises(UserError, match=r"[Tt]oo few|at least"):
        train(name, [short])


def test_flat_eeg_gives_numbers_and_no_warning(name, recwarn):
    recording = run_for(name, 2).crop(0, 10)
    predictions = decode(model_of(name).decoder, replace(recording, samples=np.zeros_like(recording.samples)))
    assert all(np.isfinite(list(p.probabilities.values())).all() for p in predictions)
    assert not [warning for warning in recwarn if warning.category is RuntimeWarning]
