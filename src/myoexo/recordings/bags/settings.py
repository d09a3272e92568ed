"""The recorder's settings, and what a recorded run holds beyond the graph's own topics."""

from myoexo.settings import Settings, setting

RUN_METADATA = "myoexo"  # the MCAP metadata record that marks a run
RUN_VERSION = "1"
# Derived while recording, so that a run can be read without the robot's description.
ARM_TOPIC = "myoexo/arm"
HANDLE_FORCE_TOPIC = "myoexo/arm/handle_force"


class RecorderSettings(Settings):
    directory: str = setting("", "A new or empty folder to record the run in. Empty: no recording.")
    reserve: float = setting(
        200.0,
        "Recording stops when the disk has less than this free, or than 5% of its size if that is less.",
        unit="MB",
        low=0,
    )
