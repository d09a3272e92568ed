"""The EMG source that a configuration names. No ROS import."""

from myoexo.devices.opening import open_source
from myoexo.devices.source import EmgSource
from myoexo.errors import MyoexoError
from myoexo.estimators.profile import Profile
from myoexo.recordings.channels.options import ReadOptions
from myoexo_ros.config import Config


def open_emg(config: Config) -> EmgSource:
    """No device is touched before the first read. A file is read as the profile's training files were."""
    profile = Profile.load(config.profile) if config.profile else None
    channels = profile.channels if profile else ()
    if config.emg.source != "replay":
        source = open_source(config.emg, channels)
        source.keeps_real_time = not (config.graph.simulated and config.emg.source == "topic")
        return source
    from myoexo.recordings.reading import read_recordings

    if not config.emg.replay_file:
        raise MyoexoError("replay needs a recording; give --replay FILE or set emg.replay_file")
    options = config.reading if config.reading != ReadOptions() or not profile else profile.reading
    return open_source(config.emg, channels, read_recordings([config.emg.replay_file], options)[0])
