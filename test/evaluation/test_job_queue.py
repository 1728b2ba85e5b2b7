import uuid

import pytest
from joblib import parallel_config

from neurochair.evaluation import job_queue
from neurochair.evaluation.job_queue import Job, JobQueue


def draw(name, folder):
    return name, uuid.uuid4()


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Does a job in a new queue, as a new `assess --keep` would, for a package of two files."""
    for name in ("code/schemes/shared.py", "code/cli/assess.py", "run.edf"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("revision = 3")
    monkeypatch.setattr(job_queue, "_PACKAGE", tmp_path / "code")
    with parallel_config("sequential"):
        yield lambda *names: JobQueue(tmp_path / "kept", [tmp_path / "run.edf"]).results(
            [Job(draw, (name,)) for name in names]
        )


def test_no_job_is_done_twice(ask):
    first, second, again = ask("a", "b", "a")
    assert (first[0], second[0], again) == ("a", "b", first)
    assert ask("b", "a") == [second, first]


@pytest.mark.parametrize(
    ("changed", "stale"), [("code/schemes/shared.py", True), ("run.edf", True), ("code/cli/assess.py", False)]
)
def test_a_result_serves_only_the_code_and_data_that_made_it(ask, tmp_path, changed, stale):
    before = ask("a")
    (tmp_path / changed).write_text("revision = 40")
    assert (ask("a") != before) == stale
