"""What to do about a run that safety ended."""

import re

_SILENCE = "No (EEG|predictions|velocity|status|odometry|scans)|fell silent|not been heard|[Ss]imulated time"
# The first pattern that fits safety's reason gives the advice.
_ADVICE = {
    "clenched": "If nobody clenched, raise decoders.clench.level, or leave the clench model out.",
    "Bad EEG": "Mend that electrode, or train a model without it.",
    "[Ee]mergency stop|operator": "Start the run again. With --console you could arm it again instead.",
    _SILENCE: (
        "A node has ended or hung, or its input has run out; its own message above says why. A slow computer "
        "is no cause, since the simulation waits for it. 'neurochair doctor' checks the set-up."
    ),
    "lidar|[Ss]can|beam|TF": "See 'The lidar guard' in docs/safety.md, and the run's `simulator` settings.",
}


def advice_for(reason: str) -> str:
    fitting = (advice for pattern, advice in _ADVICE.items() if re.search(pattern, reason))
    return next(
        fitting, "See 'Faults' in docs/safety.md. With --record, 'neurochair report' shows what led to it."
    )
