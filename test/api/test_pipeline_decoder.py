"""Other libraries' classifiers as decoders, on synthetic EEG."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
from mne.decoding import CSP as MneCSP  # noqa: N811
from pyriemann.classification import MDM
from pyriemann.estimation import Covariances, XdawnCovariances
from pyriemann.spatialfilters import CSP
from pyriemann.tangentspace import TangentSpace
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC

import neurochair as nc
from neurochair.calibration.simulated_run import calibration_run
from neurochair.decoders import DECODERS
from neurochair.decoders.streaming import decode
from neurochair.eeg.synthetic import SyntheticBrain, SyntheticSettings
from support.eeg import synthetic_run

SITES = ["FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4"]
SEEN, UNSEEN = synthetic_run(1).pick(SITES), synthetic_run(2).pick(SITES).crop(0, 54)


def after_log_power(*steps):
    return make_pipeline(FunctionTransformer(lambda X: np.log(X.var(axis=-1))), *steps)


PIPELINES = {
    "lda": lambda: after_log_power(LinearDiscriminantAnalysis()),
    "svc": lambda: after_log_power(StandardScaler(), SVC()),
    "forest": lambda: after_log_power(RandomForestClassifier(10)),
    "search": lambda: GridSearchCV(after_log_power(StandardScaler(), SVC()), {"svc__C": [1, 10]}),
    "mdm": lambda: make_pipeline(Covariances(), MDM()),
    "tangent": lambda: make_pipeline(Covariances(), TangentSpace(), LogisticRegression()),
    "csp": lambda: make_pipeline(Covariances(), CSP(len(SITES)), LinearDiscriminantAnalysis()),
    "mne-csp": lambda: make_pipeline(MneCSP(4), LinearDiscriminantAnalysis()),
}


@pytest.fixture
def train(monkeypatch):
    def trained(pipeline, base=nc.PipelineDecoder, run=SEEN, **settings):
        ours = type("Ours", (base,), {"pipeline": staticmethod(pipeline)})
        monkeypatch.setattr(nc, "Ours", ours, raising=False)
        monkeypatch.setitem(DECODERS, "ours", "neurochair:Ours")
        return nc.train("ours", run, settings=settings, validate=False)

    return trained


def accuracy(table):
    ends = [(t.name, np.searchsorted(table["time"], t.time + 3.5)) for t in UNSEEN.trials(["left", "right"])]
    return np.mean([(table["left"][end] > table["right"][end]) == (name == "left") for name, end in ends])


@pytest.mark.parametrize("name", PIPELINES)
def test_a_pipeline_decodes_an_unseen_run_alike_after_saving(train, name, tmp_path, capsys):
    model = train(PIPELINES[name])
    model.save(tmp_path / "model")
    before, after = nc.decode(model, UNSEEN), nc.decode(tmp_path / "model", UNSEEN)
    assert accuracy(before) > 0.8
    np.testing.assert_equal(after, before)
    assert capsys.readouterr().out == "", "stdout is for the table"
    with zipfile.ZipFile(tmp_path / "model") as archive:
        assert not any(b"sklearn" in archive.read(member) for member in archive.namelist())


def test_a_p300_pipeline_scores_flashes_and_selects_alike_after_saving(train, tmp_path):
    brains = (SyntheticBrain(seed, SyntheticSettings(p300=15), ("Fz", "Cz", "Pz", "Oz")) for seed in (1, 2))
    seen, unseen = (calibration_run(brain, "p300", "abcd", seed, 2) for seed, brain in enumerate(brains))
    model = train(
        lambda: make_pipeline(XdawnCovariances(2, estimator="oas"), TangentSpace(), LogisticRegression()),
        nc.P300PipelineDecoder,
        seen,
    )
    model.save(tmp_path / "model")
    table = nc.decode(model, unseen)
    np.testing.assert_equal(nc.decode(tmp_path / "model", unseen), table)
    assert roc_auc_score([m.is_target for m in unseen.markers if m.is_flash], table["target"]) > 0.75
    selections = nc.decode(model, unseen, commands=True)
    trials = unseen.trials([f"selection/{name}" for name in "abcd"])
    right = [
        any(t.name.endswith(name) and 0 < time - t.time < t.duration + 1 for t in trials)
        for time, name in zip(*selections.values(), strict=True)
    ]
    assert sum(right) > 0.8 * len(right) > 0


def test_it_decodes_at_another_rate(train):
    model = train(PIPELINES["tangent"])
    usual, faster = nc.decode(model, UNSEEN), nc.decode(model, UNSEEN.resampled(500))
    np.testing.assert_allclose(faster["left"][:500], usual["left"][:500], atol=0.1)


def test_a_command_needs_the_threshold(train):
    model, counts = train(PIPELINES["tangent"]), []
    for threshold in (0.5, 0.8):
        table = nc.decode(model, UNSEEN, settings={"threshold": threshold})
        given = [table[command][row] for row, command in enumerate(table["command"]) if command]
        assert min(given) >= threshold
        counts.append(len(given))
    assert counts[0] > counts[1]


def test_muscle_is_reported_and_gives_no_command(train):
    noise = np.random.default_rng(0).normal(0, 100, UNSEEN.samples.shape).astype(np.float32)
    predictions = list(
        decode(train(PIPELINES["lda"]).decoder, replace(UNSEEN, samples=UNSEEN.samples + noise))
    )
    assert all(p.artefact and not p.command for p in predictions[5:])


def test_a_model_is_refused_once_its_pipeline_has_changed(train, tmp_path):
    train(PIPELINES["lda"]).save(tmp_path / "model")
    train(PIPELINES["mdm"])
    with pytest.raises(nc.UserError, match="no longer gives this model's probabilities"):
        nc.load_model(tmp_path / "model")


def test_a_classifier_of_matrices_is_told_the_shape(train):
    with pytest.raises(
        nc.UserError, match=r"shape \(\d+, 7, 192\), which is \(examples, channels, samples\)"
    ):
        train(LinearDiscriminantAnalysis, window=1.5)


def test_a_class_that_is_no_plugin_drives_but_is_not_saved(tmp_path):
    class Ours(nc.PipelineDecoder):
        pipeline = staticmethod(PIPELINES["lda"])

    model = nc.train(Ours, SEEN, validate=False)
    assert nc.drive("tanaka", models=model)[0].commands >= 2
    with pytest.raises(nc.UserError, match="a plug-in"):
        model.save(tmp_path / "model")
