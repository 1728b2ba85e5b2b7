from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from neurochair.core.resources import share
from neurochair.decoders.streaming import Prediction
from neurochair.evaluation.batches import Batch, run_batch, summarise
from neurochair.evaluation.folds import FLICKERS, HANDS, people
from neurochair.evaluation.stopping import run_trials
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import ModelSet
from neurochair.schemes.base import Observation
from neurochair.schemes.shared.scheme import CHOOSING, LOOKING, MOVING, PARKED, STUCK, THAT_FAILED, Shared
from neurochair.sim.closed_loop import run_once
from neurochair.sim.scenario import Options, Scenario
from neurochair.sim.simulator import Simulator
from neurochair.sim.world import load_world
from support.buildings import building, room, wall_with_door

CLASSES = ("rest", "13Hz", "17Hz", "21Hz")


class Seated:
    """The scheme in the apartment, behind a decoder that reports whatever it is told, 1.2 s late."""

    def __init__(self, seed=0, world=None):
        self.scheme, self.chair, self.ticks = Shared(), Simulator(world or load_world("apartment")), 0
        self.scheme.seed = seed
        self.scheme.reset()
        self.commands, self.lagging = [], ["rest"] * 12
        self.gaze(lambda _: "rest", 5)

    def gaze(self, target, seconds, until=""):
        """`target` picks a class from the screen. Gives whether the state `until` was reached."""
        for _ in range(round(10 * seconds)):
            self.lagging.append(target(self.screen) if self.ticks else "rest")
            name, time = self.lagging.pop(0), self.ticks / 10
            shares = {other: 0.97 if other == name else 0.01 for other in CLASSES}
            said = {"ssvep": Prediction("ssvep", time, shares, name.removeprefix("rest"))}
            action = self.scheme.step(Observation(time, said, self.chair.odometry, self.chair.scan()))
            self.screen, self.ticks = action.screen, self.ticks + 1
            self.commands += action.commands
            self.chair.command(action.velocity)
            self.chair.step(0.1)
            if self.screen.state == until:
                return True
        return False


def sign_of(sort):
    """Of the first way of this kind that it sees, to which it then keeps."""
    wanted = []

    def sign(screen):
        signs = {choice.name: choice.selector for choice in (*screen.choices, *screen.grouped)}
        wanted.extend(name for name in signs if name.startswith(sort))
        return signs.get(wanted[0], signs.get("no", "rest")) if wanted else "rest"

    return sign


def offered(screen):
    return [choice for choice in (*screen.choices, *screen.grouped) if not choice.name.startswith("group")]


def test_it_offers_doors_open_floor_and_stopping_from_one_scan():
    screen = Seated().screen
    assert screen.state == PARKED
    assert {choice.name.partition("_")[0] for choice in offered(screen)} >= {"door", "floor", "stop"}
    assert len({choice.label for choice in screen.choices}) == len(screen.choices) <= 6
    bearings = [choice.bearing for choice in screen.choices[:-1]]
    assert bearings == sorted(bearings, reverse=True)
    assert sum(choice.belief for choice in screen.choices) == pytest.approx(1, abs=0.01)


def test_it_goes_through_the_chosen_door_and_then_asks_again():
    seated = Seated()
    assert seated.gaze(sign_of("door"), 40, until=MOVING)
    assert seated.gaze(lambda _: "rest", 40, until=CHOOSING)
    assert seated.commands == ["door"]
    assert sum(choice.name.startswith("door") for choice in offered(seated.screen)) > 1
    assert not seated.chair.contacts


def test_a_wrong_choice_is_undone_by_one_gaze():
    seated = Seated()
    seated.gaze(sign_of("door"), 40, until=MOVING)
    seated.gaze(lambda _: "rest", 3)
    assert seated.gaze(sign_of("stop"), 1.3, until=LOOKING)
    assert seated.gaze(lambda _: "rest", 60, until=PARKED)
    assert seated.commands == ["door", "brake", "stop"]


def test_a_halt_drops_the_leg_and_offers_it_again():
    seated = Seated()
    seated.gaze(sign_of("door"), 40, until=MOVING)
    seated.scheme.halt()
    assert seated.gaze(lambda _: "rest", 0.1, until=LOOKING)
    assert seated.gaze(lambda _: "rest", 3, until=CHOOSING)
    assert max(seated.screen.choices[:-1], key=lambda choice: choice.belief)[:2] == ("door_1", "Go on")
    assert not seated.gaze(lambda _: "rest", 20, until=MOVING)


def test_two_lucky_answers_after_a_leg_start_nothing():
    seated = Seated()
    seated.gaze(sign_of("door"), 40, until=MOVING)
    seated.gaze(lambda _: "rest", 3)
    seated.gaze(sign_of("stop"), 2, until=LOOKING)
    seated.gaze(lambda _: "rest", 3, until=CHOOSING)
    questions, sign = set(), sign_of("door")

    def follow(screen):
        questions.add(screen.question)
        return sign(screen)

    assert seated.gaze(follow, 40, until=MOVING)
    # Three flickers raise the odds at most threefold an answer, and a start needs fortyfold.
    assert len(questions) >= 4


def test_it_says_when_it_is_shut_in_and_offers_the_door_once_that_opens():
    cell = [shapely.box(-0.7, -0.55, 0.7, 0.55).exterior.buffer(0.02, join_style="mitre")]
    seated = Seated(world=building(cell))
    assert (seated.screen.state, seated.commands) == (STUCK, [STUCK])
    assert "help" in seated.screen.prompt
    assert [choice.name for choice in seated.screen.choices] == ["stop"]

    seated.chair = Simulator(building([cell[0] - shapely.box(0.5, -0.45, 1, 0.45), room(-3, -3, 4, 3)]))
    assert seated.gaze(lambda _: "rest", 5, until=PARKED)


def test_a_way_that_failed_is_named_as_blocked_and_not_offered_again():
    walls = [room(-2, -2, 6, 2), wall_with_door(2, 1.0)]
    seated = Seated(world=building(walls))
    seated.gaze(sign_of("door"), 40, until=MOVING)
    # A kerb in the door, which the lidar looks over.
    kerb = building([*walls, shapely.box(2, -1, 2.1, 1)])
    seated.chair = Simulator(replace(kerb, lidar_edges=seated.chair.world.lidar_edges))
    assert seated.gaze(lambda _: "rest", 30, until=CHOOSING)
    assert seated.commands == ["door", "blocked"]
    assert seated.screen.prompt.startswith(THAT_FAILED)
    ends = {c.name: c.distance * np.cos(c.bearing) for c in offered(seated.screen)}
    assert max(ends.values()) < 0.5 < -min(ends.values())


def test_the_seed_decides_the_flickers():
    assert Seated(1).screen == Seated(1).screen
    assert len({Seated(seed).screen for seed in range(6)}) > 1


def test_a_model_without_rest_is_named_as_giving_no_brake(caplog):
    model = Path(__file__).parent.parent / "released" / "models-1" / "dong-mi.model"
    scheme = ModelSet("shared", [str(model)], Config()).scheme
    assert "no brake" in caplog.text
    chair = Simulator(load_world("apartment"))
    for time in np.arange(0, 5, 0.1):
        said = {"mi": Prediction("mi", time, {"left": 0.5, "right": 0.5})}
        screen = scheme.step(Observation(time, said, chair.odometry, chair.scan())).screen
    assert "no brake" in screen.prompt
    assert not Shared().warnings()


def test_a_decoder_that_is_stuck_on_rest_starts_nothing():
    assert not Seated().gaze(lambda _: "rest", 120, until=MOVING)


def test_nor_does_the_scheme_make_that_likelier():
    runs = [(Seated(seed), name) for seed in range(6) for name in CLASSES[1:]]
    assert sum(seated.gaze(lambda _, name=name: name, 120, until=MOVING) for seated, name in runs) <= 1


def test_rest_picks_no_way_and_leaves_a_parked_chair_s_screen_as_it_is():
    seated = Seated()
    screen = seated.screen
    assert {choice.selector for choice in screen.choices[:-1]} == set(CLASSES[1:])
    seated.gaze(lambda _: "rest", 30)
    assert seated.screen == screen


@pytest.mark.parametrize(
    ("world", "decoders", "config"),
    [("flat:1000", ["ssvep"], "noisy_with_walker.yaml"), ("apartment", ["mi", "p300"], "")],
)
def test_the_synthetic_pilot_comes_to_rest_at_its_destination(world, decoders, config):
    models = [f"synthetic:{name}" for name in decoders]
    options = Options("shared", world, models, config=config and str(share("config", config)))
    outcome = run_once(Scenario(options), 1)
    assert (outcome.success, outcome.collisions) == (True, 0)


@pytest.mark.parametrize(("benchmark", "person"), [(FLICKERS, "08"), (HANDS, "07")], ids=["ssvep", "imagery"])
def test_real_eeg_arrives_by_a_short_path(eeg_root, tmp_path, benchmark, person):
    fold = next(folds[-1] for folds in people(benchmark, eeg_root) if folds[0].person == person)
    figures = summarise(run_batch(Batch("shared", "apartment", (fold,), range(2)), tmp_path))
    assert (figures["success"], figures["collisions"]) == (1, 0)
    assert figures["path_ratio"] <= 1.15


def test_real_eeg_brakes_and_is_halted_by_noise(eeg_root, tmp_path):
    """The second person's calibration is so noisy that 60 µV is less than four times their usual level."""
    gazer = next(folds[-1] for folds in people(FLICKERS, eeg_root) if folds[0].person == "05")
    (braked,) = run_trials(Batch("shared", "obstacles", (gazer,), range(1)), "brake", tmp_path)
    assert 0.4 < braked["seconds"] < 8
    noisy = next(folds[-1] for folds in people(HANDS, eeg_root) if folds[0].person == "15")
    (halted,) = run_trials(Batch("shared", "obstacles", (noisy,), range(1)), "artefact", tmp_path)
    assert 0 < halted["metres"] <= 0.8
