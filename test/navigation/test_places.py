import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.navigation.places import Goal, append_place, parse_start, read_places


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


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (None, 'version: 1\nplaces:\n  "Sofa": [1.235, -2.0, 0.5]\n'),
        ("places: {}  # none yet", 'places:  # none yet\n  "Sofa": [1.235, -2.0, 0.5]\n'),
        (
            "# Lab\r\nplaces:\r\n    Desk: [0, 0]  # mine\r\n\r\n# Dock\r\nstart: [0, 0]\r\n",
            (
                '# Lab\r\nplaces:\r\n    Desk: [0, 0]  # mine\r\n    "Sofa": [1.235, -2.0, 0.5]\r\n'
                "\r\n# Dock\r\nstart: [0, 0]\r\n"
            ),
        ),
        ("places:\n Desk:\n - 0\n - 0", 'places:\n Desk:\n - 0\n - 0\n "Sofa": [1.235, -2.0, 0.5]\n'),
    ],
)
def test_a_new_place_is_one_more_line(tmp_path, before, after):
    file = tmp_path / "lab.places.yaml"
    if before:
        file.write_bytes(before.encode())
    assert append_place(file, " Sofa ", Goal((1.2346, -2), 0.5)) == "Sofa"
    assert file.read_bytes().decode() == after


@pytest.mark.parametrize(
    ("text", "name", "x", "cause"),
    [
        ("places:\n  Desk: [0, 0]", "desk", 1, "'Desk' already"),
        ("places:\n  Desk: [0, 0]", " ", 1, "is no name"),
        ("places:\n  Desk: [0, 0]", "a\nstart", 1, "is no name"),
        ("places:\n  Desk: [0, 0]", "Sofa", np.nan, "finite"),
        ("places: {Desk: [0, 0]}", "Sofa", 1, "on an indented line"),
        ("places: [", "Sofa", 1, "not valid YAML"),
    ],
)
def test_a_refused_place_leaves_the_file_as_it_was(tmp_path, text, name, x, cause):
    (file := tmp_path / "lab.places.yaml").write_text(text)
    with pytest.raises(UserError, match=cause):
        append_place(file, name, Goal((x, 0)))
    assert [each.read_text() for each in tmp_path.iterdir()] == [text]


@settings(max_examples=40)
@given(st.text("ab é台\"'\\:#-{[&*!%“”😀", min_size=1, max_size=8).filter(str.strip))
def test_any_name_is_read_back(tmp_path_factory, name):
    file = tmp_path_factory.mktemp("places") / "lab.places.yaml"
    assert [append_place(file, name, Goal((1, 2)))] == list(read_places(file).goals) == [name.strip()]
