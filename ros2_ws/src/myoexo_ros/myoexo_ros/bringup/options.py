"""From the options of a command or a launch file to a configuration. No ROS import."""

from collections.abc import Iterable, Mapping
from typing import Any

import yaml

from myoexo.errors import MyoexoError
from myoexo_ros.config import Config

# The options of `myoexo sim` and `myoexo run`, which are also the arguments of the launch files.
OPTIONS = {
    "profile": "profile",
    "source": "emg.source",
    "replay": "emg.replay_file",
    "robot": "robot.description",
    "gui": "sim.gui",
    "method": "sim.method",
    "record": "recorder.directory",
    "ui_port": "tablet.port",
    "rate": "graph.rate",
    "fused": "graph.fused",
    "use_sim_time": "graph.use_sim_time",
    "nodes": "graph.nodes",
    "namespace": "graph.namespace",
    "discovery": "graph.discovery",
}


def config_from_options(
    options: Mapping[str, Any], assignments: Iterable[str] = (), *, simulated: bool
) -> Config:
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
    if config.graph.use_sim_time and "graph.use_sim_time" not in values:
        raise MyoexoError(
            f"{options['config']} sets graph.use_sim_time, which could be forgotten beside a real robot; "
            "take it out, or confirm it with --use-sim-time or use_sim_time:=true"
        )
    return config.with_values(values | {"graph.simulated": simulated})


def _parse_value(config: Config, name: str, text: str) -> Any:
    try:
        is_text = isinstance(config.value(name), str)
    except AttributeError:
        is_text = False
    try:
        return text if is_text else yaml.safe_load(text)
    except yaml.YAMLError:
        raise MyoexoError(f"{name}: {text!r} is not a number, a word or a [list]") from None
