"""Closed-loop runs in one process: the objects of the ROS graph, called in turn, faster than real time."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from neurochair.decoders.base import TICK
from neurochair.decoders.streaming import Decoding
from neurochair.eeg.signal import TICKS_PER_SECOND
from neurochair.safety.limits import SafetySettings
from neurochair.safety.supervisor import ODOMETRY, State, Supervisor
from neurochair.schemes.fusion import HALTED, Decision, Fusion
from neurochair.sim.pilot.strategies.base import View
from neurochair.sim.referee import Outcome
from neurochair.sim.scenario import Scenario
from neurochair.sim.simulator import Simulator

_ARMING_TIMEOUT = 30.0  # seconds
_RUNS_A_WORKER = 8  # with fewer, starting a process costs more than it saves


def run_once(scenario: Scenario, seed: int, watch: Callable[[Decision], object] | None = None) -> Outcome:
    """`watch` is called with each of the scheme's decisions."""
    models, world = scenario.lineup, scenario.world
    pilot, referee, chair = scenario.pilot(seed), scenario.referee(seed), scenario.simulator(seed)
    decodings = [Decoding(models.model(kind).decoder, "The pilot's EEG") for kind in models.kinds]
    fusion, screen = Fusion(models.scheme), HALTED
    guard = scenario.options.guard or models.scheme.scans
    limits = scenario.config.get("safety", SafetySettings)
    safety = Supervisor(limits, [ODOMETRY, *models.kinds], guard=guard, arm_on_start=True)

    driving = False
    for tick in count(1):
        now = tick / TICKS_PER_SECOND
        chunk, markers = pilot.step(View(now, chair.pose, chair.velocity, screen, world, referee.ahead))
        sense(chair, safety, now)
        scan = safety.scans.fused_scan() if safety.scans and models.scheme.scans else None
        for decoding in decodings:
            decoding.mark(markers)
            for prediction in decoding.push(chunk):
                safety.hear(prediction.kind, now, prediction.doubt)
                if prediction.kind == "clench":
                    safety.clench(prediction.command)
                elif decision := fusion.push(prediction, chair.odometry, scan):
                    if watch:
                        watch(decision)
                    screen = decision.action.screen
                    safety.request(decision.action.velocity, now)
                    for command in decision.action.commands:
                        referee.hear(command)
        status = safety.update(now, TICK)
        fusion.arm(armed := status.state is State.ARMED, seed)  # a run is armed only once
        chair.command(status.velocity)
        chair.step(TICK)

        if armed:
            driving = True
            referee.begin(now)
        referee.feel(chair.contacts)
        referee.see(now, chair.pose, chair.velocity)
        if not armed and (driving or now > _ARMING_TIMEOUT):
            referee.ending = f"was stopped: {status.reason}"
        if referee.ending:
            break
    return referee.outcome()


def sense(chair: Simulator, safety: Supervisor, now: float) -> None:
    """Give safety what the simulated chair's sensors have sent."""
    safety.locate(chair.odometry, now, touching=bool(chair.contacts))
    for scan, mount, taken in chair.scans() if safety.scans else ():
        safety.see(mount.place(scan), now, age=chair.time - taken)


def run_many(scenario: Scenario, seeds: Sequence[int]) -> Iterator[Outcome]:
    """One outcome for each seed, in order, on as many cores as are worth starting."""
    for kind in scenario.lineup.needs:
        scenario.lineup.model(kind)  # calibrated once, here, rather than in every worker
    if len(seeds) < 2 * _RUNS_A_WORKER:
        yield from (run_once(scenario, seed) for seed in seeds)
        return
    from joblib import Parallel, cpu_count, delayed  # slow to import

    workers = min(cpu_count(), len(seeds) // _RUNS_A_WORKER)
    yield from Parallel(workers, return_as="generator")(delayed(run_once)(scenario, seed) for seed in seeds)
