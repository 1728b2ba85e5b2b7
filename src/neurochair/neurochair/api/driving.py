"""Closed-loop runs in the built-in simulator."""

import logging
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from neurochair.api.arguments import Eeg, Labels, PathLike, as_list, as_path, as_rules, type_of
from neurochair.api.decoding import read_recording
from neurochair.core.errors import UserError
from neurochair.core.files import require_writable
from neurochair.core.settings import Settings, setting
from neurochair.decoders.model import Model

if TYPE_CHECKING:
    from neurochair.sim.referee import Outcome
    from neurochair.sim.scenario import Scenario

log = logging.getLogger(__name__)


class _Runs(Settings):
    runs: int = setting(1, "How many runs", "", 1, 10**6)
    seed: int = setting(0, "The seed of the first", "", 0, 2**31)


def drive(
    scheme: str | None = None,
    world: PathLike | None = None,
    models: Model | PathLike | Iterable[Model | PathLike] = (),
    runs: int = 1,
    *,
    seed: int = 0,
    pilot_eeg: "Eeg | Iterable[Eeg]" = (),
    labels: Labels = (),
    scramble: bool = False,
    guard: bool = False,
    config: PathLike | Mapping[str, Any] = "",
    picture: PathLike | None = None,
    places: PathLike | None = None,
    start: Sequence[float] | str | None = None,
    goal: Sequence[float] | str | None = None,
    pilot: Literal["ideal", "human"] = "ideal",
    map: PathLike | None = None,  # noqa: A002 - as the option and the launch argument
    keepout: PathLike | None = None,
) -> "list[Outcome]":
    """Drive a simulated chair in closed loop, and give an `Outcome` for each run. Seeds count up from `seed`.

    `world` is a bundled world, "flat:SEED", an SDF file or a map's YAML file; by default the scheme's own.
    `places` is a places file. `start` (x, y, yaw) and `goal` (x, y), in metres and radians, override it.
    `destinations` drives by the world's own map, or by `map`, and stays out of the Nav2 mask `keepout`.
    `pilot` is the simulated driver: "ideal" is quick and never slips, and "human" has a person's pace.
    `models` are `Model`s or their files. Any that the scheme lacks is calibrated on synthetic EEG.
    `pilot_eeg` are runs of the same person that the models have not seen; without them the EEG is synthetic.
    `scramble` is the control, in which the pilot gives EEG of a random class. `guard` adds the lidar guard.
    `config` is a YAML file of settings, or its content as a dict. `picture` is a PNG or GIF for the paths.
    """
    from neurochair.sim.closed_loop import run_many

    count = _Runs.parse({"runs": runs, "seed": seed}, "drive")
    scenario = make_scenario(
        scheme,
        world,
        models,
        pilot_eeg=pilot_eeg,
        labels=labels,
        scramble=scramble,
        guard=guard,
        config=config,
        picture=picture,
        places=places,
        start=start,
        goal=goal,
        pilot=pilot,
        map=map,
        keepout=keepout,
    )
    outcomes = list(run_many(scenario, range(count.seed, count.seed + count.runs)))
    if picture:
        draw(scenario, outcomes, Path(picture))
    return outcomes


def make_scenario(
    scheme: str | None,
    world: PathLike | None,
    models: Model | PathLike | Iterable[Model | PathLike],
    *,
    pilot_eeg: "Eeg | Iterable[Eeg]",
    labels: Labels,
    scramble: bool,
    guard: bool,
    config: PathLike | Mapping[str, Any],
    picture: PathLike | None,
    places: PathLike | None = None,
    start: Sequence[float] | str | None = None,
    goal: Sequence[float] | str | None = None,
    pilot: Literal["ideal", "human"] = "ideal",
    map: PathLike | None = None,  # noqa: A002 - as the option and the launch argument
    keepout: PathLike | None = None,
) -> "Scenario":
    """What `drive` runs, with its defaults filled in and every input checked. `demo` runs it in the graph."""
    from neurochair.pipeline.model_set import given_classes
    from neurochair.schemes import scheme_class
    from neurochair.sim.scenario import Options, Scenario
    from neurochair.sim.world import is_map_file

    if picture:
        from neurochair.evaluation.world_plot import picture_format

        picture_format(Path(picture))
        require_writable(Path(picture))
    if not isinstance(scheme, str | None):
        raise UserError(f"Expected a scheme's name, such as 'shared', not {type_of(scheme)}.")
    if pilot not in ("ideal", "human"):
        raise UserError(f"There is no pilot {pilot!r}. Choose 'ideal' or 'human'.")
    given = [each if isinstance(each, Model) else as_path(each, "a model") for each in as_list(models)]
    place, rules = as_path(world or "", "a world's name"), as_rules(labels)
    places = as_path(places or "", "a places file")
    to_places = bool(places) or goal is not None or is_map_file(Path(place))
    scheme = scheme or ("shared" if to_places else _usual_scheme(place, given_classes(given)))
    # Files stay paths here, so that their samples are not sent to each worker process twice.
    runs = [
        os.fspath(each) if isinstance(each, str | os.PathLike) else read_recording(each, rules)
        for each in as_list(pilot_eeg)
    ]
    settings = config if isinstance(config, Mapping) else as_path(config or "", "a dict of settings")
    place = place or str(scheme_class(scheme).arena)
    start, goal = ("" if value is None else value for value in (start, goal))
    options = Options(
        scheme,
        place,
        models=given,
        pilot_eeg=runs,
        labels=rules,
        scramble=scramble,
        config=settings,
        guard=guard,
        places=places,
        start=start,
        goal=goal,
        pilot=pilot,
        map=as_path(map or "", "a map's YAML file"),
        keepout=as_path(keepout or "", "a keep-out mask's YAML file"),
    )
    scenario = Scenario(options)
    if scenario.lineup.trained and not runs:
        log.warning(
            "The pilot's EEG is synthetic, and may not suit this model. Give real EEG with --pilot-eeg."
        )
    return scenario


def headline(scenario: "Scenario", outcomes: "Sequence[Outcome]") -> str:
    """What was driven, by which pilot, with which EEG, and how it went."""
    options = scenario.options
    if len(outcomes) == 1:
        result = f"the chair {outcomes[0].ending.rstrip('.')}"
    else:
        result = f"{sum(outcome.success for outcome in outcomes)} of {len(outcomes)} runs reached the goal"
    eeg = f"{'scrambled ' * options.scramble}{scenario.cast.origin} EEG"
    return f"{options.scheme} in {scenario.world.name}, {options.pilot} pilot, {eeg}: {result}"


def draw(scenario: "Scenario", outcomes: "Sequence[Outcome]", picture: Path) -> None:
    from neurochair.evaluation.world_plot import draw_paths

    goals = sorted({goal for outcome in outcomes for goal in outcome.goals})
    draw_paths(scenario.world, [o.path for o in outcomes], picture, headline(scenario, outcomes), goals)


def _usual_scheme(world: str, kinds: Collection[str]) -> str:
    """`tanaka` where it can serve: with motor imagery alone, and outside a flat."""
    in_a_flat = world == "apartment" or world.startswith("flat:")
    return "shared" if in_a_flat or set(kinds) - {"mi", "clench"} else "tanaka"
