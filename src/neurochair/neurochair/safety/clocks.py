"""Watches the ROS clock against the steady one. Stamps mean nothing once it has jumped or stopped."""

NO_CLOCK = "Waiting for simulated time on the clock topic. If no simulator runs, set use_sim_time:=false."

# Seconds.
_LARGEST_STEP = 0.2
_LEAD, _LEAD_IN_SIMULATION = 0.2, 2.0  # by which a stamp may be ahead of the clock


class ClockWatch:
    def __init__(self, timeout: float, *, simulated: bool) -> None:
        self._timeout, self._simulated = timeout, simulated
        self._last: tuple[float, float] | None = None

    def check(self, steady: float, clock: float) -> str:
        """What is wrong with `clock`, or nothing. Simulated time may run at any pace, but it must run."""
        last_steady, last_clock = self._last or (steady, clock)
        if self._simulated and clock == last_clock and self._last:
            return "Simulated time stands still." if steady - last_steady > self._timeout else ""
        self._last = steady, clock
        if self._simulated:
            return "Simulated time went back." if clock < last_clock else ""
        step = (clock - last_clock) - (steady - last_steady)
        return f"The wall clock was stepped by {step:+.1f} s." if abs(step) > _LARGEST_STEP else ""


def stamp_fault(what: str, age: float, oldest: float, *, simulated: bool, may_lead: bool = False) -> str:
    """What is wrong with a stamp that is `age` seconds old, or nothing.

    A simulator's clock comes in steps, and EEG keeps to the wall clock, so there only a gross lead counts.
    A recording that is played faster than life `may_lead`.
    """
    if -age > (_LEAD_IN_SIMULATION if simulated else _LEAD) and not may_lead:
        return f"{what} is stamped {-age:.1f} s in the future. Check the clock of the computer that sends it."
    if age > oldest and not simulated:
        return f"{what} is {age:.1f} s old, or comes from a computer whose clock differs."
    return ""
