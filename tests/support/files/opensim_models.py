"""Small OpenSim limbs whose muscles are straight lines, so that lengths and moment arms have closed forms.

A point in the sagittal plane is a complex number, forward + i·up; flexion turns it anticlockwise.
"""

import importlib.util
from dataclasses import dataclass

import numpy as np
import pytest

from myoexo.anatomy.opensim_model import import_opensim

needs_opensim = pytest.mark.skipif(not importlib.util.find_spec("opensim"), reason="needs the opensim extra")

UPPER, LOWER = 0.3, 0.26  # m
# Origin and insertion as (segment, point), where 0 is the trunk; force; optimal fibre length; tendon length.
ARM = {
    "BIClong": ((0, 0.02 + 0.015j), (2, 0.02 - 0.03j), 600.0, 0.14, 0.18),
    "TRIlong": ((0, -0.015 - 0.02j), (2, -0.015 + 0.025j), 800.0, 0.13, 0.16),
    "DELT1": ((0, 0.035 + 0.02j), (1, 0.005 - 0.14j), 1100.0, 0.1, 0.05),
    "DELT3": ((0, -0.03 - 0.02j), (1, -0.005 - 0.14j), 250.0, 0.11, 0.03),
    "BRA": ((1, 0.01 - 0.18j), (2, 0.015 - 0.02j), 1000.0, 0.09, 0.04),
}
LEG = {
    "tibant": ((1, 0.02 - 0.1j), (2, 0.045 - 0.01j), 900.0, 0.1, 0.12),
    "soleus": ((1, -0.01 - 0.1j), (2, -0.045 - 0.01j), 3000.0, 0.06, 0.15),
    "med_gas": ((0, -0.02 + 0.015j), (2, -0.045 - 0.01j), 1500.0, 0.07, 0.25),
}


def length(muscle, first, second):
    """A muscle's length, with both joints' angles anticlockwise."""

    def place(segment, point):
        if segment == 2:
            point = -1j * UPPER + point * np.exp(1j * second)
        return point * np.exp(1j * first) if segment else point

    return np.abs(place(*muscle[0]) - place(*muscle[1]))


def moment_arms(muscle, first, second, step=1e-6):
    return [
        (length(muscle, first - a, second - b) - length(muscle, first + a, second + b)) / (2 * step)
        for a, b in ((step, 0), (0, step))
    ]


@dataclass(frozen=True)
class Hinge:
    """It turns anticlockwise by gain · (coordinate − zero). Degrees."""

    name: str
    range: tuple[float, float]
    gain: float = 1.0
    zero: float = 0.0
    default: float | None = None
    locked: bool = False


SHOULDER, ELBOW = Hinge("r_shoulder_elev", (-90, 180)), Hinge("r_elbow_flex", (0, 130))


class Builder:
    def __init__(self):
        self.opensim = import_opensim()
        self.model = self.opensim.Model()

    def joint(self, parent, hinge, drop=0.0, axis=(0, 0, 1)):
        """A new body, hinged `drop` below its parent's origin."""
        opensim, vec = self.opensim, self.opensim.Vec3
        body = opensim.Body(f"after_{hinge.name}", 1.0, vec(0, -LOWER / 2, 0), opensim.Inertia(0.01))
        transform = opensim.SpatialTransform()
        turn = transform.updTransformAxis(0)
        turn.setCoordinateNames(opensim.ArrayStr(hinge.name, 1))
        turn.set_function(opensim.LinearFunction(hinge.gain, -hinge.gain * np.radians(hinge.zero)))
        for index in range(3):
            transform.updTransformAxis(index).setAxis(vec(*np.roll(axis, index).astype(float)))
        joint = opensim.CustomJoint(
            f"at_{hinge.name}", parent, vec(0, -drop, 0), vec(0), body, vec(0), vec(0), transform
        )
        joint.finalizeFromProperties()
        coordinate = joint.upd_coordinates(0)
        for end, degrees in enumerate(hinge.range):
            coordinate.set_range(end, np.radians(degrees))
        coordinate.set_default_value(np.radians(hinge.zero if hinge.default is None else hinge.default))
        coordinate.set_clamped(True)
        coordinate.set_locked(hinge.locked)
        self.model.addBody(body)
        self.model.addJoint(joint)
        return body

    def follower(self, parent, name, leader, gain, axis=(0, 0, 1)):
        coupler = self.opensim.CoordinateCouplerConstraint()
        coupler.setName(f"{name}_coupler")
        coupler.setIndependentCoordinateNames(self.opensim.ArrayStr(leader, 1))
        coupler.setDependentCoordinateName(name)
        function = self.opensim.LinearFunction(gain, 0.0)
        function.thisown = False  # the coupler frees it
        coupler.setFunction(function)
        self.model.addConstraint(coupler)
        # Its clamp is too narrow for its leader's range, as happens in edited models.
        return self.joint(parent, Hinge(name, (-20, 20)), axis=axis)

    def muscles(self, bodies, muscles):
        for name, (origin, insertion, *sizes) in muscles.items():
            muscle = self.opensim.Millard2012EquilibriumMuscle(name, *sizes, 0.1)
            for label, (segment, point) in (("origin", origin), ("insertion", insertion)):
                muscle.addNewPathPoint(label, bodies[segment], self.opensim.Vec3(point.real, point.imag, 0))
            self.model.addForce(muscle)

    def limb(self, first=SHOULDER, second=ELBOW, muscles=ARM):
        upper = self.joint(self.model.getGround(), first)
        self.muscles([self.model.getGround(), upper, self.joint(upper, second, UPPER)], muscles)
        return self

    def holzbaur_arm(self):
        """A plane of elevation that a follower turns back, and an elbow whose turn two joints share."""
        ground = self.model.getGround()
        plane = self.joint(ground, Hinge("elv_angle", (-90, 130), locked=True), axis=(0, 1, 0))
        raised = self.joint(plane, Hinge("shoulder_elv", (0, 180)), axis=(-1, 0, 0))
        unturned = self.follower(raised, "shoulder1_r2", "elv_angle", -1.0, axis=(0, 1, 0))
        upper = self.joint(unturned, Hinge("shoulder_rot", (-90, 20), default=-40), axis=(0, 1, 0))
        half = self.joint(upper, Hinge("elbow_flexion", (0, 130), gain=0.5), UPPER)
        self.muscles([ground, upper, self.follower(half, "elbow_rest", "elbow_flexion", 0.5)], ARM)
        return self

    def save(self, path):
        self.model.finalizeConnections()
        self.model.printToXML(str(path))
        return path
