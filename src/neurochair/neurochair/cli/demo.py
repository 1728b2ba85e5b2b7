"""`neurochair demo`."""

import json
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from neurochair import launching
from neurochair.bags import require_new
from neurochair.cli import drive
from neurochair.core.resources import share
from neurochair.launching.domains import DOMAIN, demo_domain, stated_domain
from neurochair.navigation.map_saver import write_building
from neurochair.navigation.places import default_places_file
from neurochair.sim import gazebo, gazebo_world
from neurochair.sim.referee import Outcome
from neurochair.sim.scenario import Scenario
from neurochair.sim.world import GOAL


def run(arguments: Namespace) -> int:
    in_gazebo = arguments.simulator == "gazebo"
    if in_gazebo:
        launching.require_ros("Gazebo", "Leave out --simulator to run without.")
    if arguments.record:
        launching.require_ros("Recording", "Leave out --record to run without.")
        require_new(arguments.record)
    if obstacle := launching.why_no_ros():
        _tell(f"No ROS 2 here: {obstacle.rstrip('.')}. Running `drive`, the same loop without ROS.")
        return drive.run(arguments)

    scenario = drive.prepare(arguments)
    simulator = _checked_gazebo(scenario, arguments) if in_gazebo else drive.BUILT_IN
    file = share("launch", "gazebo.launch.yaml" if in_gazebo else "sim.launch.yaml")
    stated = stated_domain()
    with demo_domain(stated) as domain, tempfile.TemporaryDirectory(prefix="neurochair-") as folder:
        taken = "" if stated in {None, domain} else f"ROS domain {stated} has a chair or another demo in it. "
        reach = f"To reach it: export {DOMAIN}={domain}"
        _tell(f"{taken}The demo runs in ROS domain {domain}, on this computer only. {reach}")
        models = []
        for kind in scenario.lineup.kinds:
            if kind not in scenario.lineup.trained:
                _tell(f"Calibrating {scenario.lineup.decoder_name(kind)} on synthetic EEG.")
            models.append(Path(folder, f"{kind}.model"))
            scenario.lineup.model(kind).save(models[-1])

        placement, outcomes = _placement(scenario, Path(folder)), []
        for seed in range(arguments.seed, arguments.seed + arguments.runs):
            _tell(f"Starting the ROS 2 graph, with {scenario.cast.origin} EEG.")
            result = Path(folder, f"{seed}.json")
            status = launching.run(file, _launch_arguments(arguments, models, seed, result) | placement)
            if not result.exists():
                _tell("The graph ended before the run did.")
                return status or 1
            outcomes.append(Outcome.from_json(result.read_text()))
    if arguments.record:
        _tell(f"Recorded in {arguments.record}. See 'neurochair report' and 'replay'.")
    drive.report(scenario, outcomes, arguments, simulator)
    return 1 if drive.faults(outcomes) else 0


def _tell(progress: str) -> None:
    print(progress, file=sys.stderr)


def _checked_gazebo(scenario: Scenario, arguments: Namespace) -> str:
    """Its name and version. What it would refuse is refused now, before anything is calibrated."""
    gazebo_world.check(scenario.world, scenario.config)
    version = gazebo.version()
    if not arguments.headless:
        gazebo.require_display()
    return f"gazebo {version}"


def _placement(scenario: Scenario, scratch: Path) -> dict[str, str]:
    """With the start and goal that were chosen for a map, so that each node need not choose them again."""
    world, options = scenario.world, scenario.options
    start = world.start if world.is_map or options.start else ()
    goal = world.places[GOAL].pose if world.destinations == (GOAL,) else ()
    given = {"places": options.places, "start": ",".join(map(str, start)), "goal": ",".join(map(str, goal))}
    if goal and (building := scenario.lineup.scheme.building):
        # Fusion is never told the goal. It gets a file in which that is one place among any others.
        _tell("A place that is added in this run is not kept. For that, give a places file and no --goal.")
        write_building(building, file := scratch / "building.yaml")
        given["places"] = str(default_places_file(file))
    given |= {"map": options.map, "keepout": options.keepout}
    return {name: value for name, value in given.items() if value}


def _launch_arguments(arguments: Namespace, models: list[Path], seed: int, result: Path) -> dict[str, str]:
    bag = arguments.record / f"seed-{seed}" if arguments.record and arguments.runs > 1 else arguments.record
    optional = {"config": arguments.config, "record": bag, "console": arguments.console}
    if arguments.simulator == "gazebo":
        optional["headless"] = json.dumps(arguments.headless)
    return {
        "scheme": arguments.scheme,
        "world": arguments.world,
        "models": json.dumps([str(model) for model in models]),
        "pilot": arguments.pilot,
        "pilot_eeg": json.dumps(arguments.pilot_eeg),
        "labels": json.dumps(arguments.label),
        "scramble": json.dumps(arguments.scramble),
        "guard": json.dumps(arguments.guard),
        "seed": str(seed),
        "speed": str(arguments.speed),
        # A name of its own, so that the graph can never pick up a real amplifier or another demo's pilot.
        "stream": result.parent.name,
        "result": str(result),
        # At a console there is an operator, who can arm the chair again.
        "end_on_fault": json.dumps(arguments.console is None),
        **{name: str(value) for name, value in optional.items() if value not in {None, ""}},
    }
