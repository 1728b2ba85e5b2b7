"""The settings of the selection dialogue."""

from neurochair.core.settings import Settings, setting


class SelectionSettings(Settings):
    interval: float = setting(6.0, "The longest time for an answer. A clear one ends sooner", "s", 2, 10)
    sure: float = setting(
        0.9, "The belief that an option needs, beside the proof. Above 0.97 counts as 0.97", "", 0.6, 0.999
    )
    false_starts: float = setting(
        0.1, "Budget of starts that a parked driver did not ask for", "1/h", 0.001, 10
    )
    proof: float = setting(
        40.0, "EEG that ignores the screen starts the chair at one stop in so many, at most", "", 4, 10000
    )
    reading: float = setting(
        1.5, "The pause for reading each question, in which no evidence counts", "s", 1, 10
    )
