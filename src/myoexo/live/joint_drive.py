"""How a profile's outputs and angles relate to the robot's shoulder and elbow."""

import numpy as np

from myoexo.errors import MyoexoError, unknown_name
from myoexo.estimators.profile import Profile
from myoexo.live.profile_stream import refuse_zero_lag
from myoexo.live.settings import EstimatorSettings
from myoexo.robot.description import LIMB_JOINTS


class JointDrive:
    """A profile that cannot drive this robot raises MyoexoError. A joint without an output is held.

    Attributes:
        angles: For each of the profile's joints, its index in (shoulder, elbow).
        muscle, weight: (outputs, 2) matrices from the estimator's two parts to the joints' torques.
        torque_error: The calibration's RMS error at each driven joint, in N·m; None where it is unknown.
    """

    def __init__(self, profile: Profile, settings: EstimatorSettings, *, simulated: bool) -> None:
        refuse_zero_lag(profile)
        for joint in profile.joints:
            if joint not in LIMB_JOINTS:
                raise MyoexoError(
                    f"the profile needs the {joint} angle; this robot has a shoulder and an elbow. "
                    "For its estimates alone, give --robot none"
                )
        self.angles = np.array([LIMB_JOINTS.index(joint) for joint in profile.joints], int)
        self.muscle = np.zeros((len(profile.outputs), len(LIMB_JOINTS)))
        self.torque_error: dict[str, float | None] = {}
        for output, (joint, factor) in _routes(profile, settings, simulated).items():
            self.muscle[profile.outputs.index(output), LIMB_JOINTS.index(joint)] = factor
            error = profile.torque_error.get(output)
            self.torque_error[joint] = None if error is None else abs(factor) * error
        # Without anatomy the "weight" is the offset of an untared sensor, which must not move the arm.
        self.weight = self.muscle * bool(profile.wiring.limb.muscles)


def _routes(profile: Profile, settings: EstimatorSettings, simulated: bool) -> dict[str, tuple[str, float]]:
    outputs, chosen = profile.outputs, settings.output
    if not chosen:
        routes = {f"torque_{joint}": (joint, 1.0) for joint in LIMB_JOINTS if f"torque_{joint}" in outputs}
        if routes:
            return routes
        # Which way a force turns a joint is a guess, and no guess may move a person's arm.
        if len(outputs) > 1 or not (simulated and outputs[0].startswith("force_")):
            raise MyoexoError(
                f"the profile predicts {', '.join(outputs)}, not torque_shoulder or torque_elbow; "
                "say what is to drive the arm with estimator.output, estimator.joint and estimator.lever, "
                "or give --robot none for its estimates alone"
            )
        chosen = outputs[0]
    if chosen not in outputs:
        raise unknown_name("estimator.output", chosen, outputs)
    return {chosen: (settings.joint, 1.0 if chosen.startswith("torque_") else settings.lever)}
