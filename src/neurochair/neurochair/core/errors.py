"""The one error that reaches a user as a message rather than a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

REFUSED = 1  # the exit status when the safety node refuses a request
USER_MISTAKE = 2  # the exit status after a UserError


class UserError(Exception):
    """A mistake that the user can mend. The message names the cause and the fix."""

    def __str__(self) -> str:
        return "\n".join(map(printable, super().__str__().split("\n")))


def printable(text: str) -> str:
    """`text` with its control characters spelt out, so that a name cannot command the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def suggest(given: str, known: Iterable[str]) -> str:
    """The sentence that follows a refused name: the nearest right one, or else all of them."""
    names = sorted(known)
    nearest = get_close_matches(given, names, n=1) or get_close_matches(given.lower(), names, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Choose from: {', '.join(names) or '(none)'}."
