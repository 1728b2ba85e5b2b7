import numpy as np
import pytest

from neurochair.core.errors import UserError
from neurochair.navigation.places import Goal, parse_start, read_places


@pytest.fixture
def read(tmp_path):
    def read(text):
        (file := tmp_path / "lab.places.yaml").write_text(text, encoding="utf-8")
        return read_places(file)

    return read


def test_places_keep_their_order_and_may_have_a_heading(read):
    places = read("version: 1\nstart: [1.5, 1.2, 0.5]\nplaces:\n  Kitchen: [-8, -2.9, 3]\n  Door: [0, 1e-1]")
    assert places.start == (1.5, 1.2, 0.5)
    assert list(places.goals.items()) == [("Kitchen", Goal((-8, -2.9), 3)), ("Door", Goal((0, 0.1), None))]


def test_a_name_is_the_text_that_was_typed(read):
    names = ["yes", "true", "1", "1.10", "007", "null", "2024-01-01", "Café", "台所", "<b>$x^$", "start"]
    assert list(read("places:\n" + "".join(f"  {name}: [0, 0]\n" for name in names)).goals) == names


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version: 2", "Upgrade"),
        ("place: {Desk: [0, 0]}", "Did you mean 'places'"),
        ("places: [Desk]", "an indented line for each"),
        ("places: {Desk: [1]}", r"'Desk' is \[1\], but it should be \[x, y\]"),
        ("places: {Desk: [1,5, 2,5]}", "with a point for decimals"),
        ("places: {Desk: [yes, 1]}", "'Desk' is"),
        ("places: {Desk: }", "'Desk' is"),
        ("places: {Desk: [.inf, 1]}", "finite"),
        ("places: {Desk: [0, 0], Desk: [1, 1]}", "given twice"),
        ("places: {Café: [0, 0], Cafe\N{COMBINING ACUTE ACCENT}: [1, 1]}", "given twice"),
        ('places: {"\\e[2J": [0, 0]}', "is no name"),
        ("places: {[a, b]: [0, 0]}", "not valid YAML"),
        ("start: here", "start is 'here'"),
    ],
)
def test_a_bad_places_file_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(UserError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "given", ["-8,2.5,0", "[-8, 2.5]", "\N{MINUS SIGN}8 2.5", (-8, 2.5), np.array([-8, 2.5])]
)
def test_a_pose_may_be_text_or_numbers(given):
    assert parse_start(given, "The start") == (-8, 2.5, 0)
