"""XDF, as LabRecorder writes it: the one stream of EEG, and the markers of the others."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from neurochair.eeg import limits
from neurochair.eeg.channels import listing
from neurochair.eeg.columns import Column
from neurochair.eeg.files.mne_formats import guarded
from neurochair.eeg.files.raw_file import RawFile
from neurochair.eeg.files.xdf_chunks import checked
from neurochair.eeg.hints import FileHints, Origin
from neurochair.eeg.markers import Marker
from neurochair.eeg.triggers import marker_name, onsets

Stream = dict[str, Any]


def read(path: Path, hints: FileHints, origin: Origin) -> RawFile:
    import pyxdf

    logging.getLogger("pyxdf").setLevel(logging.CRITICAL)  # it logs damage with a traceback
    with guarded(origin), checked(path, origin) as file:
        streams = [s for s in pyxdf.load_xdf(file, dejitter_timestamps=False)[0] if len(s["time_stamps"])]
        parts = _eeg_parts(streams, hints, origin)
        values = [part["time_series"] for part in parts]
        return RawFile(
            "XDF",
            _columns(parts[0]),
            (values[0] if len(values) == 1 else np.concatenate(values)).astype(np.float32, copy=False).T,
            _rate(parts[0]),
            np.concatenate([part["time_stamps"] for part in parts]),
            markers=_markers([s for s in streams if all(s is not part for part in parts)], hints, origin),
        )


def _field(node: Any, *path: str) -> Any:
    for key in path:
        node = (node.get(key) or [None])[0] if isinstance(node, dict) else None
    return node or ""


def _name(stream: Stream) -> str:
    return str(_field(stream["info"], "name"))


def _rate(stream: Stream) -> float:
    return float(_field(stream["info"], "nominal_srate") or 0)


def _is_text(stream: Stream) -> bool:
    return bool(_field(stream["info"], "channel_format") == "string")


def _eeg_parts(streams: list[Stream], hints: FileHints, origin: Origin) -> list[Stream]:
    """The stream of EEG. One that was restarted is there several times."""
    numeric = [stream for stream in streams if not _is_text(stream)]
    if hints.stream:
        chosen = [stream for stream in numeric if _name(stream) == hints.stream]
    else:
        chosen = [s for s in numeric if str(_field(s["info"], "type")).upper() in {"EEG", "EXG"}]
        chosen = chosen or [s for s in numeric if any(column.is_site for column in _columns(s))]
        chosen = chosen or [s for s in numeric if _rate(s) >= 10 * limits.LOWEST_RATE]
    names = sorted({_name(stream) for stream in chosen})
    if not chosen:
        raise origin.refusal(
            f"has no stream of EEG{f' named {hints.stream!r}' if hints.stream else ''}. "
            f"Those with samples are: {listing([repr(_name(s)) for s in streams]) or 'none'}. "
            f"If one is EEG, {origin.fix('stream', 'NAME')}."
        )
    if len(names) > 1:
        raise origin.refusal(
            f"has several streams of EEG: {listing(names)}. To choose, {origin.fix('stream', names[0])}."
        )
    chosen.sort(key=lambda stream: stream["time_stamps"][0])
    ends = [stream["time_stamps"][-1] for stream in chosen]
    for end, later in zip(ends, chosen[1:], strict=False):
        if later["time_stamps"][0] < end or _columns(later) != _columns(chosen[0]):
            raise origin.refusal(
                f"has two different streams named {names[0]!r}. Record them under two names."
            )
    return chosen


def _columns(stream: Stream) -> list[Column]:
    count, channels = stream["time_series"].shape[1], _field(stream["info"], "desc", "channels")
    described = channels.get("channel", []) if isinstance(channels, dict) else []
    if len(described) != count:  # which of them is missing cannot be known
        return [Column("")] * count
    return [
        Column(str(_field(c, "label") or _field(c, "name")), str(_field(c, "unit")), str(_field(c, "type")))
        for c in described
    ]


def _markers(streams: list[Stream], hints: FileHints, origin: Origin) -> list[Marker]:
    if hints.marker_stream:
        chosen = [stream for stream in streams if _name(stream) == hints.marker_stream]
        if not chosen:
            names = listing([repr(_name(stream)) for stream in streams]) or "no other"
            raise origin.refusal(f"has no markers in a stream named {hints.marker_stream!r}. It has {names}.")
    else:
        chosen = [stream for stream in streams if _is_text(stream) or _may_be_codes(stream)]
    return [marker for stream in chosen for marker in _markers_of(stream)]


def _may_be_codes(stream: Stream) -> bool:
    lone_and_irregular = stream["time_series"].shape[1] == 1 and not _rate(stream)
    return lone_and_irregular or "marker" in str(_field(stream["info"], "type")).lower()


def _markers_of(stream: Stream) -> list[Marker]:
    stamps, samples = stream["time_stamps"], stream["time_series"]
    if _rate(stream) and not _is_text(stream):  # it repeats its code, and sends zeros between codes
        rows = onsets(np.nan_to_num(samples[:, 0].astype(float)), before=0.0)
        stamps, samples = stamps[rows], samples[rows]
    return [
        Marker(float(stamp), name)
        for stamp, sample in zip(stamps, samples, strict=True)
        if (name := marker_name(sample[0])) and np.isfinite(stamp)
    ]
