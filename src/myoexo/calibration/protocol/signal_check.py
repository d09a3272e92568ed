"""The checks that a trial's EMG is fit to keep."""

from myoexo.emg.quality import assess
from myoexo.errors import MyoexoError
from myoexo.muscles.limb import load_limb
from myoexo.recordings.recording import Recording

LIMB = "arm"


def check_channels(recording: Recording) -> None:
    """Find out before the wearer's effort, not after it, that the fit will lack a muscle."""
    limb, present = load_limb(LIMB), set(recording.names("emg"))
    missing = [muscle for muscle in limb.muscles if not present & {muscle, *limb.aliases.get(muscle, ())}]
    if missing:
        raise MyoexoError(f"the EMG has no channel {', '.join(missing)}; name the channels in emg.channels")


def check_signals(recording: Recording) -> None:
    """Refuse a flat, saturated or detached channel by name. Mains hum alone does not stop a protocol."""
    channels = recording.names("emg")
    verdicts = assess(recording.signals("emg", channels), recording.rate, recording.is_envelope)
    bad = [
        f"{channel} is {verdict}"
        for channel, verdict in zip(channels, verdicts, strict=True)
        if not verdict.usable
    ]
    if bad:
        raise MyoexoError(f"{', '.join(bad)}; mend the electrode or its gain, then resume")
