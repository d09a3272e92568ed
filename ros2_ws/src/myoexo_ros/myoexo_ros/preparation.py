"""From what the user asked for to a configuration that is known to start. No ROS import."""

import atexit
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from myoexo.errors import MyoexoError
from myoexo.progress import Progress, no_progress
from myoexo.sim.wearer import Wearer
from myoexo_ros.config import Config
from myoexo_ros.emg_source import open_emg
from myoexo_ros.graph import describe
from myoexo_ros.robot import robot_of
from myoexo_ros.usable_profile import usable_profile

# The options of `myoexo sim` and `myoexo run`, which are also the arguments of the launch files.
OPTIONS = {
    "profile": "profile",
    "source": "emg.source",
    "replay": "emg.replay_file",
    "robot": "robot.description",
    "gui": "sim.gui",
    "record": "recorder.directory",
    "ui_port": "tablet.port",
    "rate": "graph.rate",
    "fused": "graph.fused",
    "nodes": "graph.nodes",
    "namespace": "graph.namespace",
    "discovery": "graph.discovery",
}


def requested(options: Mapping[str, Any], assignments: Iterable[str] = (), *, simulated: bool) -> Config:
    """The `config` file, overridden by the `OPTIONS` that are given, and those by `section.key=value`."""
    config = Config.load(options["config"]) if options.get("config") else Config()
    values = {name: options[key] for key, name in OPTIONS.items() if options.get(key) not in (None, "")}
    if "graph.nodes" in values:
        values["graph.nodes"] = values["graph.nodes"].replace(",", " ").split()
    if "emg.replay_file" in values:
        values.setdefault("emg.source", "replay")
    # The limp simulated arm is not the recorded person's, so only their effort is to move it.
    if "emg.replay_file" in values and "support" not in config.admittance.model_fields_set:
        values["admittance.support"] = 1.0
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        if not equals:
            raise MyoexoError(f"{assignment!r} is not NAME=VALUE; write it like admittance.gain=1.2")
        values[name.strip()] = _parse_value(config, name.strip(), text)
    return config.with_values(values | {"graph.simulated": simulated})


def prepared(config: Config, progress: Progress = no_progress, *, calibrate: bool = True) -> Config:
    """Find mistakes before any node starts, and set the simulation up: it may calibrate its wearer."""
    if config.graph.simulated:
        config = _fitted_to_wearer(config)
    names = _names(config)
    usable_profile(config, robot_of(config))
    if "emg_input" in names:
        open_emg(config).close()
    if calibrate and config.graph.simulated and not config.profile and "position_controller" in names:
        config = config.changed(profile=_calibrate_wearer(config, progress))
        if "emg_input" in names and config.emg.source == "replay":
            try:
                open_emg(config).close()
            except MyoexoError as error:
                raise MyoexoError(
                    f"{error}; or give the --profile that was calibrated for this file"
                ) from None
    return config


def _names(config: Config) -> list[str]:
    return [process.name for process in describe(config)]


def _parse_value(config: Config, name: str, text: str) -> Any:
    try:
        is_text = isinstance(config.value(name), str)
    except AttributeError:
        is_text = False
    try:
        return text if is_text else yaml.safe_load(text)
    except yaml.YAMLError:
        raise MyoexoError(f"{name}: {text!r} is not a number, a word or a [list]") from None


def _fitted_to_wearer(config: Config) -> Config:
    wearer = Wearer(config.sim.wearer)
    values: dict[str, Any] = {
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

    folder = tempfile.mkdtemp(prefix="myoexo-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    path = Path(folder) / "simulated-wearer.json"
    simulated_profile(Wearer(config.sim.wearer), "linear", progress).save(path)
    return str(path)
