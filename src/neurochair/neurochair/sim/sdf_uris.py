"""Resolves SDF's URIs (`model://`, `package://`, `file://`, Fuel, relative) to local files."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from neurochair.core.errors import UserError, suggest
from neurochair.core.resources import share
from neurochair.sim.sdf_xml import Element, read_xml

_LOCAL_SCHEMES = ("", "file", "model", "package")
_MODEL_PATHS = ("GZ_SIM_RESOURCE_PATH", "IGN_GAZEBO_RESOURCE_PATH", "SDF_PATH", "GAZEBO_MODEL_PATH")
# Nearly every world includes these two from Fuel, so models of the same names are bundled.
_BUNDLED_FROM_FUEL = re.compile(
    r"https?://fuel\..*/models/(sun|ground(?: |%20|_)plane)(/\w*)?", re.IGNORECASE
)


def resource_path(world: Path) -> list[Path]:
    """The folders in which a world's URIs are sought, in order."""
    folders = [world.parent, world.parent / "models", *_folders_in(*_MODEL_PATHS)]
    for folder in world.parents[:2]:
        if folder.name.startswith("world"):  # A ROS package's usual layout: worlds/ beside models/.
            folders += [folder.parent / "models", folder.parent]
    if (downloads := Path.home() / ".gazebo" / "models").is_dir():  # Gazebo Classic's cache
        folders.append(downloads)
    return [*folders, share("worlds")]


def find_file(uri: Element, world: Path) -> Path | None:
    """The file or folder that `uri` names, if it is on this computer."""
    scheme, path = _split(uri)
    if not path or scheme not in _LOCAL_SCHEMES:
        return None
    return next(
        (file.resolve() for file in _candidates(scheme, path, uri.file, world) if file.exists()), None
    )


def find_model(uri: Element, world: Path) -> Path | None:
    """The SDF file that an <include> names, or None if it would have to be downloaded."""
    if found := find_file(uri, world):
        return _model_file(found).resolve()
    scheme, path = _split(uri)
    if scheme not in _LOCAL_SCHEMES:
        return None
    known = {
        config.parent.name for folder in resource_path(world) for config in folder.glob("*/model.config")
    }
    raise uri.error(
        f"'{uri.text}' is neither beside the world nor on GZ_SIM_RESOURCE_PATH. {suggest(path, known)}"
    )


def _split(uri: Element) -> tuple[str, str]:
    if bundled := _BUNDLED_FROM_FUEL.fullmatch(uri.text):
        return "model", "sun" if bundled[1].lower() == "sun" else "ground_plane"
    scheme, _, path = uri.text.rpartition("://")
    return scheme, path.lstrip("/") if scheme in ("model", "package") else path


def _candidates(scheme: str, path: str, referrer: Path, world: Path) -> Iterator[Path]:
    if scheme in ("", "file"):
        yield referrer.parent / path
    yield from (folder / path for folder in resource_path(world))
    if scheme in ("model", "package"):
        # The model or package may be the one that holds the referring file, or an installed package.
        name, _, rest = path.partition("/")
        yield from (folder / rest for folder in referrer.parents if rest and _is_called(folder, name))
        yield from (prefix / "share" / path for prefix in _folders_in("AMENT_PREFIX_PATH"))
        yield from (folder / path for folder in _folders_in("ROS_PACKAGE_PATH"))


def _is_called(folder: Path, name: str) -> bool:
    """A package's checkout often has another name than its manifest gives."""
    manifest = folder / "package.xml"
    return folder.name == name or (manifest.is_file() and f"<name>{name}<".encode() in manifest.read_bytes())


def _folders_in(*variables: str) -> list[Path]:
    return [Path(entry) for name in variables for entry in os.getenv(name, "").split(os.pathsep) if entry]


def _model_file(path: Path) -> Path:
    if not path.is_dir():
        return path
    try:
        versions = read_xml(path / "model.config").find_all("sdf")
    except UserError:  # It may be missing, or hold a bare & or <, which Gazebo's parser lets pass.
        versions = []
    if not versions:
        return path / "model.sdf"
    # Comparing lengths first puts 1.10 after 1.9.
    return path / max(versions, key=lambda sdf: (len(sdf.get("version")), sdf.get("version"))).text
