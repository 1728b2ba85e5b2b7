"""Each fault of a signal, from a file through `inspect`, `train` and `decode`."""

import csv
import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.decoders import DECODERS
from neurochair.decoders.streaming import decode
from neurochair.decoders.training import train
from support.decoders import model_of, run_for
from support.eeg import HAND_LABELS, imagery_file, save
from support.formats import eeg_stream, marker_stream, times, xdf

SITES = ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "T7")


@cache
def run(seed):
    return run_for("mi", seed).pick(SITES).crop(0, 100 if seed == 1 else 50)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("faults") / "mi.model"
    train("mi", [run(1)], validate=False).save(path)
    return path


def values(change):
    return lambda recording: replace(recording, samples=change(recording.samples, times(recording)))


def labels(change):
    return lambda recording: replace(recording, channels=tuple(map(change, recording.channels)))


def stuck(value, start, end, row=2):
    def change(samples, time):
        return np.where(
            (np.arange(len(samples)) == row)[:, None] & (start <= time) & (time < end), value, samples
        )

    return values(change)


def wandering(samples, time):
    return samples + 60_000 + 4000 * np.sin(time / 10 + np.arange(len(samples))[:, None])


def holed(samples, _):
    return np.where(np.random.default_rng(0).random(samples.shape) < 0.02, np.nan, samples)


# What must change nothing, and what `inspect` says of it.
HARMLESS = {
    "volts": (values(lambda samples, _: samples * 1e-6), "read as V"),
    "millivolts": (values(lambda samples, _: samples * 1e-3), "read as mV"),
    "nanovolts": (values(lambda samples, _: samples * 1e3), "read as nV"),
    "offset": (values(lambda samples, _: samples + 4000), ""),
    "wandering offset": (values(wandering), ""),
    "wandering in volts": (values(lambda *given: wandering(*given) * 1e-6), "read as V"),
    "dotted labels": (labels(lambda name: name.title().ljust(4, ".")), ""),
    "clinical labels": (labels(lambda name: f"EEG {name.replace('T7', 'T3').lower()}-REF"), ""),
    "another order": (lambda recording: recording.pick(SITES[::-1]), ""),
    "an unused channel dead": (stuck(0, 0, np.inf, row=7), "no signal on T7"),
}
# What may cost some commands, but must give no false one.
HARMFUL = {
    "railed": (stuck(187_500, 10.03, 15.05), "flat, railed or missing for a second or more on C3"),
    "flat": (stuck(0, 10.03, 15.05), "flat, railed or missing for a second or more on C3"),
    "2 % missing": (values(holed), "lacks"),
    "a dozen dropped": (
        values(lambda samples, t: np.where(abs(t - 10.022) < 0.024, np.nan, samples)),
        "lost 12",
    ),
    "another rate": (lambda recording: recording.resampled(500), ""),
}
FAULTS = HARMLESS | HARMFUL


def write(path, recording, **changed):
    """As XDF, which can hold every fault. A sample that is missing on all channels is dropped."""
    kept = np.isfinite(recording.samples).any(axis=0)
    eeg = eeg_stream(
        recording, values=recording.samples.T[kept], stamps=times(recording, 5000)[kept], **changed
    )
    path.write_bytes(xdf(eeg, marker_stream(recording.markers)))
    return path


def commands(result):
    assert result.status == 0, result.err
    return [
        (float(row["time"]), row["command"])
        for row in csv.DictReader(result.out.splitlines())
        if row["command"]
    ]


def assert_right(given, recording, after=0):
    """Each trial from `after` on has its command, and there is no other."""
    trials = recording.trials(["left", "right"])
    answered = [next((t for t in trials if 0 < time - t.time < t.duration + 1), None) for time, _ in given]
    assert [trial and trial.name for trial in answered] == [name for _, name in given]
    assert {t for t in trials if after < t.time < recording.seconds - 3} <= set(answered)


@pytest.mark.parametrize("fault", FAULTS)
def test_inspect_says_what_is_wrong(cli, tmp_path, fault):
    change, words = FAULTS[fault]
    clean, faulty = (
        json.loads(cli("inspect", write(tmp_path / "a.xdf", recording), "--json").out.splitlines()[-1])
        for recording in (run(2), change(run(2)))
    )
    assert (sorted(faulty["channels"]), faulty["markers"]) == (sorted(SITES), clean["markers"])
    assert faulty["seconds"] == clean["seconds"]
    assert faulty["median_sd_uv"] == pytest.approx(clean["median_sd_uv"], rel=0.1)
    assert words in faulty["warnings"][0] if words else not faulty["warnings"]


@pytest.mark.parametrize("fault", HARMLESS)
def test_decoding_is_unchanged(cli, tmp_path, model, fault):
    clean, faulty = (
        commands(cli("decode", model, write(tmp_path / "a.xdf", recording)))
        for recording in (run(2), HARMLESS[fault][0](run(2)))
    )
    assert_right(clean, run(2), after=3)
    assert faulty == clean


@pytest.mark.parametrize("fault", HARMFUL)
def test_decoding_recovers_with_no_false_command(cli, tmp_path, model, fault):
    file = write(tmp_path / "a.xdf", HARMFUL[fault][0](run(2)))
    assert_right(commands(cli("decode", model, file)), run(2), after=18)


@pytest.mark.parametrize("fault", [*HARMFUL, "wandering in volts", "clinical labels"])
def test_a_model_that_learnt_from_faulty_eeg_decodes_clean_eeg(cli, tmp_path, fault):
    change = FAULTS[fault][0]
    assert cli("train", "mi", write(tmp_path / "a.xdf", change(run(1))), "-o", tmp_path / "m").status == 0
    assert_right(commands(cli("decode", tmp_path / "m", write(tmp_path / "b.xdf", run(2)))), run(2), after=3)


def test_a_channel_that_is_dead_in_training_is_left_out():
    dead, without = stuck(187_500, 0, np.inf)(run(1)), run(1).pick([site for site in SITES if site != "C3"])
    given, expected = (
        [p.command for p in decode(train("mi", [r], validate=False).decoder, run(2))] for r in (dead, without)
    )
    assert given == expected
    assert set(given) == {"", "left", "right"}


@pytest.mark.parametrize("value", [0, 187_500, np.nan])
def test_a_channel_that_dies_for_good_ends_the_commands_and_is_named(cli, tmp_path, model, value):
    result = cli("decode", model, write(tmp_path / "a.xdf", stuck(value, 20, np.inf)(run(2))))
    assert 10 < commands(result)[-1][0] < 20
    assert "gives no commands" in result.err
    assert "ignore: [C3]" in result.err


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        ([""] * 8, "lacks the channels"),
        (["x y"] * 8, "lacks the channels"),
        ([*SITES[:7], "c3"], "more than one"),
    ],
    ids=["missing", "nonsense", "doubled"],
)
def test_labels_that_do_not_tell_are_refused_until_a_hint_does(cli, tmp_path, model, names, cause):
    file = write(tmp_path / "a.xdf", run(2), labels=names)
    refused = cli("decode", model, file)
    assert (refused.status, cause in refused.err, "channels: [" in refused.err) == (2, True, True)
    (tmp_path / "a.xdf.yaml").write_text(f"channels: [{', '.join(SITES)}]")
    assert_right(commands(cli("decode", model, file)), run(2), after=3)


def test_a_wrong_rate_is_put_right_by_stamps_and_without_them_is_told_by_the_mains(cli, tmp_path, model):
    true = run(2).resampled(200)
    assert_right(commands(cli("decode", model, write(tmp_path / "a.xdf", true, rate=256))), true, after=3)
    file = save(replace(true, rate=256, markers=()), tmp_path / "a.fif")
    assert "write 'rate: 200'" in cli("inspect", file).err
    (tmp_path / "a.fif.yaml").write_text("rate: 200")
    assert_right(commands(cli("decode", model, file)), true, after=3)


@pytest.mark.parametrize("name", DECODERS)
def test_every_decoder_is_silent_while_a_channel_is_railed_and_sound_afterwards(name):
    decoder, recording = model_of(name).decoder, run_for("mi" if name == "clench" else name, 2).crop(0, 40)
    row = recording.channels.index(decoder.channels_among(recording.channels)[0])
    clean, faulty = (
        list(decode(decoder, r)) for r in (recording, stuck(187_500, 5.03, 8.05, row)(recording))
    )
    assert not any(p.command for p in faulty[50:100])
    assert {p.command for p in faulty[250:]} == {p.command for p in clean[250:]}
    assert np.mean([p.command != q.command for p, q in zip(faulty[250:], clean[250:], strict=True)]) < 0.05


def test_real_imagery_with_values_missing_decodes_as_it_does_whole(eeg_root):
    first, second, unseen = (read_recording(imagery_file(eeg_root, 7, n), HAND_LABELS) for n in (4, 8, 12))
    decoder = train("mi", [first, second], validate=False).decoder
    whole, faulty = (
        np.array([list(p.probabilities.values()) for p in decode(decoder, recording)])
        for recording in (unseen, values(holed)(unseen))
    )
    assert (whole.argmax(axis=1) == faulty.argmax(axis=1)).mean() > 0.97


def test_a_label_stays_text_in_a_spreadsheet(cli, tmp_path):
    model_of("p300").save(tmp_path / "m")
    rules = [f"--label={kind}/{s}={kind}/+cmd,{s}" for kind in ("target", "nontarget") for s in "abcde"]
    file = save(run_for("p300", 2).crop(0, 40), tmp_path / "a.fif")
    given = commands(cli("decode", tmp_path / "m", file, "--commands", *rules))
    assert {name[:-1] for _, name in given} == {"'+cmd,"}
