"""Files that last as long as the process that starts the graph. No ROS import."""

import atexit
import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from myoexo.estimators.profile import Profile


def folder_for_this_run() -> Path:
    folder = tempfile.mkdtemp(prefix="myoexo-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def saved_for_this_run(profile: "Profile", name: str) -> str:
    profile.save(path := folder_for_this_run() / name)
    return str(path)
