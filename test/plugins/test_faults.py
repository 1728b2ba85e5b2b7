"""Plug-ins that are broken, missing, or in each other's way."""

import json
import shutil
import sys
import zipfile

import numpy as np
import pytest

import neurochair as nc
from neurochair.decoders import decoder_class
from neurochair.decoders.mi import MotorImagery
from support.eeg import synthetic_run
from support.plugins import declare, put_on_path

TANAKA = "neurochair.decoders.papers.tanaka:Tanaka"


@pytest.fixture
def site(tmp_path, monkeypatch):
    put_on_path(tmp_path, monkeypatch)
    return tmp_path


@pytest.fixture
def saved(site):
    declare(site, "Lab_Tools", decoders={"ours": TANAKA})
    nc.train("ours", synthetic_run(1), validate=False).save(site / "model")
    return site / "model"


def test_a_plugin_cannot_replace_a_built_in(site, caplog):
    declare(site, "usurper", decoders={"mi": TANAKA})
    assert decoder_class("mi") is MotorImagery
    assert "'mi' of usurper is ignored" in caplog.text


def test_a_name_that_two_packages_use_is_refused(site):
    declare(site, "one", decoders={"ours": TANAKA})
    declare(site, "two", decoders={"ours": TANAKA})
    with pytest.raises(nc.UserError, match=r"(one and two|two and one) each add a decoder 'ours'"):
        nc.train("ours")


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import absent_library", "No module named 'absent_library'"),
        ("class Ours(:", "SyntaxError"),
        ("raise SystemExit('no licence')", "no licence"),
        ("Theirs = 1", "no attribute 'Ours'"),
        ("class Ours: ...", "not a subclass"),
        ("from neurochair import Decoder\nclass Ours(Decoder): kind = 'mi'", "lacks fit, start"),
        ("from neurochair.decoders.mi import *\nclass Ours(MotorImagery): kind = 'emg'", "kind"),
    ],
)
def test_a_broken_plugin_breaks_only_its_own_use(site, cli, source, cause):
    (site / "broken_lab.py").write_text(source)
    declare(site, "lab", decoders={"ours": "broken_lab:Ours"})
    refused = cli("train", "ours", "-o", site / "model")
    sys.modules.pop("broken_lab", None)
    assert (refused.status, refused.err.count("\n")) == (2, 1)
    assert "'ours' of the package lab" in refused.err
    assert cause in refused.err
    assert "ours" in cli("train", "--help").out
    assert cli("train", "clench", "-o", site / "model").status == 0


def test_a_learnt_attribute_that_was_not_declared_gets_a_warning(saved, caplog):
    model = nc.load_model(saved)
    model.decoder.extra_ = 1
    model.save(saved)
    assert "extra_ is not declared" in caplog.text


def test_a_model_names_its_missing_plugin_and_takes_no_namesake(site, saved):
    needs = r"needs the decoder 'ours' of the package lab-tools \(entry point group neurochair.decoders\)"
    shutil.rmtree(site / "Lab_Tools-1.0.dist-info")
    with pytest.raises(nc.UserError, match=needs):
        nc.load_model(saved)
    declare(site, "other", decoders={"ours": TANAKA})
    with pytest.raises(nc.UserError, match=needs):
        nc.load_model(saved)


@pytest.mark.parametrize("change", [{"package": "named"}, {"package": "", "decoder": "named:Ours"}])
def test_a_model_file_cannot_have_a_module_imported(site, saved, change):
    (site / "named.py").write_text("")
    with zipfile.ZipFile(saved) as archive, zipfile.ZipFile(site / "changed", "w") as changed:
        changed.writestr("model.json", json.dumps(json.loads(archive.read("model.json")) | change))
    with pytest.raises(nc.UserError, match="named"):
        nc.load_model(site / "changed")
    assert "named" not in sys.modules


@pytest.mark.parametrize(
    ("learnt", "cause"),
    [
        ({"classes_": object()}, "not JSON serializable"),
        ({"classes_": np.array([object()])}, "Object arrays"),
    ],
)
def test_what_a_file_cannot_hold_is_refused_and_the_old_file_stays(saved, learnt, cause):
    model = nc.load_model(saved)
    vars(model.decoder).update(learnt)
    with pytest.raises(nc.UserError, match=cause):
        model.save(saved)
    assert nc.load_model(saved).decoder.classes_ == ["left", "right"]


def test_a_scheme_without_a_strategy_says_what_to_add(site):
    declare(site, "lab", schemes={"ours": "neurochair.schemes.tanaka:Tanaka"})
    with pytest.raises(nc.UserError, match=r"entry point 'ours' to the group neurochair\.strategies"):
        nc.drive("ours")
