"""A profile of the real ankle recordings, and a trial that it has not seen."""

from functools import cache

from myoexo.calibration.calibrate import CalibrationOptions, calibrate
from myoexo.recordings.channels.options import ReadOptions
from myoexo.recordings.reading import read_recordings

READING = ReadOptions.parse({"signs": {"angle_ankle": -1}, "offsets": {"angle_ankle": -0.26}})
HELD_OUT = "data/ankle-dynamometer/PL_50_02.csv.gz"
MOVEMENT = slice(8000, 14000)  # 3 s in which the muscle works and the ankle is turned


@cache
def ankle_profile(shared):
    files = [shared / f"data/ankle-dynamometer/{name}_01.csv.gz" for name in ("PL_0", "PL_100", "Ref_Long")]
    profile = calibrate(read_recordings(files, READING), CalibrationOptions(model="ankle", method="linear"))
    return profile.changed(reading=READING)


@cache
def held_out_ankle(shared):
    return read_recordings([shared / HELD_OUT], READING)[0].rows(MOVEMENT)
