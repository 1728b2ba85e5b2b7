import pytest

from neurochair.core.errors import UserError
from neurochair.eeg.channels import find_channels, position, standard_name


@pytest.mark.parametrize(
    ("label", "name"),
    [
        *[("C3..", "C3"), ("Fcz.", "FCz"), ("EEG C3-REF", "C3"), (" c3 ", "C3"), ("FP1", "Fp1")],
        *[("T3", "T7"), ("t6", "P8"), ("C4-A1", "C4"), ("C3-C4", "C3-C4"), ("Right AUX", "Right AUX")],
    ],
)
def test_labels_have_one_spelling(label, name):
    assert standard_name(label) == name


def test_odd_numbers_lie_left_and_even_ones_right():
    assert [position(name) for name in ("C3", "Cz", "C4", "FC1", "PO8", "TP9", "AUX")] == [
        *[(-2, 0), (0, 0), (2, 0), (-1, 1), (4, -3), (-5, -1), None]
    ]


def test_channels_are_found_in_any_order_and_spelling():
    assert find_channels(["C3", "C4"], ["Cz", "c4.", "EEG C3"], "x") == [2, 1]


@pytest.mark.parametrize(
    ("present", "cause"),
    [(["Cz", "C4"], "lacks the channels C3"), (["C3", "c3", "C4"], "more than one .* C3")],
)
def test_a_missing_or_doubled_channel_is_named(present, cause):
    with pytest.raises(UserError, match=cause):
        find_channels(["C3", "C4"], present, "x")
