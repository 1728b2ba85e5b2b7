"""Packages of plug-ins, for this process and for those that it starts."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parents[2] / "examples" / "plugin"


def install_example(folder):
    """With pip, offline, from a copy: a build leaves files in its source."""
    source, site = shutil.copytree(EXAMPLE, folder / "source"), folder / "site"
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
    return site


def declare(site, package, **groups):
    """The metadata that pip writes for a package with these entry points, as `decoders={name: target}`."""
    metadata = site / f"{package}-1.0.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {package}\nVersion: 1.0\n")
    with (metadata / "entry_points.txt").open("w") as file:
        for group, entries in groups.items():
            print(f"[neurochair.{group}]", *map(" = ".join, entries.items()), sep="\n", file=file)


def put_on_path(site, monkeypatch):
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
