"""Each of these libraries would cost tens of megabytes in every node that loaded it."""

import subprocess
import sys
from pathlib import Path

MODELS = Path(__file__).parents[1] / "released" / "models-1"
HEAVY = {"matplotlib", "mne", "pyriemann", "rosbags", "scipy.linalg", "scipy.signal", "shapely", "sklearn"}

# Loading a model decodes a few seconds with it, so late imports count too.
PROGRAM = """
import sys
from neurochair.pipeline.config import Config
from neurochair.pipeline.model_set import ModelSet
from neurochair_nodes import acquisition_node, decoder_node, fusion_node, safety_node

ModelSet("shared", sys.argv[1:], Config.load(preset="shared_apartment"))
print(*sys.modules)
"""


def test_the_live_nodes_run_the_default_decoders_without_heavy_libraries():
    models = [MODELS / f"{name}.model" for name in ("mi", "ssvep", "p300")]
    loaded = subprocess.check_output([sys.executable, "-c", PROGRAM, *models], text=True).split()
    assert "neurochair.decoders.p300" in loaded
    assert HEAVY.intersection(loaded) == set()
