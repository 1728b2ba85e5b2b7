import json
import tracemalloc

import pytest

from neurochair.bags.bag import Bag
from neurochair.bags.notes import Notes
from neurochair.bags.reading import read_recording
from neurochair.bags.replay import replay
from neurochair.bags.replay_config import replay_config_of
from neurochair.core.errors import UserError
from neurochair.decoders.mi import MotorImagery
from neurochair.decoders.model import load_model
from neurochair.decoders.training import train
from neurochair.evaluation.report.run import Run
from neurochair.schemes.tanaka import Tanaka
from support.bags import RELEASED, dense_run, result_of, rewritten, write_run
from support.eeg import save, synthetic_run


def test_another_model_shows_where_it_would_have_differed(cli, tmp_path):
    swap = ["left=right", "right=left"]
    runs = [read_recording(path, swap) for path in (RELEASED, save(synthetic_run(7), tmp_path / "a.fif"))]
    train("mi", runs, validate=False).save(tmp_path / "swapped.model")

    finished = cli("replay", RELEASED, "--model", tmp_path / "swapped.model", "--json")
    result = result_of(finished)
    assert result["differing"] == len(result["differences"]) >= 3
    assert [d["recorded"] for d in result["differences"] if d["recorded"]] == [["right"], ["left"], ["right"]]
    assert f"{result['differences'][0]['time']:8.1f} s" in finished.out
    assert "was trained on the EEG in" in finished.err


def test_other_settings_lie_over_the_bags(cli, tmp_path):
    (tmp_path / "slow.yaml").write_text("schemes: {tanaka: {speed: 0.05}}")
    result = result_of(cli("replay", RELEASED, "--config", tmp_path / "slow.yaml", "--json"))
    assert result["differing_velocities"] > 0
    assert result["differing_predictions"] == {"mi": 0}


def test_the_commands_come_from_the_eeg_and_not_from_the_bags_own(cli, tmp_path):
    bag = rewritten(tmp_path / "bag", without=["commands", "predictions/mi"])
    result = result_of(cli("replay", bag, "--json"))
    assert [d["replayed"] for d in result["differences"]] == [["right"], ["left"], ["right"]]


@pytest.mark.parametrize(("part", "name"), [(Tanaka, "tanaka scheme"), (MotorImagery, "mi decoder")])
def test_it_says_what_has_changed_since_the_bag_was_made(released, monkeypatch, part, name):
    monkeypatch.setattr(part, "revision", 99)
    told = f"The {name} has changed since this bag was made (revision 1 then, 99 now)."
    assert told in replay(released, replay_config_of(released)).changed


def test_it_names_a_changed_scheme_only_where_that_may_explain_a_difference(cli, tmp_path):
    (tmp_path / "slow.yaml").write_text("schemes: {tanaka: {speed: 0.1}}")
    assert "has changed" not in cli("replay", RELEASED).out
    assert "tanaka scheme has changed" in cli("replay", RELEASED, "--config", tmp_path / "slow.yaml").out


def test_a_bag_made_today_notes_todays_revisions(tmp_path, released_model, monkeypatch):
    for part in (Tanaka, MotorImagery):
        monkeypatch.setattr(part, "revision", 99)
    with Bag(write_run(tmp_path / "bag", dense_run(1, 5), load_model(released_model))) as bag:
        assert replay(bag, replay_config_of(bag)).changed == []


def test_the_first_note_on_a_subject_counts():
    notes = [
        (subject, json.dumps({"version": 1, "eeg": eeg, "name": name}), b"")
        for eeg, name in (("synthetic", "tanaka"), ("real", "su"))
        for subject in ("run", "scheme")
    ]
    read = Notes(notes, "twice", print)
    assert (read.run.eeg, read.scheme.name) == ("synthetic", "tanaka")


def test_a_bag_of_a_later_format_is_refused():
    with pytest.raises(UserError, match="bag of format 2, and this neurochair reads up to 1"):
        Notes([("run", json.dumps({"version": 2}), b"")], "new", print)


@pytest.mark.parametrize(
    "work", [lambda bag: replay(bag, replay_config_of(bag)), Run], ids=["replay", "report"]
)
def test_the_eeg_is_never_held_in_memory(tmp_path, released_model, work):
    def peak(recording, name):
        with Bag(write_run(tmp_path / name, recording, load_model(released_model))) as bag:
            work(bag)  # for what it imports
            tracemalloc.start()
            work(bag)
            _, most = tracemalloc.get_traced_memory()
            tracemalloc.stop()
        return most

    long = dense_run(1, 30)
    short = long.crop(0, 10)
    assert peak(long, "long") - peak(short, "short") < (long.samples.nbytes - short.samples.nbytes) / 2
