"""A program written against a release must import and call all that it did.

A `names-*.txt` is a release's public modules, names and arguments. Never remake one: add the next release's.
`=` marks an argument that may be left out.
"""

import inspect
import pickle
import subprocess
import sys
from collections import defaultdict
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest

import neurochair
from neurochair import old_names
from support.names import arguments_of, has_member

RELEASED = defaultdict(list)
for listing in sorted(Path(__file__).parent.glob("names-*.txt")):
    for line in listing.read_text().splitlines():
        module, _, entry = line.partition(":")
        RELEASED[module] += [entry] * bool(entry)


def broken_call(released, today):
    """Why a call that was right with the `released` arguments is wrong `today`."""
    old, new = ([word.rstrip("=") for word in words if word != "*"] for words in (released, today))
    by_position = [word.rstrip("=") for word in released[: [*released, "*"].index("*")]]
    if by_position != [word.rstrip("=") for word in today[: len(by_position)]]:
        return "has moved or renamed an argument"
    if "**any" not in new and (lost := set(old) - set(new)):
        return f"has lost {lost}"
    if required := {word for word in today if word[0] != "*" and word[-1] != "="} - set(released):
        return f"now requires {required}"
    return None


@pytest.mark.parametrize(
    ("today", "broken"),
    [
        ("a b= * c=", False),
        ("a= b= d= * c= e=", False),
        ("a b= c=", False),
        ("a b= **any", False),
        ("a d= b= * c=", True),
        ("a * b= c=", True),
        ("a b=", True),
        ("a b * c=", True),
        ("a b= * c= d", True),
    ],
)
def test_a_break_is_told_from_an_addition(today, broken):
    assert bool(broken_call(["a", "b=", "*", "c="], today.split())) == broken


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_module_keeps_its_names_and_arguments(name):
    if name.startswith(("neurochair_nodes", "neurochair_console.console_node")):
        pytest.importorskip("rclpy", reason="needs ROS 2")
    module, faults = import_module(name), []
    for entry in RELEASED[name]:
        path, call, arguments = entry.rstrip(")").partition("(")
        *owners, member = path.split(".")
        owner = reduce(getattr, owners, module)
        if not has_member(owner, member):
            faults.append(f"{path} is gone")
        elif call and (fault := broken_call(arguments.split(), arguments_of(getattr(owner, member)))):
            faults.append(f"{path} {fault}")
    assert faults == []


def test_the_table_holds_only_what_was_released():
    moved = {f"{package}.{old}" for package, table in old_names.MODULES.items() for old in table}
    assert moved <= RELEASED.keys()
    for module, names in old_names.NAMES.items():
        assert names.keys() <= {entry.partition("(")[0] for entry in RELEASED[module]}


def test_an_old_name_is_the_same_object_however_it_is_reached():
    from neurochair.pipeline.model_set import ModelSet

    everything = {}
    exec("from neurochair.lineup import *", everything)
    assert everything["Lineup"] is neurochair.lineup.Lineup is ModelSet
    assert pickle.loads(b"cneurochair.lineup\nLineup\n.") is ModelSet
    assert ModelSet in dict(inspect.getmembers(neurochair.lineup)).values()


def test_a_moved_package_gives_its_modules_from_wherever_they_went():
    from neurochair.pilot import synthetic as released

    from neurochair.eeg import formats, synthetic
    from neurochair.eeg.files import edf

    assert released.Strength is synthetic.SyntheticSettings
    assert vars(edf).keys() <= set(dir(import_module(f"{formats.__name__}.edf")))


def test_a_patch_on_an_old_path_takes_effect_and_is_undone(monkeypatch):
    from neurochair.core import geometry

    original = geometry.Pose
    with monkeypatch.context() as patch:
        patch.setattr("neurochair.geometry.Pose", None)
        assert geometry.Pose is None
    assert geometry.Pose is original


@pytest.mark.parametrize("statement", ["import neurochair.link.no", "from neurochair.eeg.gaps import No"])
def test_what_never_was_is_still_an_import_error(statement):
    with pytest.raises(ImportError):
        exec(statement)


def test_a_moved_module_runs_as_a_program():
    command = [sys.executable, "-m", "neurochair_console.tethered", "--version"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as program:
        assert neurochair.__version__ in program.stdout.read()
