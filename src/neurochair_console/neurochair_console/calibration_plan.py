"""What one person must calibrate for one scheme, and the models that they have so far."""

import asyncio
import json
import shlex
from collections.abc import Collection, Mapping
from itertools import count
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Any

from neurochair.calibration.folder import Folder, plain
from neurochair.calibration.protocols import PROTOCOLS, ClassSet, Protocol
from neurochair.core.errors import UserError, suggest
from neurochair.core.resources import share
from neurochair.decoders.base import Kind
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import make_scheme
from neurochair.schemes import SCHEMES, scheme_class
from neurochair.schemes.base import Scheme
from neurochair_console.drive import layout_of
from neurochair_console.protocol_runner import Trained, train

_SYNTHETIC = "synthetic"  # in the names of its files, so that they never pass for a person's
_MOST_LISTED = 8
_KINDS: tuple[Kind, ...] = ("ssvep", "p300", "mi")


class CalibrationPlan:
    def __init__(self, folder: Folder, config_file: str, scheme: str, bags: str = "") -> None:
        self._folder, self._bags = folder, bags
        self.config_file = str(Path(config_file).absolute()) if config_file else ""
        self._progress: dict[tuple[str, str], tuple[dict[str, list[Path]], dict[Kind, Trained]]] = {}
        self._recovered: list[str] = []
        self.choose("", scheme, synthetic=False)

    def choose(self, person: str, scheme: str, synthetic: bool) -> None:
        """Runs and models are kept apart for each choice, so that nobody drives with another's model."""
        if not synthetic and plain(person).lower() == _SYNTHETIC:
            raise UserError(f"The name '{person}' marks the stand-in's files. Choose another.")
        arena = scheme_class(scheme).arena
        self.config = Config.load(self.config_file, preset=f"{scheme}_{arena}")
        self.person, self.scheme, self.arena = person, scheme, arena
        self._scheme = self._fitted(scheme, _KINDS)
        self._owner = _SYNTHETIC if synthetic else person
        self.repertoire = ClassSet.of(self._scheme)
        self._protocols = {
            name: protocol
            for name, protocol in PROTOCOLS.items()
            if protocol.scheme in {"", scheme} and protocol.decoders.keys() <= self._scheme.needs().keys()
        }
        self._runs, self._trained = self._progress.setdefault((self._owner, scheme), ({}, {}))
        self._describe()

    def stem_for(self, protocol: str) -> Path:
        self._protocol(protocol)
        return self._folder.new_stem(self._owner, protocol)

    def new_bag(self) -> str:
        """Where to record the next drive; nothing unless that was asked for."""
        paths = (Path(self._bags, f"drive-{number}") for number in count(1))
        return str(next(path for path in paths if not path.exists())) if self._bags else ""

    def earlier(self, protocol: str, name: str) -> Path:
        self._protocol(protocol)
        known = {path.name: path for path in self._folder.recordings(self._owner, protocol)}
        if name not in known:
            raise UserError(f"There is no recording '{name}'. {suggest(name, known)}")
        return known[name]

    async def learn(self, protocol: str, recording: Path) -> None:
        """Train on it, with the protocol's other runs. One that spoils the training is not tried again."""
        runs = list(dict.fromkeys([*self._runs.get(protocol, ()), recording]))
        try:
            for kind, decoder in self._protocol(protocol).decoders.items():
                buttons = len(self.repertoire.buttons)
                model = Path(f"{self._folder.new_stem(self._owner, decoder)}.model")
                self._trained[kind] = await train(kind, decoder, runs, model, self.config, buttons)
            self._runs[protocol] = runs
        finally:
            self._describe()

    async def recover(self) -> None:
        self._recovered = [path.name for path in await asyncio.to_thread(self._folder.recover)]
        self._describe()

    def models(self) -> list[str]:
        if not self._chosen:
            lacking = next(kind for kind in self._scheme.needs() if kind not in self._trained)
            raise UserError(f"The {self.scheme} scheme needs a model of kind {lacking}. Calibrate it first.")
        return [str(self._trained[kind].model) for kind in self._chosen]

    def chair_command(self, source: Mapping[str, str]) -> str:
        """What drives a real chair with these models; nothing until there are enough."""
        if not self._chosen:
            return ""
        models = self.models()
        values = {
            "port": "/dev/rfcomm0",
            "scheme": self.scheme,
            "models": json.dumps(models) if "," in "".join(models) else ",".join(models),
            **source,
            "config": self.config_file,
            "console": "8642",
        }
        program = "./run" if share("run").is_file() else "neurochair"
        return shlex.join([program, "launch", "chair", *(f"{k}:={v}" for k, v in values.items() if v)])

    def _fitted(self, name: str, kinds: Collection[Kind]) -> Scheme:
        scheme = make_scheme(name, self.config)
        scheme.adopt(dict.fromkeys(kinds, ()))
        return scheme

    def _suffice(self, name: str, kinds: Collection[Kind]) -> bool:
        return all(kind in kinds for kind in self._fitted(name, kinds).needs())

    def _signals(self, name: str) -> dict[str, Any]:
        """Those that a scheme can use, and whether any one of them is enough."""
        kinds = list(self._fitted(name, _KINDS).needs())
        return {"kinds": kinds, "either": len(kinds) > 1 and all(self._suffice(name, [k]) for k in kinds)}

    def _protocol(self, name: str) -> Protocol:
        if name not in self._protocols:
            raise UserError(
                f"The {self.scheme} scheme has no protocol '{name}'. {suggest(name, self._protocols)}"
            )
        return self._protocols[name]

    def _describe(self) -> None:
        """For the page. It reads the folder, so it is done once for each change."""
        # A model that is not ready would only add noise where those that are will do.
        ready = [kind for kind, trained in self._trained.items() if trained.readiness.ready]
        self._chosen = next((k for k in (ready, list(self._trained)) if self._suffice(self.scheme, k)), [])
        self.state: dict[str, Any] = layout_of(self.scheme, self._scheme) | {
            "person": self.person,
            "schemes": {name: self._signals(name) for name in [*SCHEMES, self.scheme]},
            "chosen": self._chosen,
            "folder": str(self._folder.path),
            "recovered": self._recovered,
            "protocols": [self._offer(name, protocol) for name, protocol in self._protocols.items()],
            "trained": {kind: trained.state() for kind, trained in self._trained.items()},
        }

    def _offer(self, name: str, protocol: Protocol) -> dict[str, Any]:
        trials = protocol.trials(self.repertoire, protocol.repeats, Random(0))
        used = self._runs.get(name, ())
        unused = [path for path in self._folder.recordings(self._owner, name) if path not in used]
        return {
            "name": name,
            "title": protocol.title,
            "kinds": list(protocol.decoders),
            "repeats": protocol.repeats,
            "trials_a_round": len(trials) // protocol.repeats,
            "trial_seconds": fmean(sum(step.seconds for step in trial) for trial in trials),
            "earlier": [path.name for path in unused[:_MOST_LISTED]],
        }
