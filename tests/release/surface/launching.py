"""The launch files' arguments, and the executables that `ros2 run` finds.

`launch` is not on PyPI, so a mock in a process of its own notes what each file declares.
`tests/ros/test_install_space.py` runs the files wherever `launch_ros` is installed.
"""

import contextlib
import json
import runpy
import subprocess
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path
from unittest import mock


def launch_arguments(checkout):
    """By launch file, each argument's default; None if it is required."""
    return json.loads(subprocess.check_output([sys.executable, "-P", __file__, checkout / "launch"]))


def executables(checkout):
    with contextlib.chdir(checkout / "ros2_ws/src/myoexo_ros"), mock.patch("setuptools.setup") as setup:
        runpy.run_path("setup.py")
    scripts = setup.call_args.kwargs["entry_points"]["console_scripts"]
    return {name.strip(): target.strip() for name, target in (script.split("=") for script in scripts)}


class _MockLaunch:
    def __init__(self):
        self.declared = {}

    def find_spec(self, name, *_):
        if name.partition(".")[0] in ("launch", "launch_ros"):
            return ModuleSpec(name, self, is_package=True)
        return None

    def create_module(self, spec):
        return None

    def exec_module(self, module):
        module.DeclareLaunchArgument = self._declare
        module.__getattr__ = lambda name: mock.MagicMock()

    def _declare(self, name, *, default_value=None, **_):
        self.declared[name] = default_value


if __name__ == "__main__":
    launch, files = _MockLaunch(), {}
    sys.meta_path.insert(0, launch)
    for path in sorted(Path(sys.argv[1]).glob("*.launch.py")):
        launch.declared = files[path.name] = {}
        runpy.run_path(str(path))["generate_launch_description"]()
    print(json.dumps(files))
