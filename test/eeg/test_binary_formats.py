"""Each format, and each of its dialects, must give the recording that was written."""

from dataclasses import replace

import edfio
import mne
import numpy as np
import pybv
import pytest
import scipy
from eeglabio.raw import export_set

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from neurochair.eeg.markers import Marker
from support.eeg import save
from support.formats import CUES, SITES, assert_same, clean, gdf, trigger

NOTES = [edfio.EdfAnnotation(marker.time, None, marker.name) for marker in CUES]


def signals(size=1.0, unit="uV", kind=edfio.EdfSignal):
    return [
        kind(row.astype(float) * size, 250, label=f"EEG {name}-REF", physical_dimension=unit)
        for name, row in zip(SITES, clean().samples, strict=True)
    ]


def status(codes, label="Status", rate=250, kind=edfio.EdfSignal, top=2**15):
    return kind(codes, rate, label=label, physical_range=(-top, top - 1), digital_range=(-top, top - 1))


@pytest.mark.parametrize(
    ("size", "unit", "doubted"),
    [
        (1, "uV", False),
        (1e-3, "mV", False),
        (1e3, "nV", False),
        (1, "", False),
        (1e-3, "", True),
        (1, "mV", True),
        (1, "V", True),
        (1e-3, "uV", True),
        (1e3, "uV", True),
    ],
)
def test_edf_in_any_unit_stated_or_not_rightly_or_wrongly(tmp_path, size, unit, doubted):
    edfio.Edf(signals(size, unit), annotations=NOTES).write(tmp_path / "a.edf")
    read = read_recording(tmp_path / "a.edf")
    assert_same(read)
    assert ["Its values are read as" in warning for warning in read.warnings] == [True] * doubted


@pytest.mark.parametrize("micro", ["µV".encode("latin-1"), "µV".encode(), "μV".encode(), b"uv"])
def test_edf_with_each_spelling_of_microvolts(tmp_path, micro):
    content = edfio.Edf(signals(), annotations=NOTES).to_bytes()
    (tmp_path / "a.edf").write_bytes(content.replace(b"uV      ", micro.ljust(8)))
    assert_same(read := read_recording(tmp_path / "a.edf"))
    assert not read.warnings


@pytest.mark.parametrize("label", ["Status", "TRIGGER", "Marker", "STI 014"])
def test_edf_from_before_annotations_with_a_trigger_channel(tmp_path, label):
    edfio.Edf([*signals(), status(trigger(clean(), 10), label)]).write(tmp_path / "A.REC")
    assert_same(read_recording(tmp_path / "A.REC"))


def test_edf_with_other_sensors_at_other_rates(tmp_path):
    noise = np.random.default_rng(0).normal
    others = [
        edfio.EdfSignal(noise(size=12 * 1000), 1000, label="Microphone", physical_dimension="Pa"),
        edfio.EdfSignal(noise(size=12 * 500), 500, label="ECG", physical_dimension="mV"),
        edfio.EdfSignal(noise(size=12 * 25), 25, label="X", physical_dimension="g"),
        status(trigger(clean(), 5)[::5], "Trigger", 50),
    ]
    edfio.Edf([*others[:2], *signals(), *others[2:]]).write(tmp_path / "a.edf")
    assert_same(read_recording(tmp_path / "a.edf"))


def test_bdf_whose_status_holds_biosemis_flags_too(tmp_path):
    flags = np.where(np.arange(3000) < 700, 0x110000, 0x100000) - 2**23 + 0xFF00
    codes = status(trigger(clean(), 3) + flags, kind=edfio.BdfSignal, top=2**23)
    edfio.Bdf([*signals(kind=edfio.BdfSignal), codes]).write(tmp_path / "a.bdf")
    assert_same(read_recording(tmp_path / "a.bdf"))


def test_bdf_with_annotations_under_edfs_suffix(tmp_path):
    edfio.Bdf(signals(kind=edfio.BdfSignal), annotations=NOTES).write(tmp_path / "a.edf")
    assert_same(read_recording(tmp_path / "a.edf"))


def test_edf_with_a_pause_keeps_what_follows_in_time(tmp_path):
    content = edfio.Edf(signals(), annotations=NOTES).to_bytes().replace(b"EDF+C", b"EDF+D")
    header, size = 6 * 256, (len(content) - 6 * 256) // 12
    content = content[: header + 6 * size] + content[header + 8 * size :]
    (tmp_path / "a.edf").write_bytes(content[:236] + b"10      " + content[244:])
    samples = clean().samples.copy()
    samples[:, 1500:2000] = np.nan
    assert_same(read_recording(tmp_path / "a.edf"), replace(clean(), samples=samples))


@pytest.mark.parametrize("records", [b"-1", b"12", b"99999999"])
def test_edf_whose_recorder_crashed_gives_what_it_holds(tmp_path, records):
    content = edfio.Edf(signals(), annotations=NOTES).to_bytes()
    (tmp_path / "a.edf").write_bytes(content[:236] + records.ljust(8) + content[244:-100])
    assert_same(read_recording(tmp_path / "a.edf"), clean().crop(0, 11))


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_edf_annotations_with_accents(tmp_path, encoding):
    content = edfio.Edf(signals(), annotations=[edfio.EdfAnnotation(1, 2, "Füße")]).to_bytes()
    written = "Füße\x14".encode()
    (tmp_path / "a.edf").write_bytes(content.replace(written, "Füße\x14".encode(encoding).ljust(7, b"\0")))
    assert read_recording(tmp_path / "a.edf").markers == (Marker(1, "Füße", 2),)


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("unit", ["uV", "mV", "V"])
def test_gdf(tmp_path, version, unit):
    (tmp_path / "a.gdf").write_bytes(gdf(clean(), version, unit))
    assert_same(read := read_recording(tmp_path / "a.gdf"))
    assert not read.warnings


def brainvision(folder, **options):
    pybv.write_brainvision(
        data=clean().samples.astype(float) * 1e-6,
        sfreq=250,
        ch_names=list(SITES),
        fname_base="a",
        folder_out=folder,
        events=np.array([[round(m.time * 250), int(m.name)] for m in CUES]),
        **options,
    )
    return folder / "a.vhdr"


def read_brainvision(path):
    return read_recording(path, ["Stimulus/S 1=1", "Stimulus/S  2=2"])


def edit(path, old, new, encoding="utf-8"):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding, newline="\r\n")


@pytest.mark.filterwarnings("ignore:Encountered unsupported voltage units")
@pytest.mark.parametrize(
    "options", [{}, {"fmt": "binary_int16", "resolution": 0.05}, {"unit": "mV"}, {"unit": "V"}], ids=str
)
@pytest.mark.parametrize("suffix", [".vhdr", ".eeg", ".vmrk"])
def test_brainvision_by_any_of_its_files(tmp_path, options, suffix):
    assert_same(read := read_brainvision(brainvision(tmp_path, **options).with_suffix(suffix)))
    assert not read.warnings


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("Codepage=UTF-8\n", "", "latin-1"),
        ("UTF-8", "ANSI", "cp1252"),
        ("UTF-8", "UTF-8", "utf-8-sig"),
        ("UTF-8", "UTF-8", "utf-16"),
        ("Version 1.0", "Version 2.0", "utf-8"),
        (",µV", "", "utf-8"),
        ("=a.", "=C:\\Vision\\Raw Files\\a.", "utf-8"),
        ("=a.", "=$b.", "utf-8"),
        ("=a.", "=before it was renamed.", "utf-8"),
    ],
)
def test_brainvision_headers_old_new_and_saved_again(tmp_path, old, new, encoding):
    edit(header := brainvision(tmp_path), old, new, encoding)
    assert_same(read := read_brainvision(header))
    assert not read.warnings


def test_brainvision_with_one_channel_after_another(tmp_path):
    edit(header := brainvision(tmp_path), "=MULTIPLEXED", "=VECTORIZED")
    (clean().samples * 10).tofile(tmp_path / "a.eeg")
    assert_same(read_brainvision(header))


@pytest.mark.parametrize("mark", [".", ","])
def test_brainvision_as_text(tmp_path, mark):
    edit(header := brainvision(tmp_path), "=BINARY", "=ASCII")
    infos = f"[ASCII Infos]\nDecimalSymbol={mark}\nSkipLines=1\nSkipColumns=0"
    edit(header, "[Binary Infos]\nBinaryFormat=IEEE_FLOAT_32", infos)
    rows = (" ".join(f"{10 * value:.2f}" for value in row) for row in clean().samples.T)
    (tmp_path / "a.eeg").write_text("\n".join([" ".join(SITES), *rows, ""]).replace(".", mark))
    assert_same(read_brainvision(header))


def test_brainvision_names_the_file_that_it_lacks(tmp_path):
    header = brainvision(tmp_path)
    (tmp_path / "a.vmrk").unlink()
    assert "lacks its markers, 'a.vmrk'" in read_recording(header).warnings[0]
    (tmp_path / "a.eeg").unlink()
    with pytest.raises(UserError, match=r"needs its samples, 'a\.eeg'"):
        read_recording(header)


@pytest.mark.parametrize("name", ["a_raw.fif", "a.fif.gz", "A.FIF"])
def test_fif_that_was_cropped_and_has_a_stim_channel(tmp_path, name):
    info = mne.create_info([*SITES, "Fp1", "STI 014"], 250, ["eeg"] * 4 + ["eog", "stim"])
    values = np.vstack([clean().samples * 1e-6, clean().samples[0] * 1e-6, trigger(clean().crop(0, 12))])
    values[-1, 2000:] = 0
    raw = mne.io.RawArray(values, info, first_samp=777, verbose="error")
    raw.set_annotations(mne.Annotations([9.2], [0], ["1"]))
    raw.save(tmp_path / name.lower(), verbose="error")
    assert_same(read_recording((tmp_path / name.lower()).rename(tmp_path / name)))


def test_fif_whose_values_were_saved_in_microvolts(tmp_path):
    read = read_recording(save(replace(clean(), samples=clean().samples * 1e6), tmp_path / "a.fif"))
    assert_same(read)
    assert "Its values are read as" in read.warnings[0]


def eeglab(path):
    notes = [[m.name for m in CUES], np.array([m.time for m in CUES]), np.zeros(3)]
    export_set(str(path), clean().samples.astype(float) * 1e-6, 250, list(SITES), annotations=notes)
    return {key: value for key, value in scipy.io.loadmat(path).items() if not key.startswith("__")}


def test_eeglab(tmp_path):
    eeglab(tmp_path / "a.set")
    assert_same(read_recording(tmp_path / "a.set"))


@pytest.mark.parametrize("stated", ["a.fdt", "before it was renamed.fdt"])
@pytest.mark.parametrize("suffix", [".set", ".fdt"])
def test_eeglab_before_2021_with_its_samples_apart_and_numbers_for_events(tmp_path, stated, suffix):
    fields = eeglab(tmp_path / "a.set")
    events = np.rec.fromrecords([(int(m.name), m.time * 250 + 1) for m in CUES], names=["type", "latency"])
    scipy.io.savemat(tmp_path / "a.set", {"EEG": fields | {"data": stated, "event": events}})
    clean().samples.T.copy().tofile(tmp_path / "a.fdt")
    assert_same(read_recording(tmp_path / f"a{suffix}"))


def test_eeglab_in_epochs_is_refused(tmp_path):
    scipy.io.savemat(tmp_path / "a.set", eeglab(tmp_path / "a.set") | {"trials": 3})
    with pytest.raises(UserError, match="cut into epochs"):
        read_recording(tmp_path / "a.set")
