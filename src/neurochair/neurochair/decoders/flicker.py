"""What SSVEP decoders share: which flickers and electrodes to use, with recordings or without."""

from collections.abc import Sequence
from typing import Any

from pydantic import field_validator

from neurochair.core.errors import UserError
from neurochair.core.settings import Settings, setting
from neurochair.decoders.base import Decoder
from neurochair.decoders.training_checks import marker_advice, usable_channels
from neurochair.eeg.channels import standard_name
from neurochair.eeg.markers import REST, frequency_of
from neurochair.eeg.signal import Recording

POSTERIOR = ("O1", "Oz", "O2", "PO7", "PO5", "PO3", "POz", "PO4", "PO6", "PO8", "P3", "Pz", "P4")


class FlickerSettings(Settings):
    frequencies: tuple[float, ...] = setting((), "The flickers; if empty, those cued in the recordings", "Hz")
    channels: tuple[str, ...] = setting((), "The electrodes; if empty, the posterior ones that the EEG has")

    @field_validator("frequencies", "channels", mode="before")
    @classmethod
    def _take_one_for_a_list(cls, value: Any) -> Any:
        return [value] if isinstance(value, str | int | float) else value

    @field_validator("frequencies", "channels")
    @classmethod
    def _refuse_repeats(cls, values: tuple[Any, ...]) -> tuple[Any, ...]:
        values = tuple(standard_name(value) if isinstance(value, str) else value for value in values)
        if len(set(values)) < len(values):
            raise ValueError("each should be given once")
        return values


class FlickerDecoder(Decoder):
    """`classes_` are rest and then the flickers, from the slowest up."""

    kind = "ssvep"
    settings: FlickerSettings

    trained_: bool

    @property
    def any_channels(self) -> bool:
        """Whether a stream takes whichever of `channels_` the EEG has."""
        return not (self.trained_ or self.settings.channels)

    @property
    def frequencies(self) -> list[float]:
        return [frequency for name in self.classes_ if (frequency := frequency_of(name))]

    def _choose(self, recordings: Sequence[Recording], span: tuple[float, float], apart: float) -> None:
        """Settle the channels and the classes. Flickers must lie within `span`, and `apart` Hz or more."""
        cued = {f: m.name for r in recordings for m in r.markers if (f := frequency_of(m.name))}
        frequencies = sorted(self.settings.frequencies or cued)
        if not frequencies:
            advice = "Give recordings with cues such as 13Hz, or list them: --set frequencies=13,17,21."
            raise UserError(
                f"This decoder needs to know the flickers, and no class names one. {advice} "
                f"{marker_advice(recordings) if recordings else ''}".strip()
            )
        for before, frequency in zip([-apart, *frequencies], frequencies, strict=False):
            if not span[0] <= frequency <= span[1]:
                raise UserError(
                    f"This decoder cannot follow a flicker of {frequency:g} Hz. "
                    f"Use frequencies from {span[0]:g} to {span[1]:g} Hz."
                )
            if round(frequency - before, 6) < apart:
                raise UserError(
                    f"This decoder cannot tell {before:g} Hz from {frequency:g} Hz. "
                    f"Use frequencies at least {apart:g} Hz apart."
                )
        self.classes_ = [REST, *(cued.get(f, f"{f:g}Hz") for f in frequencies)]
        self.trained_ = bool(recordings)
        wanted = self.settings.channels or POSTERIOR
        self.channels_ = list(wanted)
        if recordings:
            self.channels_ = usable_channels(recordings, wanted, least=1, warn=bool(self.settings.channels))
