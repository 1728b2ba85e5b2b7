"""Each paper's experiment, run again in the built-in simulator."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from joblib import Parallel, delayed

from neurochair.bags.reading import read_recording
from neurochair.core.resources import share
from neurochair.decoders import decoder_class
from neurochair.decoders.training import train
from neurochair.evaluation.offline import offline_accuracy
from neurochair.evaluation.papers import Paper, Recorded, bits_per_choice
from neurochair.sim.closed_loop import run_many
from neurochair.sim.referee import Outcome
from neurochair.sim.scenario import Options, Scenario

Row = tuple[str, Mapping[str, float]]

_OF_ARRIVALS = ("path_ratio", "time_s", "slow_s", "wrong_speed_s")


def measure_offline(scheme: str, paper: Paper, trials: int) -> dict[str, float]:
    """Our offline accuracy for each decoder that the paper gives one for."""
    scenario = Scenario(_options(scheme, paper, next(iter(paper.worlds))))
    classes = {name: scenario.lineup.needs[decoder_class(name).kind] for name in paper.offline}
    jobs = (delayed(offline_accuracy)(name, classes[name], scenario.config, trials) for name in paper.offline)
    return dict(zip(paper.offline, Parallel(-1)(jobs), strict=True))


def synthetic_rows(scheme: str, paper: Paper, world: str, runs: int, accuracy: float) -> Iterator[Row]:
    """The paper's own decoders. The ITR is the commands a minute, at the offline `accuracy`."""
    options = _options(scheme, paper, world)
    name, outcomes = _drive(options, runs)
    per_minute = 60 * sum(o.commands for o in outcomes) / sum(o.time_s for o in outcomes)
    yield name, summarise(outcomes) | {"itr": per_minute * bits_per_choice(paper.choices, accuracy)}
    name, outcomes = _drive(replace(options, scramble=True), runs)
    yield name, summarise(outcomes)


def train_people(recorded: Recorded, data: Path, folder: Path) -> list[str]:
    """A model file in `folder` for each person."""
    for person in recorded.people:
        runs = [read_recording(data / file, recorded.labels) for file in person.train]
        train(person.decoder, runs, validate=False).save(folder / person.decoder)
    return [str(folder / person.decoder) for person in recorded.people]


def recorded_row(
    scheme: str, recorded: Recorded, world: str, runs: int, data: Path, models: Sequence[str]
) -> Row:
    files = [str(data / file) for person in recorded.people for file in person.drive]
    options = Options(scheme, world, models, files, recorded.labels, config=_bundled(recorded.config))
    name, outcomes = _drive(options, runs)
    return name, summarise(outcomes)


def summarise(outcomes: Sequence[Outcome]) -> dict[str, float]:
    """Times and paths are of the runs that arrived, as in the papers; collisions are of all runs."""
    figures = {key: fmean(getattr(o, key) for o in outcomes) for key in ("success", "collisions")}
    arrived = [outcome for outcome in outcomes if outcome.success]
    means = {key: fmean(getattr(o, key) for o in arrived) for key in _OF_ARRIVALS if arrived}
    if not any(outcome.path_m for outcome in arrived):  # Su's chair only turns
        means.pop("path_ratio", None)
    return figures | {key: mean for key, mean in means.items() if mean}


def _drive(options: Options, runs: int) -> tuple[str, list[Outcome]]:
    scenario = Scenario(options)
    return scenario.cast.origin + ", scrambled" * options.scramble, list(run_many(scenario, range(runs)))


def _options(scheme: str, paper: Paper, world: str) -> Options:
    return Options(scheme, world, paper.models, config=_bundled(paper.config))


def _bundled(config: str) -> str:
    return str(share("config", config)) if config else ""
