"""Each package.xml, and pyproject.toml, against what the code imports."""

import ast
import re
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
    "backports": "backports.zstd",
    "google": "protobuf",
    "serial": "pyserial",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
}
#: rosdep has no key for these, or only one for too old a version.
ONLY_FROM_PIP = {
    "backports",
    "edfio",
    "google",
    "lz4",
    "mne",
    "pydantic",
    "pylsl",
    "pyriemann",
    "pyxdf",
    "rosbags",
}
#: The core does without these: a module of Python 3.14, and the nodes, which exist only beside ROS 2.
OPTIONAL = {"neurochair": {"compression", "neurochair_nodes"}}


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
        f"python3-{name}" if PIP_NAMES.get(name, name) in from_pip() else name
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


def test_there_is_one_version():
    versions = {manifest(path.parent.name).findtext("version") for path in ROOT.glob("src/*/package.xml")}
    versions |= {re.search(r'version="(.*)"', path.read_text())[1] for path in ROOT.glob("src/*/setup.py")}
    versions.add(yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"])
    assert versions == {__version__}
