"""A public import path for what `myoexo.robot.model` defines."""

from myoexo.robot.model import RobotModel, load_robot

__all__ = ["RobotModel", "load_robot"]
