"""Takes the forms in which people give arguments to the API, and names their usual mistakes."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from neurochair.core.errors import UserError
from neurochair.eeg import limits, units
from neurochair.eeg.channels import standard_name
from neurochair.eeg.markers import Marker
from neurochair.eeg.signal import Recording

if TYPE_CHECKING:
    from mne.io import BaseRaw


PathLike: TypeAlias = str | os.PathLike[str]
#: Continuous EEG: a file or a bag, a `Recording`, or an `mne.io.Raw`.
Eeg: TypeAlias = "PathLike | Recording | BaseRaw"
#: New names for markers: `{"T1": "left"}`, or rules as `--label` takes them.
Labels: TypeAlias = Mapping[Any, str] | Iterable[str]


def checked(recording: Recording) -> Recording:
    """One that was built by hand, brought to the types, names and order that the readers give."""
    samples, name = np.asarray(recording.samples, np.float32), recording.name
    if samples.ndim != 2 or len(samples) != len(recording.channels):
        raise UserError(
            f"The samples of {name} have the shape {samples.shape}, but should be (channels, time) with "
            f"{len(recording.channels)} channels."
        )
    limits.check_rate(recording.rate, name, "give it in Hz")
    if not all(isinstance(marker, Marker) for marker in recording.markers):
        raise UserError(f"Each marker of {name} should be a Marker(time, name, duration), in seconds.")
    spread = units.spread(samples, recording.rate, np.ones(len(samples)), slice(None))
    if not recording.format and units.correction(spread) != 1:  # a reader has judged the unit already
        raise UserError(f"The samples of {name} vary by {spread:.2g}, which is not EEG in µV. Scale them.")
    channels = tuple(map(standard_name, recording.channels))
    return replace(recording, samples=samples, channels=channels, markers=tuple(sorted(recording.markers)))


def as_list(given: Any) -> list[Any]:
    """One item stands for a list of it. A string, an array and MNE's objects are iterable, but are one."""
    is_one = isinstance(given, str | bytes | np.ndarray | Mapping) or hasattr(given, "info")
    return [] if given is None else list(given) if isinstance(given, Iterable) and not is_one else [given]


def as_rules(labels: Labels) -> list[str]:
    if isinstance(labels, Mapping):
        return [f"{old}={new}" for old, new in labels.items()]
    return [str(rule) for rule in as_list(labels)]


def as_settings(settings: object) -> Mapping[str, Any]:
    if not isinstance(settings, Mapping | None):
        raise UserError(f"Expected settings as a dict, such as {{'window': 1.5}}, not {type_of(settings)}.")
    return settings or {}


def as_path(given: object, otherwise: str) -> str:
    if not isinstance(given, str | os.PathLike):
        raise UserError(f"Expected {otherwise} or a path, not {type_of(given)}.")
    return str(os.fspath(given))


def not_eeg(given: object) -> UserError:
    if hasattr(given, "info"):
        advice = "Decoders work on continuous EEG: give the Raw that it was cut from, with its annotations."
    elif hasattr(given, "shape"):
        advice = "Give it its names and rate: Recording(samples, channels, rate), as (channels, time) in µV."
    else:
        advice = "Give one run at a time." if isinstance(given, list | tuple) else ""
    return UserError(f"Expected a path, a Recording or an mne.io.Raw, not {type_of(given)}. {advice}".strip())


def type_of(given: object) -> str:
    return f"the class {given.__name__}" if isinstance(given, type) else type(given).__name__
