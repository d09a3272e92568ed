"""`viewer`: PyBullet's window. It has a process of its own, because physics in it waits for the drawing."""

import math
import os
from typing import Any

from myoexo.errors import MyoexoError
from myoexo.sim.exoskeleton.world import World, pybullet
from myoexo.sim.reaching_log import TOLERANCE
from myoexo_ros import topics
from myoexo_ros.config import Config
from myoexo_ros.loaders import robot_of
from myoexo_ros.nodes.common.graph_node import GraphNode
from myoexo_ros.nodes.common.joint_states import JointStates

FRAME_PERIOD = 1 / 30  # s
_GREEN = (0.0, 0.62, 0.45, 0.6)
_OUT_OF_SIGHT = (0.0, 0.0, -100.0)


class ViewerNode(GraphNode):
    clock_slack = math.inf

    def __init__(self, name: str, config: Config) -> None:
        super().__init__(name, config)
        os.nice(10)  # without a graphics card, drawing takes every core that it can get
        self._robot = robot = robot_of(self.config)
        self._world = World(robot, gui=True)
        self._client = {"physicsClientId": self._world.client}
        ball = pybullet.createVisualShape(
            pybullet.GEOM_SPHERE, radius=TOLERANCE, rgbaColor=_GREEN, **self._client
        )
        self._ball = pybullet.createMultiBody(
            baseVisualShapeIndex=ball, basePosition=_OUT_OF_SIGHT, **self._client
        )
        self._joints = JointStates(self, robot)
        self._targets = self.poll(topics.SIM_TARGET)
        self.every(FRAME_PERIOD, self._draw)

    def close(self) -> None:
        self._world.close()

    def _draw(self) -> None:
        try:
            self._move_robot()
            if (target := self._targets.take()) is not None:
                self._move_ball(target.point)
        except pybullet.error:
            raise MyoexoError("the window was closed") from None

    def _move_robot(self) -> None:
        if self._joints.take(self.now()) is None or (q := self._joints.configuration(self.now())) is None:
            return
        angles = zip(self._robot.joints, q.tolist(), strict=True)
        self._world.pose({name: angle for name, angle in angles if math.isfinite(angle)})

    def _move_ball(self, point: Any) -> None:
        position = (point.x, 0.0, point.z) if math.isfinite(point.x) else _OUT_OF_SIGHT
        pybullet.resetBasePositionAndOrientation(self._ball, position, (0, 0, 0, 1), **self._client)
