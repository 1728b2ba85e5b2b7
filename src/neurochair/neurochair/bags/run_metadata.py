"""A run's metadata for the `notes` topic: its scheme, settings and models."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from neurochair.bags.notes import ModelNote, SchemeNote
from neurochair.decoders.model import Model
from neurochair.pipeline.config import Config, section_class, section_names
from neurochair.pipeline.model_set import given_classes
from neurochair.schemes import SCHEME_REGISTRY, scheme_class
from neurochair.schemes.fusion import Fusion


def in_full(config: Config, *sections: str) -> dict[str, dict[str, object]]:
    """With the defaults, which a later release may change."""
    return {name: config.get(name, section_class(name)).model_dump(mode="json") for name in sections}


def describe_scheme(name: str, config: Config, models: Sequence[str]) -> SchemeNote:
    changed = {section: values for section in section_names() if (values := config.values(section))}
    sections = changed | in_full(config, f"schemes.{name}", "safety")
    return SchemeNote(
        name=name,
        config=sections,
        given=given_classes(models),
        package=SCHEME_REGISTRY.package_of(name),
        revision=scheme_class(name).revision,
        fusion_revision=Fusion.revision,
    )


def describe_model(model: Model) -> ModelNote:
    return ModelNote(revision=model.decoder.revision)


def model_file(model: Model) -> bytes:
    """Saved afresh: it may have been calibrated just now, or have had its settings changed."""
    with TemporaryDirectory(prefix="neurochair-") as folder:
        model.save(Path(folder, "model"))
        return Path(folder, "model").read_bytes()
