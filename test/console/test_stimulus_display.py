import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair_console.page_messages import Beat
from neurochair_console.stimulus_display import PATIENCE, Stimuli, StimulusDisplay, why_unfit

CALM, FLASHES, FLICKERS = Stimuli(), Stimuli(flashes=True), Stimuli(flickers=["25Hz", "30Hz"])


def beat(now=0.0, **changes):
    return Beat(**{"view": "driver", "seen": now, "accepted": True, "refresh": 60.0} | changes)


def seated(**options):
    seat = StimulusDisplay("driver", "The screen", **options)
    seat.hear("a", beat(), CALM, 0.0)
    assert seat.complaint(0.0) == ""
    return seat


@pytest.mark.parametrize(
    ("changes", "stimuli", "words"),
    [
        ({"visible": False}, CALM, "hidden"),
        ({"accepted": False}, FLASHES, "epilepsy"),
        ({"accepted": False}, FLICKERS, "epilepsy"),
        ({"refresh": 0}, FLASHES, "not measured"),
        ({"refresh": 50}, FLICKERS, "cannot show 30 Hz at 50.0"),
        ({"refresh": 59.5}, FLICKERS, "cannot show 30 Hz"),
        ({"dropped": 0.3}, FLICKERS, "drops too many"),
    ],
)
def test_a_page_that_cannot_show_the_stimuli_is_unfit(changes, stimuli, words):
    assert words in why_unfit(beat(**changes), stimuli)


def test_a_page_is_asked_only_for_what_its_scheme_needs():
    assert why_unfit(beat(accepted=False, refresh=0), CALM) == ""
    assert why_unfit(beat(refresh=59.94), FLICKERS) == ""
    assert why_unfit(beat(dropped=0.5), FLICKERS._replace(timed=False)) == ""


def test_an_empty_seat_is_not_ready():
    assert "is not open" in StimulusDisplay("driver", "The screen").complaint(0.0)


def test_silence_is_noticed_without_any_further_call():
    assert "cut off" in seated().complaint(PATIENCE + 0.01)


@pytest.mark.parametrize("seen", [0.0, 1e9], ids=["stale", "from the future"])
def test_a_page_cannot_vouch_for_longer_than_its_state_is_fresh(seen):
    seat = seated()
    seat.hear("a", beat(seen), CALM, 1.0)
    assert "cut off" in seat.complaint(1.01 + PATIENCE * bool(seen))


def test_a_second_page_neither_takes_the_seat_nor_spoils_it():
    seat = seated()
    seat.hear("b", beat(0.1), CALM, 0.1)
    seat.hear("b", beat(0.1, visible=False), CALM, 0.1)
    seat.leave("b", 0.1)
    assert (seat.holder, seat.complaint(0.1)) == ("a", "")


@pytest.mark.parametrize(
    "lose",
    [
        lambda seat: seat.leave("a", 0.1),
        lambda seat: seat.hear("a", beat(0.1, visible=False), CALM, 0.1),
        lambda seat: seat.hear("a", beat(0.1, view="operator"), CALM, 0.1),
    ],
    ids=["closed", "hidden", "another view"],
)
def test_safety_hears_of_a_loss_even_if_another_page_takes_over_at_once(lose):
    seat = seated()
    lose(seat)
    seat.hear("b", beat(0.1), CALM, 0.1)
    assert (seat.holder, bool(seat.complaint(0.3)), seat.complaint(0.5)) == ("b", True, "")


def test_with_the_pilot_the_view_is_required_only_once_it_was_shown():
    seat = StimulusDisplay("driver", "The screen", optional=True)
    seat.hear("a", beat(accepted=False), FLICKERS, 0.0)
    seat.leave("a", 0.1)
    assert seat.complaint(0.1) == ""
    seat.hear("a", beat(0.2), FLICKERS, 0.2)
    assert seat.complaint(0.2) == ""
    seat.leave("a", 0.3)
    assert seat.complaint(100) == "The screen was closed."


@given(
    st.lists(
        st.tuples(st.sampled_from("ab"), st.sampled_from(["shown", "hidden", "closed"]), st.floats(0, 1))
    )
)
def test_it_is_ready_only_while_its_holder_was_lately_shown(events):
    seat, now, last = StimulusDisplay("driver", "The screen"), 0.0, {}
    for page, event, wait in events:
        if event == "closed":
            seat.leave(page, now)
        else:
            seat.hear(page, beat(now, visible=event == "shown"), CALM, now)
        last[page] = event, now
        now += wait
        if not seat.complaint(now):
            assert last[seat.holder][0] == "shown"
            assert now <= last[seat.holder][1] + PATIENCE


def test_with_the_pilot_a_page_may_turn_to_another_view():
    seat = seated(optional=True)
    seat.hear("a", beat(0.1, view="operator"), CALM, 0.1)
    assert (seat.holder, seat.complaint(0.1), seat.complaint(100)) == (None, "", "")
