"""The formats that MNE reads. It reads the header first, so that limits hold before any sample is loaded."""

import logging
import re
import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import mne
import numpy as np
import scipy

from neurochair.core.errors import UserError
from neurochair.eeg import limits
from neurochair.eeg.channels import listing
from neurochair.eeg.columns import Column
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.hints import FileHints, Origin
from neurochair.eeg.markers import Marker

_NAMES = {".fif": "FIF", ".gz": "FIF", ".set": "EEGLAB"}
_BLOCK = 2**22  # values that are read at once, since MNE's own take twice the room of ours


def read(path: Path, _hints: FileHints, origin: Origin) -> RawFile:
    if path.suffix.lower() == ".fdt":
        path = path.with_suffix(".set")
    with guarded(origin):
        name = _NAMES.get(path.suffix.lower(), path.suffix[1:].upper())
        if name == "EEGLAB":
            _check_eeglab(path, origin)
        return load(mne.io.read_raw(path), name, origin)


def _check_eeglab(path: Path, origin: Origin) -> None:
    """MNE would make up a name for each channel claimed and, before 1.13, a time for each sample."""
    with suppress(NotImplementedError):  # MATLAB 7.3, which is left to MNE
        header = scipy.io.loadmat(path, variable_names=["nbchan", "pnts", "EEG"], simplify_cells=True)
        count, length = (int(header.get("EEG", header).get(key, 0)) for key in ("nbchan", "pnts"))
        limits.check_shape(count, length, origin.name)


def load(
    raw: Any, format_name: str, origin: Origin, stated: Sequence[tuple[Column, float]] | None = None
) -> RawFile:
    """`stated` gives each column as the file has it, with the factor that undoes MNE's change of unit."""
    count, length = len(raw.ch_names), int(raw.n_times)
    limits.check_shape(count, length, origin.name)
    columns, factors = zip(*(stated or _columns(raw)), strict=True)
    values, step = np.empty((count, length), np.float32), _BLOCK // count
    for first in range(0, length, step):
        block = raw.get_data(start=first, stop=min(first + step, length))
        values[:, first : first + step] = block * np.array(factors)[:, None]
    if bad := raw.info["bads"]:
        origin.warn(f"marks {listing(bad)} as bad. To leave that out, {origin.fix('ignore', bad)}.")
    annotated = markers(raw.annotations, raw.first_time)
    return RawFile(format_name, columns, values, float(raw.info["sfreq"]), markers=annotated)


def markers(annotations: Any, origin: float = 0.0) -> list[Marker]:
    notes = zip(annotations.onset, annotations.description, annotations.duration, strict=True)
    return [
        Marker(
            float(onset - origin), str(name).strip().removeprefix("Comment/"), float(np.nan_to_num(duration))
        )
        for onset, name, duration in notes
        if np.isfinite(onset)
    ]


def _columns(raw: Any) -> Iterator[tuple[Column, float]]:
    kinds = raw.get_channel_types()
    for label, kind in zip(raw.ch_names, kinds, strict=True):
        numbered = re.fullmatch(r"(.*)-\d", label)  # as MNE tells equal labels apart
        doubled = numbered and {f"{numbered[1]}-0", f"{numbered[1]}-1"} <= set(raw.ch_names)
        own = numbered[1] if numbered and doubled else label
        if kind == "eeg" or (kind == "misc" and "eeg" not in kinds):
            yield Column(own, "µV"), 1e6
        else:
            yield Column(own, kind="stim" if kind == "stim" else "other"), 1.0


@contextmanager
def guarded(origin: Origin) -> Iterator[None]:
    """Keep MNE off stdout, where our results go, and turn its errors and its graver warnings into ours."""
    logger = logging.getLogger("mne")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings(record=True) as heard, mne.use_log_level("WARNING"):
            warnings.simplefilter("always")
            yield
    except UserError:
        raise
    except Exception as error:  # noqa: BLE001 - MNE raises every kind of error for a damaged file
        raise unreadable(origin, str(error) or type(error).__name__) from None
    finally:
        logger.disabled = was_disabled
    for doubt in {str(warning.message) for warning in heard}:
        if omitted := re.match(r"Omitted (\d+) annotation", doubt):
            origin.warn(f"has {omitted[1]} markers before or after its EEG, which are left out.")
        elif doubt.startswith("Invalid tag with only"):
            origin.warn("is cut short; using what it holds.")
        elif re.match("(Scaling factor|Physical range) .*not .*defined", doubt):
            origin.warn("has channels whose header gives no range, so their size in µV is unknown.")


def unreadable(origin: Origin, cause: str) -> UserError:
    cause = "".join(filter(str.isprintable, cause.strip().partition("\n")[0].rstrip(".:")))[:200]
    if "pymatreader" in cause or "v7.3" in cause:
        return origin.refusal("is a MATLAB 7.3 file. Save it as version 7, or run: pip install pymatreader")
    if "number of trials" in cause:
        return origin.refusal("is cut into epochs. Give the continuous recording.")
    return origin.refusal(
        f"cannot be read as EEG ({cause}). "
        "Give a whole EDF, BDF, GDF, BrainVision, FIF, EEGLAB or XDF file, or a table of samples as text."
    )


@contextmanager
def renamed(path: Path, name: str) -> Iterator[Path]:
    """The file under another name, in a folder of its own. MNE goes by names, not by contents."""
    with tempfile.TemporaryDirectory() as folder:
        (link := Path(folder, name)).symlink_to(path.resolve())
        yield link
