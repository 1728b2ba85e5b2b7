"""Copies an SDF file and its includes, so that Gazebo finds the same files as the built-in simulator."""

from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree as ET

import numpy as np

from neurochair.core.resources import share
from neurochair.sim.sdf_uris import find_file, find_model
from neurochair.sim.sdf_xml import Element, read_xml


def to_etree(
    element: Element, text_of: Callable[[Element, Element], str] = lambda _, child: child.text
) -> ET.Element:
    """`text_of(parent, child)` gives the text of each element below the first."""
    copy = ET.Element(element.tag, element.attributes)
    for child in element.children:
        copy.append(to_etree(child, text_of))
        copy[-1].text = text_of(element, child)
    return copy


class Copier:
    """Makes every local URI of `world` absolute. Copies of the included files are written to `folder`."""

    def __init__(self, world: Path, folder: Path) -> None:
        self._world, self._folder = world, folder
        self._copies: dict[Path, Path] = {}

    def copy(self, element: Element) -> ET.Element:
        copy = to_etree(element, self._text)
        for link in copy.iter("link"):
            link[:] = [child for child in link if _is_loadable(child)]
        return copy

    def _text(self, parent: Element, element: Element) -> str:
        if (parent.tag, element.tag) == ("include", "uri"):
            return self._included(element)
        if element.tag == "uri" or element.tag.endswith("_map"):  # a mesh, or a texture
            return str(find_file(element, self._world) or element.text)
        return element.text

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


def _is_loadable(part: ET.Element) -> bool:
    """Classic lets an impossible inertia or a missing mesh pass. Harmonic refuses the whole world for one."""
    if part.tag == "inertial":
        return _is_physical(part)
    uri = part.findtext("geometry/mesh/uri")
    return uri is None or uri.startswith(("http://", "https://")) or Path(uri).is_file()


def _is_physical(inertial: ET.Element) -> bool:
    """Whether the mass is positive, and the principal moments keep the triangle inequality."""

    def entry(axes: str) -> float:
        return float(inertial.findtext(f"inertia/i{''.join(sorted(axes))}", axes[0] == axes[1]))

    try:
        least, middle, most = np.linalg.eigvalsh([[entry(row + column) for column in "xyz"] for row in "xyz"])
        return bool(
            float(inertial.findtext("mass", 1)) > 0 and least > 0 and least + middle >= most * (1 - 1e-9)
        )
    except ValueError:
        return False
