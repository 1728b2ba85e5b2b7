"""Reads an SDF file and all that it includes, and lists the shapes of its models."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path

import numpy as np

from neurochair.core.errors import printable
from neurochair.sim.mesh_files import MeshError, Triangles, read_triangles
from neurochair.sim.meshes import Mesh
from neurochair.sim.sdf_frames import Scope, Transform
from neurochair.sim.sdf_uris import find_file, find_model
from neurochair.sim.sdf_xml import Element, read_xml
from neurochair.sim.shapes import Solid, read_solid

Colour = tuple[float, float, float]

GREY = (0.6, 0.6, 0.6)
MOST_MODELS = 10_000
MOST_WORLD_TRIANGLES = 20_000_000
UNSUPPORTED = ("actor", "population", "road", "state", "experimental:params")
# Where each tag belongs whose mistyping or misplacing would lose or move an obstacle.
HOMES = {
    "model": ("sdf", "world", "model"),
    "include": ("world", "model"),
    "frame": ("world", "model"),
    "link": ("model",),
    "collision": ("link",),
    "visual": ("link",),
    "pose": ("model", "include", "frame", "joint", "link", "collision", "visual"),
}


@dataclass(frozen=True)
class Part:
    solid: Solid | Mesh
    colour: Colour


@dataclass(frozen=True)
class Link:
    element: Element
    scope: Scope
    scope_transform: Transform
    collisions: list[Part]
    visuals: list[Part]

    def place(self, child: Element) -> Transform:
        return self.scope_transform @ self.scope.place(child, self.element.name)


class Reader:
    """Reads one world or model. `unused` gathers a sentence on each thing that had to be left out."""

    def __init__(self) -> None:
        self.unused: list[str] = []
        self._roots: dict[Path, Element] = {}
        self._meshes: dict[tuple[Path, str], Triangles] = {}
        self._file = Path()
        self._models = self._triangles = 0

    def read(self, file: Path, tag: str) -> Scope:
        """The file's one <world> or <model>."""
        root = self._root(file)
        if tag == "world" or self._file == Path():
            self._file = file.absolute()
        found = root.find_all(tag)
        if len(found) != 1:
            raise root.error(f"holds {len(found)} <{tag}> elements. Give a file with exactly one.")
        self._note_strays(root)
        return self._scope(found[0], None, (file.resolve(),))

    def links(self, model: Scope, transform: Transform) -> Iterator[Link]:
        """The links of `model` and of the models in it, with `model` placed at `transform`."""
        for element in model.element.find_all("link"):
            link = Link(element, model, transform, [], [])
            for shape in element.find_all("visual"):
                link.visuals.extend(self._parts(link, shape, _colour(shape)))
            colour = link.visuals[0].colour if link.visuals else GREY
            for shape in element.find_all("collision"):
                link.collisions.extend(self._parts(link, shape, colour))
            yield link
        for name, nested in model.models.items():
            yield from self.links(nested, transform @ model.locate(name, nested.element))

    def _parts(self, link: Link, shape: Element, colour: Colour) -> Iterator[Part]:
        self._note_strays(shape)
        geometry = shape.require("geometry")
        what = f"{shape.tag} '{shape.get('name')}' of '{link.scope.name}::{link.element.name}'"
        if mesh := geometry.find("mesh"):
            try:
                yield Part(self._mesh(mesh, link.place(shape)), colour)
            except MeshError as error:
                self._note(shape, f"the <mesh> in {what}: '{mesh.text_of('uri')}' {error}")
        elif solid := read_solid(geometry, link.place(shape)):
            yield Part(solid, colour)
        elif not geometry.find("empty"):
            self._note(
                shape, f"the <{geometry.children[0].tag if geometry.children else 'geometry'}> in {what}"
            )

    def _mesh(self, mesh: Element, transform: Transform) -> Mesh:
        uri, submesh = mesh.find("uri"), mesh.text_of("submesh/name")
        file = find_file(uri, self._file) if uri else None
        if file is None:
            raise MeshError("was not found on this computer")
        if (file, submesh) not in self._meshes:
            self._meshes[file, submesh] = read_triangles(file, submesh)
        triangles = self._meshes[file, submesh]
        self._triangles += len(triangles)
        if self._triangles > MOST_WORLD_TRIANGLES:
            raise mesh.error(f"brings the world to over {MOST_WORLD_TRIANGLES:,} triangles. Simplify it.")
        scale = mesh.find("scale")
        local = np.diag([*(scale.numbers(3) if scale else (1.0, 1.0, 1.0)), 1.0])
        if submesh and mesh.text_of("submesh/center").lower() in ("true", "1"):
            local[:3, 3] = -local[:3, :3] @ (triangles.min(axis=(0, 1)) + triangles.max(axis=(0, 1))) / 2
        return Mesh(triangles, transform @ local)

    def _root(self, file: Path) -> Element:
        if file not in self._roots:
            self._roots[file] = read_xml(file)
        root = self._roots[file]
        if root.tag != "sdf":
            raise root.error("is not <sdf>. Give an SDF file.")
        return root

    def _scope(self, element: Element, include: Element | None, files: tuple[Path, ...]) -> Scope:
        self._models += 1
        if self._models > MOST_MODELS:
            raise element.error(f"brings the world to over {MOST_MODELS} models. Include fewer.")
        self._note_strays(element)
        scope = Scope(element, include)
        for child in element.children:
            if child.tag == "frame" or (child.tag in ("link", "joint") and element.tag == "model"):
                self._note_strays(child)
                _check_unique(scope, child.name, child)
                scope.members[child.name] = child
            elif model := self._model(child, files):
                _check_unique(scope, model.name, child)
                scope.models[model.name] = model
        return scope

    def _model(self, element: Element, files: tuple[Path, ...]) -> Scope | None:
        if element.tag == "model":
            return self._scope(element, None, files)
        if element.tag != "include":
            return None
        self._note_strays(element)
        uri = element.require("uri")
        file = find_model(uri, self._file)
        if file is None:
            self._note(element, f"the remote model {uri.text}")
            return None
        if file in files:
            raise element.error(f"makes {file.name} include itself. Remove this include.")
        root = self._root(file)
        self._note_strays(root)
        if len(root.find_all("model")) > 1:
            raise root.error("holds several models, but is included as one. Give each a file of its own.")
        if root.find("model") is None and root.find_all("light", "actor"):
            return None
        return self._scope(root.require("model"), element, (*files, file))

    def _note_strays(self, parent: Element) -> None:
        for child in parent.children:
            if child.tag in UNSUPPORTED:
                self._note(child, f"the <{child.tag}> {child.get('name')}".rstrip())
            elif child.tag in HOMES:
                if parent.tag not in HOMES[child.tag]:
                    self._note(child, f"a <{child.tag}> that is misplaced in <{parent.tag}>")
            elif meant := _tags_like(child.tag):
                self._note(child, f"the unknown <{child.tag}> (did you mean <{meant[0]}>?)")

    def _note(self, element: Element, what: str) -> None:
        self.unused.append(printable(f"{element.location}: the built-in simulator leaves out {what}."))


def describe_left_out(unused: Sequence[str]) -> str:
    """The line that goes with a result."""
    things = "1 thing was" if len(unused) == 1 else f"{len(unused)} things were"
    return f"{things} left out of the world, so this result may not hold. --json lists them as left_out."


@lru_cache(256)
def _tags_like(tag: str) -> list[str]:
    return get_close_matches(tag.lower(), HOMES, n=1, cutoff=0.8)


def _check_unique(scope: Scope, name: str, element: Element) -> None:
    if name in scope.members or name in scope.models:
        raise element.error(f"repeats the name '{name}'. Give it a name of its own.")


def _colour(visual: Element) -> Colour:
    colour = visual.find("material/diffuse") or visual.find("material/ambient")
    if colour is None:
        return GREY
    red, green, blue = (min(max(value, 0.0), 1.0) for value in colour.numbers(3, 4)[:3])
    return red, green, blue
