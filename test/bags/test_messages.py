from neurochair.bags import messages
from neurochair.core.geometry import Pose
from neurochair.decoders.streaming import Prediction
from neurochair.schemes.fusion import Fusion
from neurochair.schemes.tanaka import Tanaka
from neurochair_nodes import convert
from neurochair_nodes.convert import to_tick


def test_a_prediction_keeps_its_artefact_and_log_likelihoods():
    said = Prediction(
        "mi", 1.5, {"rest": 0.4, "left": 0.6}, artefact="muscle", log_likelihoods={"rest": 0.0, "left": 0.25}
    )
    assert messages.from_prediction(convert.to_prediction(said)) == said


def test_a_tick_keeps_the_seed():
    fusion = Fusion(Tanaka())
    fusion.arm(True, 2**64 - 1)
    assert messages.from_tick(to_tick(fusion.push(Prediction("mi", 0, {}), Pose()), 0)).seed == 2**64 - 1
