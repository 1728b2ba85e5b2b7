"""Which model serves each kind of signal that a scheme needs."""

import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING

from neurochair.core.errors import UserError
from neurochair.decoders import decoder_class
from neurochair.decoders.base import Kind
from neurochair.decoders.model import Model, load_model
from neurochair.pipeline.config import Config
from neurochair.safety.limits import SafetySettings
from neurochair.schemes import scheme_class
from neurochair.schemes.base import Scheme

if TYPE_CHECKING:
    from neurochair.navigation.building import Building

log = logging.getLogger(__name__)

#: In place of a file, `synthetic` or `synthetic:DECODER` asks for a model calibrated on synthetic EEG.
SYNTHETIC = "synthetic"


def make_scheme(
    name: str, config: Config, models: Sequence[str | Model] = (), building: "Building | None" = None
) -> Scheme:
    kind = scheme_class(name)
    scheme = kind(config.get(f"schemes.{name}", kind.Options))
    scheme.chair = config.get("safety", SafetySettings)
    scheme.building = building if kind.maps else None
    scheme.adopt(given_classes(models))
    return scheme


def given_classes(models: Sequence[str | Model]) -> dict[Kind, tuple[str, ...]]:
    """The kind of each model, and its classes. One that is yet to be calibrated has none."""
    given: dict[Kind, tuple[str, ...]] = {}
    for entry in models:
        if isinstance(entry, str) and entry.startswith(f"{SYNTHETIC}:"):
            given[decoder_class(entry.partition(":")[2]).kind] = ()
        elif entry != SYNTHETIC:
            decoder = (entry if isinstance(entry, Model) else load_model(entry, try_out=False)).decoder
            given[decoder.kind] = tuple(decoder.classes_)
    return given


class ModelSet:
    """A scheme and its models. Files are checked at once; synthetic models are trained when asked for."""

    def __init__(self, scheme: str, models: Sequence[str | Model], config: Config) -> None:
        self.name, self.config = scheme, config
        self.scheme = make_scheme(scheme, config, models)
        self.needs = dict(self.scheme.needs())
        self._chosen: dict[Kind, Model | str] = {}
        for entry in models:
            if entry != SYNTHETIC:
                self._add(entry)
        for needed, classes in self.needs.items():
            if needed not in self._chosen and SYNTHETIC not in models:
                raise UserError(
                    f"The {scheme} scheme needs a model of kind {needed}, for {', '.join(classes)}. "
                    f"Make one with 'neurochair train {needed}', and give it as well."
                )
            self._chosen.setdefault(needed, self.scheme.decoders.get(needed, needed))
        for warning in self.scheme.warnings():
            log.warning("%s", warning)

    @property
    def kinds(self) -> list[Kind]:
        """Those that the scheme needs, and any other that was given a model, to be watched or recorded."""
        return list(self._chosen)

    @property
    def trained(self) -> dict[Kind, Model]:
        """The models that were given, or have been calibrated by now."""
        return {kind: model for kind, model in self._chosen.items() if isinstance(model, Model)}

    def decoder_name(self, kind: Kind) -> str:
        chosen = self._chosen[kind]
        return chosen if isinstance(chosen, str) else chosen.name

    def model(self, kind: Kind) -> Model:
        chosen = self._chosen[kind]
        if isinstance(chosen, str):
            from neurochair.pipeline.synthetic_models import calibrate_on_synthetic

            chosen = self._chosen[kind] = calibrate_on_synthetic(chosen, self.needs[kind], self.config)
        return chosen

    def _add(self, entry: str | Model) -> None:
        chosen: Model | str
        if isinstance(entry, str) and entry.startswith(f"{SYNTHETIC}:"):
            chosen = entry.partition(":")[2]
            if (kind := decoder_class(chosen).kind) not in self.needs:
                raise UserError(f"The {self.name} scheme has no use for {entry}, which is of kind {kind}.")
        else:
            chosen = entry if isinstance(entry, Model) else load_model(entry)
            chosen = chosen.with_settings(self.config.values(f"decoders.{chosen.name}"))
            kind = chosen.decoder.kind
        if kind in self._chosen:
            raise UserError(f"{entry} is a second model of kind {kind}. Give one of each kind.")
        name = chosen if isinstance(chosen, str) else chosen.name
        if kind in self.needs and name != self.scheme.decoders.get(kind):
            self.needs[kind] = tuple(self.scheme.stand_ins.get(wanted, wanted) for wanted in self.needs[kind])
        # A P300 model serves whichever stimuli flash.
        if isinstance(chosen, Model) and kind != "p300":
            given = chosen.decoder.classes_
            if lacking := [name for name in self.needs.get(kind, ()) if name not in given]:
                raise UserError(
                    f"The {self.name} scheme needs the classes {', '.join(lacking)}, but {entry} gives only "
                    f"{', '.join(given)}. Train on recordings that have them."
                )
        self._chosen[kind] = chosen
