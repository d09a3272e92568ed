"""From settings to a source."""

from collections.abc import Sequence

from myoexo.devices.channel_selection import select_channels, unlabelled_inputs
from myoexo.devices.device import Device
from myoexo.devices.drivers.brainflow import BrainflowDevice
from myoexo.devices.drivers.lsl import LslDevice
from myoexo.devices.drivers.replay import ReplayDevice
from myoexo.devices.drivers.topic import TopicDevice
from myoexo.devices.drivers.trigno import TrignoDevice
from myoexo.devices.settings import SourceSettings
from myoexo.devices.source import EmgSource
from myoexo.errors import MyoexoError
from myoexo.recordings.recording import Recording

ARM_CHANNELS = ("biceps", "triceps", "deltoid_anterior", "deltoid_posterior")


def open_source(
    settings: SourceSettings, channels: Sequence[str] = (), recording: Recording | None = None
) -> EmgSource:
    """Mistakes in the settings raise here. The device is first touched by `read`.

    Args:
        settings: The source and its options.
        channels: The profile's channels, used unless the settings name others.
        recording: What to replay, in place of reading `settings.replay_file` with default options.
    """
    wanted = settings.channels or tuple(channels)
    if settings.source == "replay":
        replay = ReplayDevice(_read(settings) if recording is None else recording, loop=settings.replay_loop)
        # The reader has settled both; values meant for a live device must not rescale the file.
        settings = settings.changed(channels=wanted or replay.connect().labels, rate=0.0, unit="auto")
        select_channels(replay.connect(), settings)
        return EmgSource(replay, settings)
    settings = settings.changed(channels=wanted or ARM_CHANNELS)
    return EmgSource(_live_device(settings), settings)


def _read(settings: SourceSettings) -> Recording:
    from myoexo.recordings.reading import read_recordings

    if not settings.replay_file:
        raise MyoexoError("replay needs a recording; set `replay_file`")
    return read_recordings([settings.replay_file])[0]


def _live_device(settings: SourceSettings) -> Device:
    if settings.source == "lsl":
        return LslDevice(settings.lsl_name, search_network=settings.lsl_search_network)
    if settings.source == "brainflow":
        return BrainflowDevice(
            settings.brainflow_board,
            settings.brainflow_options,
            bipolar_inputs=_numbered_inputs(settings) if settings.brainflow_bipolar else (),
            commands=settings.brainflow_commands,
        )
    if settings.source == "trigno":
        return TrignoDevice(
            settings.trigno_host, settings.trigno_command_port, settings.trigno_data_port, settings.inputs
        )
    if not settings.rate or settings.unit == "auto":
        raise MyoexoError(
            "a Float32MultiArray tells neither rate nor unit; set the source's `rate` and `unit`"
        )
    return TopicDevice(len(settings.channels))


def _numbered_inputs(settings: SourceSettings) -> list[int]:
    """Other names are refused once the device has told its inputs."""
    return [int(name) for name in unlabelled_inputs(settings) if name.isdecimal()]
