"""Make the checkout look like an installed workspace, while its files stay live.

Only the messages are compiled. The rest is links and three-line scripts, so an edit needs no build.
"""

import os
import shutil
import tempfile
from pathlib import Path

from bootstrap import ROOT, say
from bootstrap.environment import Environment, python_packages, write_script
from bootstrap.ros import LOCK

MESSAGES = "neurochair_msgs"
BRINGUP = "neurochair_bringup"
SHARED_FOLDERS = ("config", "worlds")
#: Interface packages that the wheels lack, each with the packages that it needs. Its folder in `interfaces`
#: holds the definitions that our nodes use.
MISSING_INTERFACES = {
    "tf2_msgs": ["geometry_msgs"],
    "ros_gz_interfaces": ["builtin_interfaces", "geometry_msgs", "std_msgs"],
}


def prepare(environment: Environment) -> None:
    messages, overlay = environment.folder / "messages", environment.folder / "overlay"
    sources = sorted([*ROOT.glob("msg/*.msg"), *ROOT.glob(f"src/{MESSAGES}/*.*")])
    inputs = (_underlay(environment), [(path.name, path.read_bytes()) for path in sources])
    files = {str(path.relative_to(ROOT)): path.read_bytes() for path in sources}
    environment.steps.ensure(
        "messages", inputs, lambda: _build_messages(environment, MESSAGES, files, messages)
    )
    use(environment, messages)

    if not environment.ros_python:
        add_interface(environment, "tf2_msgs")

    packages = python_packages()
    nodes = sorted(node for package in packages for node in package.glob(f"{package.name}/*_node.py"))
    launch_files = sorted(ROOT.glob("launch/*.launch.yaml"))
    parts = (packages, nodes, launch_files)
    environment.steps.ensure("overlay", parts, lambda: _write_overlay(*parts, overlay))

    environment.prepend("AMENT_PREFIX_PATH", overlay)


def use(environment: Environment, prefix: Path) -> None:
    environment.prepend("AMENT_PREFIX_PATH", prefix)
    environment.prepend("LD_LIBRARY_PATH", prefix / "lib")
    environment.prepend("PYTHONPATH", prefix / "python")


def add_interface(environment: Environment, name: str) -> None:
    """DDS matches types by name and fields, so these talk to an official ROS 2's."""
    needs, folder = MISSING_INTERFACES[name], Path(__file__).with_name("interfaces") / name
    definitions = {
        f"{file.suffix[1:]}/{file.name}": file.read_text("utf-8") for file in sorted(folder.iterdir())
    }
    paths = " ".join(definitions)
    texts = definitions | {
        "CMakeLists.txt": "\n".join(
            [
                "cmake_minimum_required(VERSION 3.20)",
                f"project({name})",
                *(
                    f"find_package({p} REQUIRED)"
                    for p in ["ament_cmake", "rosidl_default_generators", *needs]
                ),
                f"rosidl_generate_interfaces({name} {paths} DEPENDENCIES {' '.join(needs)})",
                "ament_package()",
            ]
        ),
        "package.xml": (ROOT / "src" / MESSAGES / "package.xml").read_text("utf-8").replace(MESSAGES, name),
    }
    files = {f"src/{name}/{path}": text.encode() for path, text in texts.items()}
    prefix = environment.folder / name
    inputs = _underlay(environment), files
    environment.steps.ensure(name, inputs, lambda: _build_messages(environment, name, files, prefix))
    use(environment, prefix)


def _underlay(environment: Environment) -> bytes | list[bytes]:
    """What changes when ROS 2 is upgraded, or swapped for another."""
    if not environment.ros_python:
        return LOCK.read_bytes()
    prefixes = environment.variables["AMENT_PREFIX_PATH"].split(os.pathsep)
    manifests = (Path(prefix, "share/rosidl_generator_py/package.xml") for prefix in prefixes)
    return [manifest.read_bytes() for manifest in manifests if manifest.exists()]


def _build_messages(environment: Environment, package: str, files: dict[str, bytes], prefix: Path) -> None:
    say(f"building the messages of {package} (up to a minute)")
    # ROS 2's generators trip on spaces and accents in paths, so they see only a temporary folder.
    with tempfile.TemporaryDirectory(prefix="neurochair-") as name:
        scratch = Path(name)
        for path, content in files.items():
            (scratch / path).parent.mkdir(parents=True, exist_ok=True)
            (scratch / path).write_bytes(content)
        venv, build, install = scratch / "venv", scratch / "build", scratch / "install"
        venv.symlink_to(environment.folder)
        variables = {
            key: value.replace(str(environment.folder), str(venv))
            for key, value in environment.variables.items()
        }
        configure = [
            *("cmake", "-S", f"{scratch}/src/{package}", "-B", str(build), "-Wno-dev"),
            "-DBUILD_TESTING=OFF",
            f"-DCMAKE_INSTALL_PREFIX={install}",
            f"-DPython3_EXECUTABLE={venv}/bin/python",
            "-DPYTHON_INSTALL_DIR=python",
        ]
        make = ["cmake", "--build", str(build), "--target", "install", "--parallel", str(os.cpu_count() or 1)]
        for command in (configure, make):
            environment.steps.call(f"build the messages of {package}", command, variables)
        shutil.rmtree(prefix, ignore_errors=True)
        shutil.move(install, prefix)


def _write_overlay(packages: list[Path], nodes: list[Path], launch_files: list[Path], prefix: Path) -> None:
    shutil.rmtree(prefix, ignore_errors=True)
    index = prefix / "share/ament_index/resource_index/packages"
    index.mkdir(parents=True)
    for name in [BRINGUP, *(package.name for package in packages)]:
        (index / name).touch()
        (prefix / "share" / name).mkdir()
    for name in SHARED_FOLDERS:
        (prefix / "share" / BRINGUP / name).symlink_to(ROOT / name)
    # One by one, because `ros2 launch` does not search a linked folder.
    (prefix / "share" / BRINGUP / "launch").mkdir()
    for file in launch_files:
        (prefix / "share" / BRINGUP / "launch" / file.name).symlink_to(file)
    for node in nodes:
        package = node.parent.name
        write_script(prefix / "lib" / package / node.stem.removesuffix("_node"), f"{package}.{node.stem}")
