"""Each package.xml, and pyproject.toml, against what the code imports. And the layers."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree as ET

import pytest
import yaml

from neurochair import __version__

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PYTHON_PACKAGES = sorted(path.parent.name for path in ROOT.glob("src/*/setup.py"))

PIP_NAMES = {
    "PIL": "pillow",
    "backports": "backports.zstd",
    "collada": "pycollada",
    "google": "protobuf",
    "serial": "pyserial",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
}
#: rosdep has no key for these, or only one for too old a version.
ONLY_FROM_PIP = {
    "backports",
    "collada",
    "edfio",
    "google",
    "lz4",
    "mne",
    "pydantic",
    "pylsl",
    "pyriemann",
    "pyxdf",
    "rosbags",
    "trimesh",
}
#: The core does without this module of Python 3.14.
OPTIONAL = {"neurochair": {"compression"}}


def imports_of(package):
    names = set()
    for path in (ROOT / "src" / package / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                names |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                names.add(node.module)
    return (
        {name.partition(".")[0] for name in names}
        - sys.stdlib_module_names
        - {package, *OPTIONAL.get(package, ())}
    )


def manifest(package):
    return ET.parse(ROOT / "src" / package / "package.xml").getroot()


def needed_by(package):
    return {entry.text for entry in manifest(package).iter("exec_depend")}


def from_pip():
    requirements = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["bench"]]
    return {re.match(r"[\w.-]+", requirement)[0] for requirement in requirements}


@pytest.mark.parametrize("package", PYTHON_PACKAGES)
def test_a_manifest_lists_what_its_code_imports_and_nothing_else(package):
    keys = {
        f"python3-{name.lower()}" if PIP_NAMES.get(name, name) in from_pip() else name
        for name in imports_of(package) - ONLY_FROM_PIP
    }
    assert needed_by(package) == keys


def test_pip_installs_all_that_the_core_imports():
    assert {PIP_NAMES.get(name, name) for name in imports_of("neurochair")} <= from_pip()


def test_the_launch_files_start_only_packages_that_bringup_depends_on():
    text = "".join(path.read_text() for path in ROOT.glob("launch/*.yaml"))
    started = set(re.findall(r"pkg: (\w+)", text))
    assert "neurochair_nodes" in started
    assert started <= needed_by("neurochair_bringup")


def lint_imports(source):
    """The contracts of pyproject.toml, on the packages in `source`."""
    path = os.pathsep.join(str(source / package) for package in PYTHON_PACKAGES)
    program = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    return subprocess.run(
        [sys.executable, "-c", program, "--no-cache"],
        cwd=ROOT,
        env=os.environ | {"PYTHONPATH": path, "COLUMNS": "200"},
        capture_output=True,
        text=True,
        check=False,
    )


def test_imports_go_one_way_through_the_layers():
    result = lint_imports(ROOT / "src")
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_late_import_against_the_layers_is_found_and_so_is_a_package_without_a_layer(tmp_path):
    wrong = {
        "neurochair.safety.wrong": "neurochair.sim.world",
        "neurochair.cli.wrong": "neurochair_nodes.runtime",
        "neurochair_console.wrong": "neurochair.cli.parser",
    }
    for package in PYTHON_PACKAGES:
        shutil.copytree(ROOT / "src" / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    for module, imported in wrong.items():
        path = tmp_path.joinpath(module.partition(".")[0], *module.split(".")).with_suffix(".py")
        path.write_text(f"def late():\n    import {imported}\n")
    (tmp_path / "neurochair" / "neurochair" / "stray.py").touch()
    result = lint_imports(tmp_path)
    assert result.returncode == 1
    for module, imported in wrong.items():
        assert f"{module} -> {imported}" in result.stdout
    assert "neurochair.stray" in result.stdout


def test_there_is_one_version():
    versions = {manifest(path.parent.name).findtext("version") for path in ROOT.glob("src/*/package.xml")}
    versions |= {re.search(r'version="(.*)"', path.read_text())[1] for path in ROOT.glob("src/*/setup.py")}
    versions.add(yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"])
    assert versions == {__version__}
