import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from PIL import Image

from neurochair.core.errors import UserError
from neurochair.core.geometry import Pose
from neurochair.evaluation.world_plot import GOAL, PATH, draw_paths
from neurochair.sim.world import load_world

LEFTWARD = [Pose(), Pose(0.9, 0.6), Pose(2.7, 1.8, 0.5)]


@pytest.fixture(scope="module")
def grid():
    return load_world("grid")


def mean_row(file, colour):
    rows, _ = np.nonzero(np.abs(imread(file)[..., :3] - to_rgb(colour)).max(axis=2) < 0.01)
    return rows.mean() / len(imread(file))


def test_a_path_to_the_left_is_drawn_above_a_goal_on_the_right(grid, tmp_path):
    file = tmp_path / "run.png"
    draw_paths(grid, [LEFTWARD], file, "One run", goals=["cell_3_g"])
    assert mean_row(file, PATH) < 0.5 < mean_row(file, GOAL["facecolor"])
    assert list(tmp_path.iterdir()) == [file]


def test_a_gif_shows_the_chair_at_each_pose_in_turn(grid, tmp_path):
    draw_paths(grid, [LEFTWARD], tmp_path / "run.gif", "One run")
    with Image.open(tmp_path / "run.gif") as film:
        assert film.n_frames >= len(LEFTWARD)


@pytest.mark.parametrize("paths", [[], [[]], [[Pose()], LEFTWARD]])
def test_the_suffix_picks_the_format_and_the_title_stays_text(grid, tmp_path, paths):
    draw_paths(grid, paths, tmp_path / "run.SVG", r"$\nonsense{$ <b>")
    assert r"$\nonsense{$ &lt;b&gt;" in (tmp_path / "run.SVG").read_text()


@pytest.mark.parametrize(
    ("name", "goal", "cause"),
    [
        ("run.pgn", "desk", "no picture format"),
        ("run.png", "deks", "'desk'"),
        ("no/run.png", "desk", "folder"),
    ],
)
def test_a_mistake_is_named_and_leaves_no_file(grid, tmp_path, name, goal, cause):
    with pytest.raises(UserError, match=cause):
        draw_paths(grid, [LEFTWARD], tmp_path / name, "One run", goals=[goal])
    assert list(tmp_path.iterdir()) == []
