import numpy as np
import pytest

from neurochair.evaluation.bench.baseline import Baseline
from neurochair.evaluation.bench.subject import run_of


def test_the_baseline_keeps_its_filters_state_from_tick_to_tick():
    channels = ("O1", "Oz", "O2")
    ticked, whole = (Baseline("ssvep", run_of("ssvep", 1).pick(channels)) for _ in range(2))
    unseen = run_of("ssvep", 2).pick(channels).samples[:, :1500]
    for tick in np.split(unseen, 30, axis=1):
        ticked.push(tick)
    assert ticked.predict() == pytest.approx(whole.update(unseen))
