"""A run's metadata on the `notes` topic: EEG source, scheme, models and outcome. Replay needs no more."""

import json
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict

from neurochair import __version__
from neurochair.bags.topics import KINDS
from neurochair.core.errors import UserError, printable
from neurochair.decoders.base import Kind

#: The bag's format: these notes, and the topics with their meanings.
VERSION = 1

Origin = Literal["real", "composite", "synthetic", "unknown"]
Text = Annotated[str, AfterValidator(printable)]


class Note(BaseModel):
    """Unknown keys are ignored, so that a release may add some."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)

    version: int = VERSION
    written_by: Text = f"neurochair {__version__}"


class RunNote(Note):
    """From the recorder. `source` says in words where the EEG came from."""

    eeg: Origin = "unknown"
    source: Text = ""
    scramble: bool = False
    arguments: dict[Text, Any] = {}
    settings: dict[Text, dict[Text, Any]] = {}

    @property
    def pace(self) -> str:
        """The pilot's; empty if none drove. Older bags do not say, and theirs was ideal."""
        return str(self.arguments.get("pace") or "ideal") if self.arguments.get("pilot") else ""


class SchemeNote(Note):
    """From fusion. `given` holds the classes of the models that the scheme was fitted to."""

    name: Text
    config: dict[str, dict[str, Any]] = {}
    given: dict[Kind, tuple[str, ...]] = {}
    package: Text = ""  # that of a plug-in
    revision: int = 1
    fusion_revision: int = 1


class ModelNote(Note):
    """From a decoder's node, with its model file. `revision` is that of the decoder's code."""

    revision: int = 1


class OutcomeNote(Note):
    """From the referee: the very figures that the run printed."""

    route: Text = ""
    ending: Text
    figures: dict[Text, float]
    left_out: tuple[Text, ...] = ()


N = TypeVar("N", bound=Note)


class Notes:
    """On each subject the first note sent counts. A node that joined later did not see the run begin."""

    def __init__(
        self, notes: Iterable[tuple[str, str, bytes]], bag: str, warn: Callable[[str], None]
    ) -> None:
        self._bag, self._warn = bag, warn
        self._notes: dict[str, tuple[str, bytes]] = {}
        for subject, text, file in notes:
            self._notes.setdefault(subject, (text, file))
        self.run = self.get("run", RunNote) or RunNote(written_by="")
        self.scheme = self.get("scheme", SchemeNote)
        self.outcome = self.get("outcome", OutcomeNote)
        self.decoders = {kind: note for kind in KINDS if (note := self.get(f"model/{kind}", ModelNote))}
        self.models = {kind: self.file(f"model/{kind}") for kind in self.decoders}

    def file(self, subject: str) -> bytes:
        return self._notes[subject][1]

    def get(self, subject: str, kind: type[N]) -> N | None:
        if subject not in self._notes:
            return None
        try:
            values = json.loads(self._notes[subject][0])
            if (version := int(values["version"])) > VERSION:
                raise UserError(
                    f"{self._bag} is a bag of format {version}, and this neurochair reads up to {VERSION}. "
                    "Upgrade neurochair."
                )
            return kind.model_validate(values)
        except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
            self._warn(f"{self._bag}: its note on the {subject} cannot be read, and is left out.")
            return None
