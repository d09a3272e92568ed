"""Every import of these tests that is not public. When a module moves, only this file follows it."""

from myoexo_ros.config import Config
from myoexo_ros.declarations import declarations
from myoexo_ros.preparation import OPTIONS


def live_settings():
    return [declared.name for declared in declarations(Config()) if declared.live]


def launch_options():
    """The setting that each launch argument sets."""
    return dict(OPTIONS)
