"""The build for colcon. pip uses pyproject.toml, at the top of the repository."""

from setuptools import find_packages, setup

PACKAGE = "neurochair"

setup(
    name=PACKAGE,
    version="0.1.0",
    packages=find_packages(),
    package_data={PACKAGE: ["__init__.pyi", "py.typed", "evaluation/report/templates/*"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{PACKAGE}"]),
        (f"share/{PACKAGE}", ["package.xml"]),
    ],
    entry_points={"console_scripts": ["neurochair = neurochair.cli:main"]},
)
