"""Configuration files: a section of settings for safety, and for any scheme or decoder."""

import reprlib
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, Self, TypeVar

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import check_version, read_yaml, typed_path
from neurochair.core.plugins import Registry
from neurochair.core.resources import share
from neurochair.core.settings import Settings
from neurochair.decoders import DECODER_REGISTRY
from neurochair.safety.limits import SafetySettings
from neurochair.schemes import SCHEME_REGISTRY

VERSION = 1

_GROUPS: dict[str, Registry[Any]] = {"schemes": SCHEME_REGISTRY, "decoders": DECODER_REGISTRY}
_PARTS = {
    "chair": "neurochair.base.joystick:Calibration",
    "safety": "neurochair.safety.limits:SafetySettings",
    "simulator": "neurochair.pipeline.simulator_settings:Disturbances",
    "synthetic": "neurochair.eeg.synthetic:SyntheticSettings",
}

S = TypeVar("S", bound=Settings)


def section_names(*, plugins: bool = True) -> list[str]:
    groups = {group: each.names() if plugins else each.built_in for group, each in _GROUPS.items()}
    return [*_PARTS, *(f"{group}.{name}" for group, names in groups.items() for name in names)]


def section_class(name: str) -> type[Settings]:
    group, _, member = name.partition(".")
    found: type[Settings] = _GROUPS[group].load(member).Options if member else resolve_name(_PARTS[name])
    return found


class Config:
    """Only what differs from the defaults, which stand beside each setting's declaration."""

    def __init__(self, sections: Mapping[str, Mapping[str, Any]] | None = None) -> None:
        self._sections = sections or {}

    @classmethod
    def load(cls, user_file: str | Mapping[str, Any] = "", preset: str = "") -> Self:
        """For the preset SCHEME_WORLD: the bundled SCHEME.yaml, SCHEME_WORLD.yaml, then the user's file."""
        bundled = [
            p for p in sorted(share("config").glob("presets/*.yaml")) if f"{preset}_".startswith(f"{p.stem}_")
        ]
        own = [typed_path(user_file)] if user_file and isinstance(user_file, str) else []
        layers = {path: read_yaml(path, "configuration file") for path in [*bundled, *own]}
        if isinstance(user_file, Mapping):  # in place of a file, its content
            layers[Path("config")] = dict(user_file)
        sections: dict[str, dict[str, Any]] = {}
        for path, content in layers.items():
            for name, values in _sections_of(content, path).items():
                sections[name] = sections.get(name, {}) | values
                section_class(name).parse(sections[name], f"{path}, {name}")
        return cls(sections)

    def values(self, section: str) -> dict[str, Any]:
        return dict(self._sections.get(section, {}))

    def get(self, section: str, kind: type[S]) -> S:
        return kind.parse(self.values(section), section)


def _sections_of(content: dict[str, Any], path: Path) -> dict[str, dict[str, Any]]:
    check_version(content, path, VERSION)
    for group in _GROUPS:
        members = _mapping(content.pop(group, None), path, group)
        for name, values in members.items():
            if f"{group}.{name}" in content:
                raise UserError(f"{path}: '{group}.{name}' is given twice. Keep one.")
            content[f"{group}.{name}"] = values
    known = section_names()
    if unknown := [name for name in content if name not in known]:
        raise UserError(f"{path}: unknown section '{unknown[0]}'. {_remedy(str(unknown[0]))}")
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
