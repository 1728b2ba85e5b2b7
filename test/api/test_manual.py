"""The examples of docs/api.md, on a real person's EEG."""

import re
from pathlib import Path

import numpy as np

PAGE = Path(__file__).parents[2] / "docs" / "api.md"


def test_the_examples_do_what_the_page_says(eeg_root, tmp_path, monkeypatch):
    for run in (1, 2):
        (tmp_path / f"run{run}.edf").symlink_to(eeg_root / "ssvep/exoskeleton" / f"sub-12_run-0{run}.edf")
    monkeypatch.chdir(tmp_path)
    made = {"__name__": "notebook"}
    for example in re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL):
        exec(example, made)

    assert made["model"].quality["accuracy"] > 0.8
    assert list(made["table"]) == ["time", "rest", "13Hz", "17Hz", "21Hz", "command"]
    trials = made["nc"].read_recording("run2.edf").trials(["13Hz"])
    assert np.mean([any(0 < time - t.time < t.duration + 3 for t in trials) for time in made["sure"]]) > 0.8
    assert set(made["commands"]["command"]) == {"13Hz", "17Hz", "21Hz"}
    assert [run.success for run in made["runs"]] == [True, True]
    assert np.array(made["slow"].path).shape[1] == 3
    assert (tmp_path / "path.png").read_bytes().startswith(b"\x89PNG")
    assert made["cropped"].samples.shape == (7, 60 * 256 + 1)
    assert made["own"].quality["accuracy"] > made["own"].quality["chance"]
