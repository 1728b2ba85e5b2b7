"""Configuration files: a section of settings for safety, and for any scheme or decoder."""

import reprlib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Self, TypeVar

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import check_version, read_yaml, typed_path
from neurochair.core.resources import share
from neurochair.core.settings import Settings
from neurochair.decoders import DECODERS, decoder_class
from neurochair.safety.limits import SafetySettings
from neurochair.schemes import SCHEMES, scheme_class

VERSION = 1

_GROUPS = ("schemes", "decoders")
_PARTS = {
    "chair": "neurochair.base.joystick:Calibration",
    "safety": "neurochair.safety.limits:SafetySettings",
    "simulator": "neurochair.pipeline.simulator_settings:Disturbances",
    "synthetic": "neurochair.eeg.synthetic:SyntheticSettings",
}

S = TypeVar("S", bound=Settings)


def section_names() -> list[str]:
    return [*_PARTS, *(f"schemes.{name}" for name in SCHEMES), *(f"decoders.{name}" for name in DECODERS)]


def section_class(name: str) -> type[Settings]:
    group, _, member = name.partition(".")
    if member:
        return (scheme_class if group == "schemes" else decoder_class)(member).Options
    found: type[Settings] = resolve_name(_PARTS[name])
    return found


class Config:
    """Only what differs from the defaults, which stand beside each setting's declaration."""

    def __init__(self, sections: Mapping[str, Mapping[str, Any]] | None = None) -> None:
        self._sections = sections or {}

    @classmethod
    def load(cls, user_file: str = "", preset: str = "") -> Self:
        """For the preset SCHEME_WORLD: the bundled SCHEME.yaml, SCHEME_WORLD.yaml, then the user's file."""
        bundled = [
            p for p in sorted(share("config").glob("presets/*.yaml")) if f"{preset}_".startswith(f"{p.stem}_")
        ]
        sections: dict[str, dict[str, Any]] = {}
        for path in [*bundled, *([typed_path(user_file)] if user_file else [])]:
            for name, values in _read_sections(path).items():
                sections[name] = sections.get(name, {}) | values
                section_class(name).parse(sections[name], f"{path}, {name}")
        return cls(sections)

    def values(self, section: str) -> dict[str, Any]:
        return dict(self._sections.get(section, {}))

    def get(self, section: str, kind: type[S]) -> S:
        return kind.parse(self.values(section), section)


def _read_sections(path: Path) -> dict[str, dict[str, Any]]:
    content = read_yaml(path, "configuration file")
    check_version(content, path, VERSION)
    for group in _GROUPS:
        members = _mapping(content.pop(group, None), path, group)
        for name, values in members.items():
            if f"{group}.{name}" in content:
                raise UserError(f"{path}: '{group}.{name}' is given twice. Keep one.")
            content[f"{group}.{name}"] = values
    for name in content:
        if name not in section_names():
            raise UserError(f"{path}: unknown section '{name}'. {_remedy(str(name))}")
    return {name: _mapping(values, path, name) for name, values in content.items()}


def _remedy(unknown: str) -> str:
    if get_close_matches(unknown.lower(), _GROUPS, cutoff=0.8):
        return suggest(unknown, _GROUPS)
    if unknown in SafetySettings.model_fields:
        return "It is a setting: indent it under 'safety:'."
    return suggest(unknown, section_names())


def _mapping(values: object, path: Path, name: str) -> dict[str, Any]:
    if not isinstance(values, dict | None):
        raise UserError(
            f"{path}: '{name}' should hold indented lines of 'key: value', not {reprlib.repr(values)}."
        )
    return values or {}
