import pytest

from neurochair.core.resources import share
from neurochair.evaluation.papers import Paper, bits_per_choice, paper_names
from neurochair.schemes import SCHEMES
from neurochair.sim.world import bundled_worlds


def rows(text):
    return [
        [cell.strip() for cell in line.split("|")[1:-1]]
        for line in text.splitlines()
        if line.startswith("| ")
    ]


def test_every_scheme_but_ours_and_every_world_has_its_paper():
    assert set(paper_names()) == set(SCHEMES) - {"shared", "destinations"}
    papers = [Paper.load(name) for name in paper_names()]
    assert {world for paper in papers for world in paper.worlds} == set(bundled_worlds())
    configs = [part.config for paper in papers for part in (paper, paper.recorded) if part and part.config]
    assert all(share("config", name).is_file() for name in configs)


@pytest.mark.parametrize(
    ("choices", "accuracy", "bits"), [(8, 1, 3), (2, 0.9, 0.531), (4, 0.25, 0), (4, 0.1, 0)]
)
def test_bits_follow_wolpaws_formula(choices, accuracy, bits):
    assert bits_per_choice(choices, accuracy) == pytest.approx(bits, abs=1e-3)


def test_reproduce_sets_each_kind_of_eeg_beside_the_paper(cli, eeg_root):
    result = cli("reproduce", "--paper", "tanaka", "--runs", 2, "--trials", 20, "--data", eeg_root)
    heading, *table = rows(result.out)
    assert [row[1] for row in table] == ["**the paper**", "synthetic", "synthetic, scrambled", "real"]
    assert [table[row][heading.index("success")] for row in (0, 3)] == ["82%", "100%"]


def test_evaluate_scores_each_person_on_runs_held_out(cli, eeg_root, tmp_path):
    (folder := tmp_path / "p300" / "bnci2015-003").mkdir(parents=True)
    for file in (eeg_root / "p300" / "bnci2015-003").glob("sub-08*"):
        (folder / file.name).symlink_to(file)
    heading, row = rows(cli("evaluate", tmp_path, "--decoder", "p300").out)
    figures = dict(zip(heading, row, strict=True))
    assert figures["people"] == "1"
    assert 0.83 < float(figures["AUC"]) < 1
    assert "no recordings in" in cli("evaluate", tmp_path, "--decoder", "ssvep").err
