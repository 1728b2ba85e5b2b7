"""`neurochair drive`, and what `demo` shares with it."""

import json
import sys
from argparse import Namespace
from collections.abc import Sequence
from statistics import fmean

from tqdm import tqdm

from neurochair.api import driving
from neurochair.pipeline.model_set import given_classes
from neurochair.safety.advice import advice_for
from neurochair.sim.closed_loop import run_many
from neurochair.sim.referee import Outcome
from neurochair.sim.scenario import Scenario
from neurochair.sim.sdf import describe_left_out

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
    plain_demo = arguments.command == "demo" and not (
        arguments.world or given_classes(arguments.model).keys() - {"clench"}
    )
    scenario = driving.make_scenario(
        arguments.scheme or ("shared" if plain_demo else None),
        arguments.world,
        arguments.model,
        pilot_eeg=arguments.pilot_eeg,
        labels=arguments.label,
        scramble=arguments.scramble,
        guard=arguments.guard,
        config=arguments.config,
        picture=arguments.picture,
        places=arguments.places,
        start=arguments.start,
        goal=arguments.goal,
        pilot=arguments.pilot,
        map=arguments.map,
        keepout=arguments.keepout,
    )
    arguments.scheme, arguments.world = scenario.options.scheme, scenario.options.world
    return scenario


def faults(outcomes: Sequence[Outcome]) -> list[str]:
    """Safety's reason for each run that it ended."""
    return [o.ending.removeprefix(_STOPPED) for o in outcomes if o.ending.startswith(_STOPPED)]


def report(
    scenario: Scenario, outcomes: Sequence[Outcome], arguments: Namespace, simulator: str = BUILT_IN
) -> None:
    means = {key: round(fmean(getattr(outcome, key) for outcome in outcomes), 4) for key in _MEANS}
    print(f"{driving.headline(scenario, outcomes)}.")
    print(
        "  "
        + _FIGURES.format(**{key: round(mean, 2) for key, mean in means.items()})
        + " (means)" * (len(outcomes) > 1)
    )
    if scenario.world.unused:
        print(f"  {describe_left_out(scenario.world.unused)}")
    # Reasons that differ only in a figure get the same advice, and are told once.
    for advice, reason in {advice_for(reason): reason for reason in faults(outcomes)}.items():
        cause = f"A run was stopped: {reason.rstrip('.')}. " if len(outcomes) > 1 else ""
        print(f"  {cause}{advice}")
    if arguments.picture:
        driving.draw(scenario, outcomes, arguments.picture)
        print(f"The path is drawn in {arguments.picture}.", file=sys.stderr)
    if arguments.json:
        conditions = {
            "eeg": scenario.cast.origin,
            "pilot": scenario.options.pilot,
            "scramble": arguments.scramble,
            "simulator": simulator,
        }
        print(json.dumps({"runs": len(outcomes), **means, **conditions, "left_out": scenario.world.unused}))
