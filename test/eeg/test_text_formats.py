"""Tables of samples, as amplifiers' programs write them and as spreadsheets save them again."""

import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from neurochair.bags.reading import read_recording
from neurochair.core.errors import UserError
from support.formats import SITES, UNIX, assert_same, clean, electrodes, plain_table, table, times, trigger

ROWS = np.arange(3000)
NOISE = np.random.default_rng(0).normal(0, 1, (8, 3000))
# Over Bluetooth, rows are stamped as they arrive: a few at a time, and a little late.
ARRIVALS = UNIX + (ROWS // 10 * 10 + 9) / 250 + NOISE[0, ROWS // 10] ** 2 / 1000


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", hints="", name="à b.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        (tmp_path / f"{name}.yaml").write_text(hints)
        return read_recording(tmp_path / name)

    return read


def continental(text):
    return text.replace(",", ";").replace(".", ",")


SAVINGS = {
    "as written": str,
    "semicolons and decimal commas": continental,
    "tabs and decimal commas": lambda text: continental(text).replace(";", "\t"),
    "quoted decimal commas": lambda text: re.sub(r"[^;\n]+", r'"\g<0>"', continental(text)).replace(";", ","),
    "spaces": lambda text: text.replace(",", "   "),
    "padded": lambda text: text.replace(",", " , "),
    "windows": lambda text: text.replace("\n", "\r\n"),
    "old mac": lambda text: text.replace("\n", "\r"),
    "empty rows": lambda text: "\n,,,,,\n" + text.replace("\n", "\n\n,,,,,\n", 900),
    "a title": lambda text: "Séance 3, 12 mars 2024,,,,\n\n" + text,
    "a title of numbers": lambda text: "Subject,3,Run,2,,\n" + text,
    "excel's hint": lambda text: "sep=;\n" + continental(text),
    "trailing commas": lambda text: text.replace("\n", ",\n"),
    "comments": lambda text: "# made by hand\n# " + text + "# end\n",
    "titles again": lambda text: text.replace("\n6,", f"\n{text.split()[0]}\n6,"),
    "units in titles": lambda text: re.sub(r"\b([CP][34z])\b", r"\1 (µV)", text),
    "a row of units": lambda text: text.replace("\n", "\ns,µV,µV,µV,µV,\n", 1),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_a_table_however_it_is_laid_out(read, saving):
    assert_same(recording := read(SAVINGS[saving](plain_table())))
    assert not recording.warnings


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "latin-1", "utf-32"])
def test_a_table_in_any_encoding(read, encoding):
    assert_same(read("Séance\n" + SAVINGS["units in titles"](plain_table()), encoding))


@pytest.mark.parametrize("line", [1, 500])
@pytest.mark.parametrize("error", ["#DIV/0!", "#NAME?", "#N/A", "#####"])
def test_a_spreadsheets_error_at_the_start_of_a_row_makes_no_comment_of_it(read, error, line):
    lines = plain_table().split("\n")
    lines[line] = f"{error},{lines[line].partition(',')[2]}"
    assert_same(read("\n".join(lines)))


def clock(stamps, style):
    return [datetime.fromtimestamp(stamp, UTC).strftime(style)[:-3] for stamp in stamps]


@pytest.mark.parametrize(
    "stamps",
    [
        ROWS * 4,
        times(clean(), UNIX),
        times(clean(), UNIX) * 1000,
        ARRIVALS,
        times(clean()).round(2),
        clock(times(clean(), UNIX), "%Y-%m-%d %H:%M:%S.%f"),
        clock(times(clean(), 86_395), "%H:%M:%S.%f"),
    ],
    ids=["ms", "unix", "unix ms", "arrival", "rounded", "dates", "over midnight"],
)
def test_the_rate_is_found_from_times_of_any_kind(read, stamps):
    assert_same(read(plain_table(time=stamps)))


def test_without_times_the_rate_must_be_stated(read):
    text = table({**electrodes(clean()), "marker": trigger(clean())})
    with pytest.raises(UserError, match=r"states no rate.*write 'rate: 250' in .*à b\.csv\.yaml"):
        read(text)
    assert_same(read(text, hints="rate: 250"))
    assert_same(read("Sampling rate: 250 Hz\n" + text))


def test_markers_may_be_words(read):
    words = [{0: "", 1: "left", 2: "=1+1"}[code] for code in trigger(clean(), 3)]
    assert [(m.time, m.name) for m in read(plain_table(marker=words)).markers] == [
        (1.0, "left"),
        (4.5, "=1+1"),
        (9.2, "left"),
    ]


@pytest.mark.parametrize("titles", [("Counter", "AccX", "Gyro Y", "Battery"), ("n", "ax (g)", "EOG", "Temp")])
def test_other_columns_among_the_electrodes_are_left_out(read, titles):
    others = dict(zip(titles, [ROWS % 256, *NOISE[:3]], strict=True))
    columns = {"time": times(clean()), **electrodes(clean()), **others, "marker": trigger(clean())}
    order = [titles[0], "C3", titles[1], "Cz", "time", "marker", "C4", *titles[2:], "Pz"]
    assert_same(recording := read(table({title: columns[title] for title in order})))
    assert not recording.warnings


def test_columns_without_titles_are_told_by_their_values_and_named_by_a_hint(read):
    columns = {"n": ROWS, "time": times(clean()), **electrodes(clean()), "marker": trigger(clean())}
    recording = read(table(columns, titled=False))
    assert_same(recording, replace(clean(), channels=("Ch1", "Ch2", "Ch3", "Ch4")))
    assert "name all 4 electrodes: write 'channels: [" in recording.warnings[0]
    assert_same(read(table(columns, titled=False), hints="channels: [c3, cz, c4, pz]"))


def test_a_broken_row_keeps_its_place_and_none_of_its_values(read):
    lines = plain_table().splitlines()
    lines[501] = ",".join(lines[501].split(",")[:3])
    samples = clean().samples.copy()
    samples[:, 500] = np.nan
    assert_same(read("\n".join(lines) + "\n12.0,3"), replace(clean(), samples=samples))


def cyton(rows=ROWS):
    """Eight electrodes with their offsets, and the recording that they should give."""
    samples = np.vstack([clean().samples, clean().samples[::-1] * 1.5]) + np.linspace(-6e4, 6e4, 8)[:, None]
    columns = {"Sample Index": ROWS % 256, **{f"EXG Channel {n}": samples[n].round(2) for n in range(8)}}
    columns |= {f"Accel Channel {n}": (NOISE[n] * (ROWS % 10 == 0)).round(3) for n in range(3)}
    expected = replace(clean(), samples=samples, channels=tuple(columns)[1:9], markers=())
    return {title: values[rows] for title, values in columns.items()}, expected


OPENBCI = "%OpenBCI Raw EEG Data\n%Number of channels = 8\n%Sample Rate = 250.0 Hz\n"
TIME_OF_DAY = clock(ARRIVALS, "%H:%M:%S.%f")


@pytest.mark.parametrize(
    "ending",
    [{}, {"time": TIME_OF_DAY}, {"time": TIME_OF_DAY, "unix": (ARRIVALS * 1000).round()}],
    ids=["version 1", "version 3", "version 4"],
)
@pytest.mark.parametrize("commas", [False, True])
def test_openbci_before_it_had_titles(read, ending, commas):
    columns, expected = cyton()
    above = OPENBCI if len(ending) == 2 else OPENBCI.replace("Number of channels = 8", "")
    above += "%First Column = SampleIndex\n%Other Columns = EEG data in microvolts followed by Accel Data\n"
    body = table(columns | ending, ", ", titled=False)
    assert_same(
        read(above + (re.sub(r"(?<!:\d\d)\.", ",", body) if commas else body), name="a.txt"), expected
    )


@pytest.mark.parametrize("marked", [False, True], ids=["version 5", "version 6"])
@pytest.mark.parametrize("lost", [0, 12])
def test_openbci_with_titles(read, marked, lost):
    rows = np.delete(ROWS, slice(760, 760 + lost))
    columns, expected = cyton(rows)
    columns |= {"Other": rows * 0 + 192, "Analog Channel 0": rows * 0, "Timestamp": ARRIVALS[rows]}
    columns |= {"Marker Channel": trigger(clean())[rows]} if marked else {}
    columns |= {"Timestamp (Formatted)": clock(ARRIVALS[rows], "%Y-%m-%d %H:%M:%S.%f")}
    expected.samples[:, 760 : 760 + lost] = np.nan
    recording = read(OPENBCI + "%Board = OpenBCI_GUI$BoardCytonSerial\n" + table(columns, ", "), name="a.txt")
    assert_same(recording, replace(expected, markers=clean().markers if marked else ()))


@pytest.mark.parametrize(("delimiter", "marked"), [("\t", True), (",", True), (",", False)])
def test_brainflow_knows_a_board_by_its_width_and_rate(read, delimiter, marked):
    columns, expected = cyton()
    columns |= {f"other {n}": ROWS * 0 for n in range(10)} | {"time": ARRIVALS}
    columns |= {"marker": trigger(clean())} if marked else {}
    recording = read(table(columns, delimiter, titled=False))
    assert_same(recording, replace(expected, markers=clean().markers if marked else ()))
    assert recording.format == "BrainFlow, Cyton"


@pytest.mark.parametrize("marker", ["Marker0", "Marker", ""])
@pytest.mark.parametrize("indexed", [False, True])
def test_muse_lsl(read, marker, indexed):
    muse = replace(clean(), channels=("TP9", "AF7", "AF8", "TP10"), rate=256.0)
    columns = {"": ROWS} if indexed else {}
    columns |= {"timestamps": (times(muse, UNIX) + NOISE[0, ROWS // 12] / 200).round(3), **electrodes(muse)}
    columns |= {marker: trigger(muse)} if marker else {}
    recording = read(table(columns))
    assert_same(recording, replace(muse, markers=muse.markers if marker else ()))
    assert (recording.format, recording.warnings) == ("muse-lsl", ())


def test_a_folders_hints_serve_each_file_and_a_misspelt_one_is_refused(read, tmp_path):
    (tmp_path / "recordings.yaml").write_text("ignore: [cz]\nunit: mV")
    assert_same(read(plain_table(), hints="unit: uV"), clean().pick([s for s in SITES if s != "Cz"]))
    with pytest.raises(UserError, match="Did you mean 'channels'"):
        read(plain_table(), hints="chanels: [C3]")
