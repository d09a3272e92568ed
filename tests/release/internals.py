"""Every import of these tests that is not public. When a module moves, only this file follows it.

`writers/` runs on the release, so its imports never change.
"""

from myoexo.calibration.protocol.selected_wearer import SelectedWearer
from myoexo.calibration.protocol.store import Store, Traces
from myoexo_ros.bringup.options import OPTIONS
from myoexo_ros.config import Config
from myoexo_ros.interfaces.declarations import declarations


def live_settings():
    return [declared.name for declared in declarations(Config()) if declared.live]


def launch_options():
    """The setting that each launch argument sets."""
    return dict(OPTIONS)


def list_wearers(store):
    """The readable wearers, and what is wrong with the others."""
    return Store(store).wearers()


def select_wearer(store, wearer, now):
    """As the calibration node opens it."""
    settings = Config().protocol.changed(store=str(store), wearer=wearer)
    return SelectedWearer(settings, {"shoulder": (-0.5, 2.2), "elbow": (0.0, 2.3)}, now)


def load_traces(path):
    return Traces.load(path)
