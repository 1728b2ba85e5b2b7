"""`tangent`: motor imagery by logistic regression in the Riemannian tangent space."""

from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import Pipeline, make_pipeline

from neurochair import PipelineDecoder


class Tangent(PipelineDecoder):
    def pipeline(self) -> Pipeline:
        return make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())
