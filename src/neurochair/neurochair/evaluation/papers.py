"""What each paper reported, from `config/papers`."""

import math
from typing import Self

from pydantic import Field

from neurochair.core.errors import UserError, suggest
from neurochair.core.files import check_version, read_yaml
from neurochair.core.resources import share
from neurochair.core.settings import Settings, setting


class Person(Settings):
    """Real EEG for one kind of decoder. Paths are within the folder of public recordings."""

    decoder: str
    train: tuple[str, ...]
    drive: tuple[str, ...]


class Recorded(Settings):
    people: tuple[Person, ...]
    labels: tuple[str, ...] = ()
    config: str = setting("", "A bundled configuration that suits the recordings")


class Paper(Settings):
    citation: str
    choices: int = Field(ge=2, description="How many commands the driver chooses among")
    offline: dict[str, float] = Field(
        description="For each decoder, the accuracy that synthetic EEG is matched to"
    )
    worlds: dict[str, dict[str, float]] = Field(description="The paper's driving figures")
    models: tuple[str, ...] = setting((), "The paper's decoders, if they are not the scheme's default")
    config: str = setting("", "A bundled configuration, if the scheme's preset is not the paper's")
    recorded: Recorded | None = setting(None, "Real recordings that can drive this scheme")

    @classmethod
    def load(cls, scheme: str) -> Self:
        if scheme not in paper_names():
            raise UserError(f"There is no paper '{scheme}'. {suggest(scheme, paper_names())}")
        path = share("config", "papers", f"{scheme}.yaml")
        content = read_yaml(path, "paper")
        check_version(content, path, 1)
        return cls.parse(content, str(path))


def paper_names() -> list[str]:
    return sorted(path.stem for path in share("config", "papers").glob("*.yaml"))


def bits_per_choice(choices: int, accuracy: float) -> float:
    """Wolpaw's formula, behind the information transfer rate."""
    if accuracy <= 1 / choices:
        return 0.0
    errors = (1 - accuracy) * math.log2((1 - accuracy) / (choices - 1)) if accuracy < 1 else 0.0
    return math.log2(choices) + accuracy * math.log2(accuracy) + errors
