"""The colcon package. `launch`, `config` and `urdf` are links to the folders at the top of the checkout."""

import runpy
from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

PACKAGE = "myoexo_ros"
NODES = runpy.run_path(f"{PACKAGE}/bringup/registry.py")["NODES"]
SHARED = [
    (f"share/{PACKAGE}/{file.parent}", [str(file)])
    for folder in ("launch", "config", "urdf")
    for file in sorted(Path(folder).rglob("*"))
    if file.is_file() and file.suffix != ".pyc"
]

setup(
    name=PACKAGE,
    version=ElementTree.parse("package.xml").findtext("version"),
    packages=find_packages(include=[PACKAGE, f"{PACKAGE}.*"]),
    package_data={f"{PACKAGE}.tablet": ["static/*", "static/*/*"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{PACKAGE}"]),
        (f"share/{PACKAGE}", ["package.xml"]),
        *SHARED,
    ],
    entry_points={
        "console_scripts": [f"{name} = {PACKAGE}.bringup.process:main_of_script" for name in NODES]
    },
    zip_safe=False,
)
