"""An `mne.io.Raw` in memory, put through the same repairs and checks as a file."""

from collections.abc import Mapping, Sequence
from typing import Any

import mne

from neurochair.core.errors import UserError
from neurochair.eeg.files import interpret, mne_formats
from neurochair.eeg.hints import FileHints, Origin
from neurochair.eeg.signal import Recording


class _RawOrigin(Origin):
    def fix(self, key: str, example: str | Sequence[str]) -> str:
        return f"read it with Recording.from_mne(raw, {key}={example!r})"


def read_raw(raw: object, hints: Mapping[str, Any]) -> Recording:
    if not isinstance(raw, mne.io.BaseRaw):
        raise UserError(f"Expected an mne.io.Raw, not {type(raw).__name__}. Give the continuous EEG.")
    origin = _RawOrigin(str(next(filter(None, raw.filenames), "The MNE Raw")))
    read = mne_formats.guarded(origin)(lambda: mne_formats.load(raw, "MNE", origin))
    return interpret(read, FileHints.parse(hints, "from_mne"), origin)
