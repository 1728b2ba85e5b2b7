"""`neurochair drive`, and what `demo` shares with it."""

import json
import logging
import sys
from argparse import Namespace
from collections.abc import Sequence
from statistics import fmean

from tqdm import tqdm

from neurochair.core.files import require_writable
from neurochair.pipeline.model_set import given_classes
from neurochair.safety.advice import advice_for
from neurochair.schemes import scheme_class
from neurochair.sim.closed_loop import run_many
from neurochair.sim.referee import Outcome
from neurochair.sim.scenario import Options, Scenario

log = logging.getLogger(__name__)

BUILT_IN = "built-in"

_STOPPED = "was stopped: "
_FIGURES = "{time_s:.1f} s, {commands:g} commands, path ratio {path_ratio:.2f}, {collisions:g} collisions"
_MEANS = ("success", "collisions", "time_s", "path_m", "path_ratio", "commands", "slow_s", "wrong_speed_s")


def run(arguments: Namespace) -> int:
    scenario = prepare(arguments)
    outcomes = run_many(scenario, range(arguments.seed, arguments.seed + arguments.runs))
    report(
        scenario, list(tqdm(outcomes, total=arguments.runs, unit="run", disable=None, leave=False)), arguments
    )
    return 0


def prepare(arguments: Namespace) -> Scenario:
    if arguments.picture:
        from neurochair.evaluation.world_plot import picture_format

        picture_format(arguments.picture)
        require_writable(arguments.picture)
    arguments.scheme = arguments.scheme or _usual_scheme(arguments)
    arguments.world = arguments.world or scheme_class(arguments.scheme).arena
    scenario = Scenario(
        Options(
            arguments.scheme,
            arguments.world,
            arguments.model,
            arguments.pilot_eeg,
            arguments.label,
            arguments.scramble,
            arguments.config,
            arguments.guard,
        )
    )
    if scenario.lineup.trained and not arguments.pilot_eeg:
        log.warning(
            "The pilot's EEG is synthetic, and may not suit this model. Give real EEG with --pilot-eeg."
        )
    return scenario


def _usual_scheme(arguments: Namespace) -> str:
    """`tanaka` where it can serve, with imagery alone and outside a flat; but not for a plain demo."""
    world, kinds = arguments.world or "", given_classes(arguments.model).keys() - {"clench"}
    plain_demo = arguments.command == "demo" and not (world or kinds)
    in_a_flat = world == "apartment" or world.startswith("flat:")
    return "shared" if plain_demo or in_a_flat or kinds - {"mi"} else "tanaka"


def faults(outcomes: Sequence[Outcome]) -> list[str]:
    """Safety's reason for each run that it ended."""
    return [o.ending.removeprefix(_STOPPED) for o in outcomes if o.ending.startswith(_STOPPED)]


def report(
    scenario: Scenario, outcomes: Sequence[Outcome], arguments: Namespace, simulator: str = BUILT_IN
) -> None:
    means = {key: round(fmean(getattr(outcome, key) for outcome in outcomes), 4) for key in _MEANS}
    origin = scenario.cast.origin
    setting = f"{arguments.scheme} in {scenario.world.name}, {'scrambled ' * arguments.scramble}{origin} EEG"
    if len(outcomes) == 1:
        result = f"the chair {outcomes[0].ending.rstrip('.')}"
    else:
        result = f"{sum(outcome.success for outcome in outcomes)} of {len(outcomes)} runs reached the goal"
    print(f"{setting}: {result}.")
    print(
        "  "
        + _FIGURES.format(**{key: round(mean, 2) for key, mean in means.items()})
        + " (means)" * (len(outcomes) > 1)
    )
    # Reasons that differ only in a figure get the same advice, and are told once.
    for advice, reason in {advice_for(reason): reason for reason in faults(outcomes)}.items():
        cause = f"A run was stopped: {reason.rstrip('.')}. " if len(outcomes) > 1 else ""
        print(f"  {cause}{advice}")
    if arguments.picture:
        from neurochair.evaluation.world_plot import draw_paths

        goals = sorted({goal for outcome in outcomes for goal in outcome.goals})
        draw_paths(
            scenario.world, [o.path for o in outcomes], arguments.picture, f"{setting}: {result}", goals
        )
        print(f"The path is drawn in {arguments.picture}.", file=sys.stderr)
    if arguments.json:
        conditions = {"eeg": origin, "scramble": arguments.scramble, "simulator": simulator}
        print(json.dumps({"runs": len(outcomes), **means, **conditions}))
