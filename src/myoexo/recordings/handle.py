"""The force on a handle as joint torques, τ = Jᵀf, for an arm that moves in the vertical plane."""

from dataclasses import replace

import numpy as np

from myoexo.errors import MyoexoError
from myoexo.muscles.body import GRIP_FRACTION
from myoexo.recordings.recording import Recording


def with_joint_torques(recording: Recording, upper_arm: float, forearm: float) -> Recording:
    """Add `torque_elbow` and `torque_shoulder` to a recording that has handle force and no torque.

    `force_x` points forward and `force_z` up, and both are what the wearer applies. `forearm` is elbow to
    fingertip, in metres. Without a shoulder angle the upper arm hangs, and only the elbow's torque is added.
    """
    if recording.names("torque") or not {"x", "z"} & set(recording.names("force")):
        return recording
    if not (upper_arm > 0 and forearm > 0):
        raise MyoexoError("handle force becomes joint torque only given --upper-arm and --forearm")
    forward, up, elbow = recording.table(["force_x", "force_z", "angle_elbow"]).T
    has_shoulder = recording.find("angle_shoulder") is not None
    shoulder = recording.columns["angle_shoulder"] if has_shoulder else np.zeros(len(recording))
    at_elbow = GRIP_FRACTION * forearm * (forward * np.cos(shoulder + elbow) + up * np.sin(shoulder + elbow))
    torques = {"torque_elbow": at_elbow}
    if has_shoulder:
        at_shoulder = at_elbow + upper_arm * (forward * np.cos(shoulder) + up * np.sin(shoulder))
        torques = {"torque_shoulder": at_shoulder, **torques}
    note = (
        f"{recording.name}: torque comes from force_x (forward) and force_z (up), with an upper arm of "
        f"{upper_arm:g} m and the handle {GRIP_FRACTION * forearm:.3g} m from the elbow"
    )
    return replace(recording, columns=recording.columns | torques, warnings=(*recording.warnings, note))
