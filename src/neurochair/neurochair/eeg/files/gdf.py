"""GDF 1 and 2. MNE reads the samples; the header is read here too, for its sizes and its units."""

from pathlib import Path

import mne
import numpy as np

from neurochair.eeg import limits
from neurochair.eeg.columns import Column
from neurochair.eeg.files.mne_formats import guarded, load, renamed
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.hints import FileHints, Origin

_PART = 256  # bytes of the fixed header, and of each signal's
_VOLTAGES = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}  # codes of ISO 11073
_NO_UNIT = {0, 512}
_MNE_UNITS = {4274: 1e3, 4275: 1e6}  # it takes any other for volts


def read(path: Path, _hints: FileHints, origin: Origin) -> RawFile:
    with guarded(origin), renamed(path, "recording.gdf") as link, path.open("rb") as file:
        fixed = file.read(_PART)
        first_version = float(fixed[4:8]) < 1.9
        count = int.from_bytes(fixed[252 : 256 if first_version else 254], "little")
        limits.check_channels(count, origin.name)
        signals = file.read(_PART * count)
        sizes = np.frombuffer(signals, "<u4", count, 216 * count)
        claimed = int.from_bytes(fixed[236:244], "little", signed=True) * int(sizes.sum(dtype=np.int64))
        if not 0 < claimed <= path.stat().st_size:
            raise ValueError(f"its header claims {claimed:,} values, which it does not hold")

        labels, units = _texts(signals, count, 0, 16), _texts(signals, count, 96, 8 if first_version else 6)
        if first_version:
            stated = [
                (Column(label, u), 1e6 if u[:2] == "uV" else 1.0)
                for label, u in zip(labels, units, strict=True)
            ]
        else:
            codes = np.frombuffer(signals, "<u2", count, 102 * count).tolist()
            stated = list(map(_coded, labels, units, codes))
        return load(mne.io.read_raw_gdf(link, stim_channel=None), "GDF", origin, stated)


def _texts(signals: bytes, count: int, offset: int, width: int) -> list[str]:
    fields = np.frombuffer(signals, f"S{width}", count, offset * count)
    return [field.decode("latin-1").partition("\0")[0].strip() for field in fields]


def _coded(label: str, unit: str, code: int) -> tuple[Column, float]:
    kind = "" if code in _VOLTAGES or code in _NO_UNIT else "other"
    return Column(label, _VOLTAGES.get(code, unit), kind), _MNE_UNITS.get(code, 1.0)
