"""The simulated handle sensor: the reaction that PyBullet computes in the sensor's joint."""

import numpy as np

from myoexo.arrays import FloatArray
from myoexo.robot.model import RobotModel
from myoexo.sim.exoskeleton.world import GRAVITY, World, pybullet


class ForceSensor:
    """Three axes, tared for the weight of what is mounted on it but not for that part's inertia."""

    def __init__(self, world: World, model: RobotModel) -> None:
        self._world = world
        self._sign = model.description.sensor_sign
        self._link = world.links[model.description.sensor_frame or model.description.handle_frame]
        client = {"physicsClientId": world.client}
        pybullet.enableJointForceTorqueSensor(world.robot, self._link, **client)
        carried = [self._link]
        for link in sorted(world.links.values()):  # parents come first
            if pybullet.getJointInfo(world.robot, link, **client)[16] in carried:
                carried.append(link)
        dynamics = [pybullet.getDynamicsInfo(world.robot, link, **client) for link in carried]
        self._weight = GRAVITY * sum(info[0] for info in dynamics)
        # Reactions come in the link's principal axes of inertia.
        self._link_from_principal = np.reshape(pybullet.getMatrixFromQuaternion(dynamics[0][4]), (3, 3))
        self.has_reading = False  # there is no reaction until a step has been taken in this pose

    def read(self) -> FloatArray:
        if not self.has_reading:
            return np.zeros(3)
        robot, client = self._world.robot, self._world.client
        reaction = pybullet.getJointState(robot, self._link, client)[2]
        orientation = pybullet.getLinkState(robot, self._link, 0, 1, client)[1]
        up = pybullet.getMatrixFromQuaternion(orientation)[6:]
        force = [self._sign * (self._weight * up[axis] - reaction[axis]) for axis in range(3)]
        return self._link_from_principal.dot(force)
