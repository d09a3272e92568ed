"""Joint torques without a force sensor, from the angles of an arm that moves a known weight."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy

from myoexo.arrays import FloatArray
from myoexo.errors import MyoexoError
from myoexo.muscles.body import GRIP_FRACTION, Body, carrying_torques
from myoexo.muscles.limb import LimbModel, load_limb
from myoexo.recordings.recording import Recording

HEAVIEST_LOAD = 50.0  # kg
_LEAST_MOVEMENT = np.radians(5.0)

_RATE = 50.0  # Hz, of the means that are smoothed
_CUTOFF = 3.0  # Hz; a movement this quick is halved, and one of 1 Hz loses 1%
_FEWEST_MEANS = 5  # that a spline can be fitted to
_GLITCH_MEANS, _GLITCH = 7, np.radians(5.0)
_JUMP = np.radians(10.0)  # between an angle and its smoothed course


def check_load(load: float) -> None:
    if not 0 <= load <= HEAVIEST_LOAD:
        raise MyoexoError(f"a load must be 0 to {HEAVIEST_LOAD:g} kg, not {load:g}")


def with_load(
    recording: Recording, load: float, body: Body, model: LimbModel | str | Path = "arm"
) -> Recording:
    """The recording with the torques of moving `load` kilograms in the hand, in place of any that it had.

    They are the load's weight and the inertia of load and arm. Like every torque here, they leave the arm's
    own weight out. The arm must move freely in the vertical plane, from a trunk that is upright and still.
    """
    check_load(load)
    limb = model if isinstance(model, LimbModel) else load_limb(model)
    if [segment.name for segment in limb.segments[-1:]] != ["forearm"]:
        raise MyoexoError(
            f"the {limb.name} model has no segments that end in a hand, so a load gives it no torque; "
            "use --model arm or elbow"
        )
    joints = [segment.joint for segment in limb.segments]
    angles = np.column_stack([_angle(recording, limb, joint) for joint in joints])
    motion = np.empty((3, *angles.shape))
    jump = max(
        _smooth(recording.time[rows], angles[rows], out=motion[:, rows]) for rows in recording.stretches()
    )
    if np.ptp(np.percentile(motion[0], [1, 99], axis=0), axis=0).max() < _LEAST_MOVEMENT:
        raise MyoexoError(
            f"{recording.name}: no joint moves by {np.degrees(_LEAST_MOVEMENT):g}°, and torque from a load "
            "needs movement; check the angles and their unit, or leave the file out"
        )
    grip = GRIP_FRACTION * body.forearm
    torques = carrying_torques(limb.segments, body, load, grip, *motion)
    computed = {
        f"torque_{joint}": torque
        for joint, torque in zip(joints, torques.T, strict=True)
        if limb.joints[joint].output
    }
    notes = []
    if replaced := [name for name in computed if name in recording.columns]:
        notes.append(f"its own {' and '.join(replaced)} is not used, since a load is given")
    if jump > _JUMP:
        notes.append(f"an angle jumps by {np.degrees(jump):.0f}° or more, so the torque there is far off")
    return replace(
        recording,
        columns={name: x for name, x in recording.columns.items() if not name.startswith("torque_")}
        | computed,
        torque_source="load",
        warnings=(*recording.warnings, *(f"{recording.name}: {note}" for note in notes)),
    )


def _angle(recording: Recording, limb: LimbModel, joint: str) -> FloatArray:
    default = limb.joints[joint].default
    if default is not None and recording.find(f"angle_{joint}") is None:
        return np.full(len(recording), default)
    angle = recording.signals("angle", [joint])[:, 0]
    if not np.isfinite(angle).all():
        raise MyoexoError(f"{recording.name} has an angle of the {joint} that is not finite")
    return angle


def _smooth(time: FloatArray, angles: FloatArray, out: FloatArray) -> float:
    """Fill `out` with angles, speeds and accelerations, and give the farthest that an angle strays.

    A cubic smoothing spline takes uneven time stamps, and its acceleration fades to zero at the ends, where a
    filter's would spike. It looks ahead, as the torque to be fitted may: only the EMG's path must be causal.
    """
    time = time - time[0]
    _, starts, counts = np.unique((time * _RATE).astype(int), return_index=True, return_counts=True)
    if len(starts) < _FEWEST_MEANS:
        out[0], out[1:] = angles, 0.0
        return 0.0
    moments, jump = np.add.reduceat(time, starts) / counts, 0.0
    stiffness = len(moments) / time[-1] / (2 * np.pi * _CUTOFF) ** 4
    for joint, angle in enumerate(angles.T):
        means = np.add.reduceat(angle, starts) / counts
        glitch = np.abs(means - scipy.ndimage.median_filter(means, _GLITCH_MEANS, mode="mirror")) > _GLITCH
        sound = ~scipy.ndimage.binary_dilation(glitch)  # a glitch's edges are in the means beside it
        # What strays that often is no glitch, and the spline must have enough to go by.
        sound |= sound.sum() < max(_FEWEST_MEANS, len(means) / 2)
        spline = scipy.interpolate.make_smoothing_spline(moments[sound], means[sound], lam=stiffness)
        out[:, :, joint] = [spline(time, order) for order in range(3)]
        jump = max(jump, float(np.abs(spline(moments) - means)[sound].max()))
    return jump
