"""Files that last as long as the process that starts the graph. No ROS import."""

import atexit
import shutil
import tempfile
from pathlib import Path

from myoexo.estimators.profile import Profile


def saved_for_this_run(profile: Profile, name: str) -> str:
    folder = tempfile.mkdtemp(prefix="myoexo-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    profile.save(path := Path(folder) / name)
    return str(path)
