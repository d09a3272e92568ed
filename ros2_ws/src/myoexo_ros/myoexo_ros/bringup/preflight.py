"""The checks before any node starts, and the set-up of a simulation. No ROS import."""

from typing import Any

from myoexo.errors import MyoexoError, unknown_name
from myoexo.methods.registry import METHODS
from myoexo.progress import Progress, no_progress
from myoexo.sim.wearer import Wearer
from myoexo_ros.bringup.graph import describe
from myoexo_ros.bringup.scratch import saved_for_this_run
from myoexo_ros.bringup.without_robot import preflight_without_robot
from myoexo_ros.config import Config, has_robot
from myoexo_ros.loaders import open_emg, refuse_unusable_input, robot_of, usable_profile


def preflight(config: Config, progress: Progress = no_progress, *, calibrate: bool = True) -> Config:
    """Find mistakes before any node starts, and set the simulation up: it may calibrate its wearer."""
    if not has_robot(config):
        return preflight_without_robot(config, progress)
    for section in ("estimates", "angles", "feedback"):
        if config.value(section) != Config().value(section):
            raise MyoexoError(f"the {section} settings are for a graph without a robot; give --robot none")
    if config.graph.simulated:
        config = _fitted_to_wearer(config)
    names = [process.name for process in describe(config)]
    robot = robot_of(config)
    usable_profile(config, robot)
    refuse_unusable_input(config, robot)
    if "emg_input" in names:
        open_emg(config).close()
    lacks_profile = not config.profile and config.admittance.input != "force"
    if calibrate and config.graph.simulated and lacks_profile and "position_controller" in names:
        config = config.changed(profile=_calibrate_wearer(config, progress))
        if "emg_input" in names and config.emg.source == "replay":
            try:
                open_emg(config).close()
            except MyoexoError as error:
                raise MyoexoError(
                    f"{error}; or give the --profile that was calibrated for this file"
                ) from None
    return config


def _fitted_to_wearer(config: Config) -> Config:
    wearer = Wearer(config.sim.wearer.in_robot(robot_of(config).description))
    values: dict[str, Any] = {
        "sim.wearer.electrodes": wearer.settings.electrodes,
        "robot.upper_arm": config.robot.upper_arm or wearer.body.upper_arm,
        "robot.forearm": config.robot.forearm or wearer.body.forearm,
    }
    if config.emg.source == "topic":
        values |= {
            "emg.rate": wearer.rate,
            "emg.unit": "V",
            "emg.channels": wearer.channels,
            "emg.inputs": (),
        }
    return config.with_values(values)


def _calibrate_wearer(config: Config, progress: Progress) -> str:
    from myoexo.sim.recordings import simulated_profile

    if config.sim.method not in METHODS:
        raise unknown_name("sim.method", config.sim.method, METHODS)
    profile = simulated_profile(Wearer(config.sim.wearer), config.sim.method, progress, robot_of(config))
    return saved_for_this_run(profile, "simulated-wearer.json")
