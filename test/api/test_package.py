"""What `import neurochair` offers, and what it costs."""

import ast
import inspect
import pickle
import pydoc
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import neurochair as nc
from neurochair.api import driving


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout


def test_neither_the_import_nor_the_parser_loads_a_library_or_looks_for_plugins():
    code = "import sys, neurochair.cli; neurochair.cli.build_parser(); dir(neurochair); print(*sys.modules)"
    heavy = {"numpy", "pydantic", "rclpy", "importlib.metadata"}
    assert heavy & set(python(code).split()) <= set(python("import sys; print(*sys.modules)").split())


def test_type_checkers_see_the_very_names_that_python_does():
    stub = ast.parse(Path(nc.__file__).with_suffix(".pyi").read_text())
    imports = {node.names[0].asname: node.module for node in stub.body if isinstance(node, ast.ImportFrom)}
    assert imports.keys() == set(nc.__all__) <= set(dir(nc))
    for name, module in imports.items():
        assert inspect.unwrap(getattr(nc, name)) is getattr(import_module(module), name)


def test_help_describes_the_api():
    assert "train(decoder" in pydoc.render_doc(nc, renderer=pydoc.plaintext)
    assert "`pilot_eeg` are" in pydoc.render_doc(nc.drive, renderer=pydoc.plaintext)
    assert inspect.signature(nc.drive) == inspect.signature(driving.drive)


@pytest.mark.parametrize("first", ["import neurochair.drive", "from neurochair import drive"])
def test_drive_is_the_function_and_the_released_module_in_either_order(first):
    code = f"""{first}
import neurochair.drive
from neurochair.drive import run_once
assert neurochair.drive.run_once is run_once
try:
    neurochair.drive(runs=0)
except neurochair.UserError as error:
    print(error)
"""
    assert "runs is 0" in python(code)


def test_drive_can_be_sent_to_a_worker():
    assert pickle.loads(pickle.dumps(nc.drive)) is nc.drive
