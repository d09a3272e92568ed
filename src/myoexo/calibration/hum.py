"""Which mains hum a new profile is to remove."""

from collections.abc import Sequence

from myoexo.emg.mains import SEGMENT, MainsChoice, find_mains
from myoexo.recordings.recording import Recording

_MOST_SEGMENTS = 300  # spread over all recordings, so that long ones cost no more


def mains_to_remove(
    choice: MainsChoice, of_model: float | None, recordings: Sequence[Recording], channels: Sequence[str]
) -> float | None:
    """The user's choice, or else the limb model's, or else what the raw EMG holds."""
    if choice != "auto":
        return None if choice == "none" else float(choice)
    if of_model:
        return of_model
    places = [
        (recording, slice(start, start + length))
        for recording in recordings
        for length in [max(2, round(SEGMENT * recording.rate))]
        for rows in recording.stretches()
        for start in range(rows.start, rows.stop - length + 1, length // 2)
    ]
    chosen = places[:: len(places) // _MOST_SEGMENTS + 1]
    return find_mains([(each.rows(rows).signals("emg", channels), each.rate) for each, rows in chosen])
