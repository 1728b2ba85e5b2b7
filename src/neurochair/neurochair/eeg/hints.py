"""Hints: the user's overrides for metadata that a file or a stream states wrongly, or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from pydantic import field_validator

from neurochair.core.errors import UserError
from neurochair.core.files import read_yaml
from neurochair.core.settings import Settings, setting
from neurochair.eeg.limits import HIGHEST_RATE
from neurochair.eeg.units import microvolts_per

FOLDER_HINTS = "recordings.yaml"
_MOST_WARNINGS = 100


class Hints(Settings):
    unit: str = setting("", "The unit of the values: V, mV, uV, nV, or a step such as 0.02235 uV")
    rate: float = setting(0.0, "The true sampling rate; 0 to find it out", "Hz", 0, HIGHEST_RATE)
    channels: tuple[str, ...] = setting((), "Names for the electrodes, in order; - leaves one out")
    ignore: tuple[str, ...] = setting((), "Electrodes to leave out")

    @field_validator("channels", "ignore", mode="before")
    @classmethod
    def _split(cls, value: object) -> object:
        return [word.strip() for word in value.split(",")] if isinstance(value, str) else value

    @field_validator("unit")
    @classmethod
    def _is_a_voltage(cls, unit: str) -> str:
        if unit and microvolts_per(unit) is None:
            raise ValueError("it should be V, mV, uV, nV, or a step such as 0.02235 uV")
        return unit


class FileHints(Hints):
    version: int = setting(1, "The version of this file's format", "", 1, 1)
    stream: str = setting("", "In XDF, the stream of EEG; empty for the only one there is")
    marker_stream: str = setting("", "In XDF, the stream of markers; empty for all")
    start: float | None = setting(None, "In XDF, the first sample's time on the markers' clock", "s")

    @classmethod
    def beside(cls, recording: Path) -> Self:
        """Those of the recording's folder, and over them its own."""
        values: dict[str, object] = {}
        for path in (recording.with_name(FOLDER_HINTS), own_hints(recording)):
            if path.is_file():
                values |= read_yaml(path, "file of hints")
                cls.parse(values, str(path))
        return cls.parse(values, str(recording))


def own_hints(recording: Path) -> Path:
    return recording.with_name(f"{recording.name}.yaml")


@dataclass
class Origin:
    """A file or a stream: its name, how its user gives a hint, and what has been found doubtful in it."""

    name: str
    hints_file: str = ""
    warnings: list[str] = field(default_factory=list)

    def fix(self, key: str, example: str | Sequence[str]) -> str:
        if self.hints_file:
            value = example if isinstance(example, str) else f"[{', '.join(example)}]"
            return f"write '{key}: {value}' in {self.hints_file}"
        return f"launch with {key}:={example if isinstance(example, str) else ','.join(example)}"

    def warn(self, predicate: str) -> None:
        """Each once, and not without end: a stream may last for days."""
        warning = f"{self.name} {predicate}"
        if warning not in self.warnings and len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(warning)

    def refusal(self, predicate: str) -> UserError:
        return UserError(f"{self.name} {predicate}")
