"""The scheme and the models to replay a bag with: its own, unless the user gives others."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from neurochair.bags.bag import Bag
from neurochair.bags.building_notes import unpack_building
from neurochair.bags.notes import SchemeNote
from neurochair.core.errors import UserError, printable
from neurochair.pipeline.config import Config, section_names
from neurochair.pipeline.model_set import SYNTHETIC, ModelSet, given_classes
from neurochair.schemes import SCHEME_REGISTRY, scheme_class


class ReplayConfig(NamedTuple):
    scheme: str
    config: Config
    #: A model file for each kind.
    models: list[str]
    #: The models that the scheme adapts its classes to. One that a node calibrated is `synthetic:KIND`.
    fitted_to: list[str]
    #: For a scheme that drives on a map. The places and any keep-out mask lie beside it.
    map_file: Path | None = None


def replay_config_of(
    bag: Bag, models: Sequence[str] = (), config: str = "", scheme: str = ""
) -> ReplayConfig:
    """The settings in the file `config` override the bag's. Its other files exist while it is open."""
    note = bag.notes.scheme or _guess_scheme(bag, scheme)
    if scheme and scheme != note.name:
        raise UserError(f"{bag.path} was driven with {note.name}, not {scheme}. Leave out --scheme.")
    SCHEME_REGISTRY.require(note.name, note.package, bag.path)
    changes = Config.load(config)
    settings = Config({name: note.config.get(name, {}) | changes.values(name) for name in section_names()})
    if any(model.partition(":")[0] == SYNTHETIC for model in models):
        raise UserError("A replay takes model files, not 'synthetic'. Make one with 'neurochair train'.")

    replaced, own = given_classes(models), {}
    for kind, content in bag.notes.models.items():
        if kind not in replaced:
            own[kind] = bag.scratch / f"{kind}.model"
            own[kind].write_bytes(content)
    files = [*map(str, own.values()), *models]
    try:
        ModelSet(note.name, files, settings)
    except UserError as error:
        told = printable(str(error)).replace(f"{bag.scratch}/", f"{bag.path}'s ")
        raise UserError(told if own or models else f"{bag.path} holds no model on 'notes'. {told}") from None
    fitted_to = [
        str(own[kind]) if note.given[kind] else f"{SYNTHETIC}:{kind}" for kind in own if kind in note.given
    ]
    map_file = unpack_building(bag)
    if scheme_class(note.name).maps and not map_file:
        raise UserError(
            f"{bag.path} holds no map and places on 'notes', which a replay of {note.name} needs. "
            "Record with record:=BAG, or with 'ros2 bag record --all-topics'."
        )
    return ReplayConfig(note.name, settings, files, [*fitted_to, *models], map_file)


def _guess_scheme(bag: Bag, scheme: str) -> SchemeNote:
    name = scheme or next((entry.value.scheme for entry in bag.read(["commands"])), "")
    if not name:
        raise UserError(
            f"{bag.path} has no messages on 'notes' or 'commands' to name its scheme. Give --scheme."
        )
    bag.warn(f"{bag.path} has no settings on 'notes'. Using the scheme's own, and any from --config.")
    preset = Config.load(preset=name)
    return SchemeNote(name=name, config={section: preset.values(section) for section in section_names()})
