"""The model file: a zip of NumPy arrays and one JSON header, never a pickle."""

import inspect
import json
import logging
import zipfile
import zlib
from collections.abc import Mapping
from copy import copy
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from neurochair import __version__
from neurochair.core.errors import UserError
from neurochair.core.files import require_file, write_whole
from neurochair.decoders import DECODER_REGISTRY, decoder_class
from neurochair.decoders.base import Decoder
from neurochair.decoders.streaming import decode
from neurochair.eeg.fingerprint import marks
from neurochair.eeg.signal import Recording

log = logging.getLogger(__name__)

FORMAT = "neurochair-model"
VERSION = 1

_HEADER = "model.json"
_LARGEST = 256 * 2**20  # bytes when unpacked
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, MemoryError, RuntimeError)
_NONSENSE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError)


@dataclass(frozen=True)
class Source:
    """A training recording. Its `fingerprint` of one channel lets a test on the same EEG be refused."""

    name: str
    seconds: float
    channel: str
    fingerprint: list[str]


@dataclass(frozen=True)
class Model:
    """A fitted decoder, with its cross-validated `quality` and the rate in Hz of its training EEG."""

    name: str
    decoder: Decoder
    rate: float
    quality: Mapping[str, float]
    sources: tuple[Source, ...]

    def __repr__(self) -> str:
        return f"<Model {self.name}: {', '.join(self.decoder.classes_)}>"

    def was_trained_on(self, recording: Recording) -> bool:
        return any(
            not marks(recording, source.channel).isdisjoint(source.fingerprint)
            for source in self.sources
            if source.channel in recording.channels
        )

    def with_settings(self, changes: Mapping[str, Any]) -> Self:
        """The same fitted decoder, with settings changed that take effect while it runs."""
        kind, current = type(self.decoder), dict(self.decoder.settings)
        settings = kind.Options.parse(current | dict(changes), self.name)
        if fixed := [k for k, value in settings if value != current[k] and k not in kind.adjustable]:
            raise UserError(
                f"{self.name}: '{fixed[0]}' is fixed at training. Train again with --set {fixed[0]}=..."
            )
        decoder = copy(self.decoder)
        decoder.settings = settings
        return replace(self, decoder=decoder)

    def save(self, path: str | Path) -> None:
        """Write the file that `load_model` and the commands read."""
        if self.name not in DECODER_REGISTRY.names():
            raise UserError(
                f"Nothing could load this model. Make {self.name} a plug-in, and train it by name."
            )
        learnt = _learnt(self.decoder)
        if left_out := [key for key in vars(self.decoder) if key.endswith("_") and key not in learnt]:
            log.warning("%s is not declared on the decoder's class, so it is not saved.", left_out[0])
        arrays = {key: value for key, value in learnt.items() if isinstance(value, np.ndarray)}
        header = {
            "format": FORMAT,
            "version": VERSION,
            "written_by": f"neurochair {__version__}",
            "decoder": self.name,
            "package": DECODER_REGISTRY.package_of(self.name),
            "rate": self.rate,
            "settings": self.decoder.settings.model_dump(mode="json"),
            "learnt": {key: value for key, value in learnt.items() if key not in arrays},
            "quality": dict(self.quality),
            "sources": [asdict(source) for source in self.sources],
        }
        with (
            write_whole(Path(path)) as partial,
            zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive,
        ):
            try:
                archive.writestr(_HEADER, json.dumps(header, indent=1, allow_nan=False))
                for key, array in arrays.items():
                    with archive.open(f"{key}.npy", "w") as member:
                        np.save(member, array, allow_pickle=False)
                _check_size(archive)
            except (TypeError, ValueError) as error:
                raise UserError(
                    f"What {self.name} learnt cannot be stored as arrays and JSON: {error}."
                ) from None


def load_model(path: str | Path, *, try_out: bool = True) -> Model:
    """Read a model file. Without `try_out` it is quicker, for a process that will not decode with it."""
    require_file(path := Path(path), "model")
    try:
        with zipfile.ZipFile(path) as archive:
            model = _read(archive, path)
        if try_out:
            _try_out(model)
    except (*_DAMAGE, *_NONSENSE) as error:
        cause = error.args[0] if isinstance(error, KeyError) else error
        raise UserError(
            f"{path} is damaged, or is not a neurochair model ({cause}). Restore it, or train it again."
        ) from None
    return model


def _check_size(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > _LARGEST:
        raise ValueError("it is too large")


def _read(archive: zipfile.ZipFile, path: Path) -> Model:
    _check_size(archive)
    if broken := archive.testzip():
        raise ValueError(f"{broken} fails its checksum")
    header = json.loads(archive.read(_HEADER))
    if header["format"] != FORMAT:
        raise ValueError(f"its format is {header['format']!r}")
    if header["version"] > VERSION:
        raise UserError(
            f"{path} is a model of format version {header['version']}, and this neurochair reads up to "
            f"{VERSION}. Upgrade neurochair."
        )
    DECODER_REGISTRY.require(header["decoder"], header.get("package", ""), path)
    kind = decoder_class(header["decoder"])
    decoder = kind(kind.Options.parse(header["settings"], str(path)))
    for key in _learnt_names(kind):
        if key in header["learnt"]:
            setattr(decoder, key, header["learnt"][key])
        else:
            with archive.open(f"{key}.npy") as member:
                setattr(decoder, key, np.lib.format.read_array(member, allow_pickle=False))
    sources = tuple(Source(**source) for source in header["sources"])
    return Model(header["decoder"], decoder, float(header["rate"]), dict(header["quality"]), sources)


def _try_out(model: Model) -> None:
    """Decode a little noise, so that arrays that do not fit together fail now, not in a moving chair."""
    decoder, rate = model.decoder, model.rate or 250.0
    for key, value in _learnt(decoder).items():
        if isinstance(value, np.ndarray) and np.isnan(value).any():
            raise ValueError(f"{key} holds NaN")
    noise = np.random.default_rng(0).normal(0, 10, (len(decoder.channels_), round(4.5 * rate)))
    for prediction in decode(decoder, Recording(noise.astype(np.float32), tuple(decoder.channels_), rate)):
        if not np.isfinite(list(prediction.probabilities.values())).all():
            raise ValueError("its probabilities are not numbers")


def _learnt_names(kind: type[Decoder]) -> list[str]:
    return [key for base in kind.__mro__[::-1] for key in inspect.get_annotations(base) if key.endswith("_")]


def _learnt(decoder: Decoder) -> dict[str, Any]:
    return {key: getattr(decoder, key) for key in _learnt_names(type(decoder))}
