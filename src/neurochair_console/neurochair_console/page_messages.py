"""The WebSocket messages from a page. Times are on the server's clock, as the page estimates it."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

View = Literal["setup", "calibration", "driver", "operator"]


class _Report(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Beat(_Report):
    """The heartbeat. Sent after a frame in which new state was drawn, and when the page is hidden."""

    type: Literal["beat"] = "beat"
    view: View
    seen: float  # the stamp of that state, on the server's steady clock
    visible: bool = True
    accepted: bool = False  # the warning about epilepsy
    refresh: float = Field(0.0, ge=0)  # Hz; 0 until it is measured
    dropped: float = Field(0.0, ge=0, le=1)  # the share of the last few seconds' frames


class Ping(_Report):
    type: Literal["ping"]
    sent: float  # on the page's own clock


class Flashed(_Report):
    type: Literal["flash"]
    stimulus: str
    time: float


class Cued(_Report):
    type: Literal["cue"]
    time: float


class Stepped(_Report):
    type: Literal["step"]
    take: int
    trial: int
    step: int
    time: float


Report = Beat | Ping | Flashed | Cued | Stepped
REPORT: TypeAdapter[Report] = TypeAdapter(Annotated[Report, Field(discriminator="type")])
