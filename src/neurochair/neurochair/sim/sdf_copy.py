"""Copies an SDF file and its includes, so that Gazebo loads the very files that the built-in simulator read."""

from pathlib import Path
from xml.etree import ElementTree as ET

from neurochair.core.resources import share
from neurochair.sim.sdf_uris import find_file, find_model
from neurochair.sim.sdf_xml import Element, read_xml


class Copier:
    """Makes every local URI of `world` absolute. Copies of the included files are written to `folder`."""

    def __init__(self, world: Path, folder: Path) -> None:
        self._world, self._folder = world, folder
        self._copies: dict[Path, Path] = {}

    def copy(self, element: Element, parent: str = "") -> ET.Element:
        copy = ET.Element(element.tag, element.attributes)
        copy.text = element.text
        if (parent, element.tag) == ("include", "uri"):
            copy.text = self._included(element)
        elif element.tag == "uri" or element.tag.endswith("_map"):  # a mesh, or a texture
            copy.text = str(find_file(element, self._world) or element.text)
        copy.extend(self.copy(child, element.tag) for child in element.children)
        return copy

    def _included(self, uri: Element) -> str:
        file = find_model(uri, self._world)
        if file is None:
            return uri.text
        if file.parent.parent == share("worlds").resolve():
            return f"model://{file.parent.name}"
        if file not in self._copies:
            self._copies[file] = self._folder / f"{len(self._copies)}-{file.name}"
            ET.ElementTree(self.copy(read_xml(file))).write(self._copies[file], encoding="utf-8")
        return str(self._copies[file])
