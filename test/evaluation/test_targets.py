import math
from collections import defaultdict
from pathlib import Path

import pytest

from neurochair.cli.target_tables import print_targets
from neurochair.core.geometry import STOP, Pose, Velocity
from neurochair.evaluation.batches import Batch, Tally, run_batch
from neurochair.evaluation.folds import FLICKERS, Fold, people
from neurochair.evaluation.targets import AT_REST, SCRAMBLED, Run, maps_in, plan
from neurochair.schemes.base import Action, Choice, Observation, Screen
from neurochair.schemes.fusion import Decision

MAPS = [Path(f"{name}.yaml") for name in ("house", "depot")]
GROUPS = {
    "SSVEP": [
        [Fold("ssvep", person, (), (Path(f"sub-{person}_run-{run}.edf"),)) for run in ("01", "02")]
        for person in ("01", "02", "03", "04")
    ]
}


def test_people_maps_and_places_take_turns():
    seeds, worlds = defaultdict(list), defaultdict(set)
    for batch in plan("destinations", GROUPS, MAPS, 2)["SSVEP"]:
        seeds[batch.world] += batch.seeds
        worlds[batch.folds].add(batch.world)
    assert list(worlds.values()) == [{"apartment", "house.yaml", "depot.yaml"}] * 8
    assert all({seed % 6 for seed in own} == set(range(6)) for own in seeds.values())
    assert len({seed for own in seeds.values() for seed in own}) == 32


@pytest.mark.parametrize("scheme", ["destinations", "shared"])
def test_every_run_has_the_human_pilot_and_noise_and_more_runs_only_add(scheme):
    fewer, more = (plan(scheme, GROUPS, MAPS, runs) for runs in (2, 5))
    assert {(batch.pace, batch.config) for row in more.values() for batch in row} == {("human", "noisy.yaml")}
    assert [more[row][0].pilot for row in ("SSVEP", SCRAMBLED, AT_REST)] == [
        "driving",
        "scrambled",
        "resting",
    ]
    assert all({*fewer[row]} < {*more[row]} for row in ("SSVEP", SCRAMBLED))


def test_only_a_map_with_places_counts(tmp_path):
    for name in ("house.yaml", "house.places.yaml", "house.keepout.yaml", "bare.yaml"):
        (tmp_path / name).touch()
    assert maps_in(tmp_path) == [tmp_path / "house.yaml"]
    assert maps_in(tmp_path / "gone") == []


def test_the_tally_counts_questions_and_times_the_start_from_arming():
    tally, kitchen = Tally(), (Choice("Kitchen", "Go on", "rest"), Choice("stop", "Stop", "13Hz"))
    screens = [Screen("halted"), *(Screen("choosing", question=number) for number in (0, 1, 1, 2))]
    screens += [Screen("moving", choices=kitchen)] * 3
    for time, screen in enumerate(screens):
        assert (tally.figures["set_off_s"] == math.inf) == (time <= 6)
        action = Action(screen, Velocity(0.2, 0) if time >= 6 else STOP)
        tally.see(Decision(Observation(time, {}, Pose()), action, arming=int(time > 0)))
    assert (tally.figures["questions"], tally.figures["set_off_s"], tally.bound_for) == (2, 5, {"Kitchen"})


def test_the_table_gives_each_rate_and_the_eeg_that_it_rests_on(capsys):
    def run(batch):
        fails = batch.folds[0].person == "04"
        figures = dict.fromkeys(("collisions", "wrong_end", "path_m", "questions"), 0)
        figures |= {"success": not fails, "set_off": 1, "set_off_s": 12, "wrong_start": fails}
        return Run(batch, figures | {"time_s": 120, "recorded_s": 180})

    rows = plan("destinations", GROUPS, MAPS, 2)
    print_targets({"destinations": {row: list(map(run, batches)) for row, batches in rows.items()}})
    lines = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if line.startswith("| ")]
    heading, *table = ([cell.strip("| ") for cell in line] for line in lines)
    assert [row[2] for row in table[:3]] == ["apartment and maps", "apartment", "maps"]
    whole = dict(zip(heading, table[0], strict=True))
    assert (whole["arrived"], whole["people who mostly arrive"]) == ("75% (25–100%)", "3")
    assert whole["set off for a wrong place"] == "25% (0–75%)"
    assert (whole["distinct EEG, min"], whole["played, min"]) == ("24", "64")


def test_a_driver_at_rest_plays_only_their_trials_of_rest(eeg_root, tmp_path):
    fold = people(FLICKERS, eeg_root)[0][-1]
    batch = Batch("destinations", "apartment", (fold,), range(1), "resting", pace="human", rest_time=8)
    (run,) = run_batch(batch, tmp_path)
    assert run["time_s"] == pytest.approx(8, abs=0.2)
    assert (run["set_off"], run["wrong_start"], run["recorded_s"]) == (0, 0, pytest.approx(8 * 5))


def test_maps_that_are_missing_or_bad_are_named_before_any_run(cli, eeg_root, tmp_path):
    assert "gone is not a folder" in cli("assess", eeg_root, "--maps", tmp_path / "gone").err
    assert "the apartment alone" in cli("assess", tmp_path / "eeg").err
    for name in ("torn.yaml", "torn.places.yaml"):
        (tmp_path / name).write_text("[")
    result = cli("assess", eeg_root, "--part", "targets", "--maps", tmp_path)
    assert (result.status, result.out) == (2, "")
    assert "torn" in result.err
