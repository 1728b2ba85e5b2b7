import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from neurochair.core.errors import UserError
from neurochair.decoders.model import load_model
from neurochair.decoders.streaming import decode
from support.eeg import synthetic_run


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    change(members)
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return target


def header(**changes):
    return lambda members: members.update(
        {"model.json": json.dumps(json.loads(members["model.json"]) | changes)}
    )


def array(value):
    def change(members):
        np.save(content := io.BytesIO(), value)
        members["weights_.npy"] = content.getvalue()

    return change


def test_a_model_knows_what_it_was_trained_on(imagery_model):
    model = load_model(imagery_model)
    assert (model.name, model.rate, model.decoder.classes_) == ("mi", 250, ["rest", "left", "right"])
    assert [model.was_trained_on(synthetic_run(seed)) for seed in (1, 2, 3)] == [True, True, False]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (header(version=2), "version 2.*Upgrade"),
        (header(format="other"), "not a neurochair model"),
        (header(decoder="mj"), "no decoder 'mj'"),
        (header(learnt={}), "damaged"),
        (lambda members: members.pop("weights_.npy"), "damaged.*weights_"),
        (array(np.zeros((3, 3))), "damaged"),
        (array(np.full((3, 3), np.nan)), "damaged.*NaN"),
        (array(np.array([print], dtype=object)), "damaged.*pickle"),
    ],
)
def test_a_model_with_wrong_contents_is_refused(imagery_model, tmp_path, change, cause):
    with pytest.raises(UserError, match=cause):
        load_model(rewritten(imagery_model, tmp_path / "changed.model", change))


@given(st.floats(0, 1, exclude_max=True), st.integers(1, 255), st.booleans())
def test_a_damaged_file_is_refused_or_decodes_as_before(imagery_model, where, flip, cut):
    content = bytearray(imagery_model.read_bytes())
    at = int(where * len(content))
    content[at] ^= flip
    damaged = imagery_model.with_name("damaged.model")
    damaged.write_bytes(content[:at] if cut else content)
    try:
        decoder = load_model(damaged).decoder
    except UserError:
        return
    recording = synthetic_run(3).crop(0, 5)
    assert list(decode(decoder, recording)) == list(decode(load_model(imagery_model).decoder, recording))
