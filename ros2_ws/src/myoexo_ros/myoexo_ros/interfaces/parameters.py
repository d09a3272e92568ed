"""Settings as ROS parameters: described, bounded and validated by their one declaration."""

import contextlib
import json
from collections.abc import Callable, Collection
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter

from myoexo.errors import MyoexoError
from myoexo_ros.config import Config, has_robot
from myoexo_ros.interfaces.declarations import Declaration, declarations

# These are spent before a node exists to read its parameters.
_TOO_LATE = ("graph.discovery", "graph.namespace", "graph.nodes", "graph.clock_topic")
USE_SIM_TIME = "use_sim_time"
_RCLPYS_OWN = (USE_SIM_TIME, "start_type_description_service")


def to_parameter(name: str, value: Any) -> Parameter:
    """What ROS has no type for, such as a mapping, travels as JSON text."""
    return Parameter(name, value=value if _is_plain(value) else json.dumps(value))


def host_of(setting: str, config: Config) -> str:
    """The node on which a live setting is changed."""
    section = setting.partition(".")[0]
    if section == "feedback" or not has_robot(config):
        return "torque_estimator"
    if section == "protocol":
        return "calibration"
    separate = {"admittance": "admittance_controller", "adaptation": "torque_estimator"}
    return separate[section] if section in separate and not config.graph.fused else "position_controller"


def with_overrides(config: Config, node: Node) -> Config:
    """Apply `--ros-args -p name:=value` and parameter files. A misspelt name is an error.

    The node has declared these by itself; they make way for the declarations of `declare`.
    """
    given: list[Any] = [
        parameter
        for name, parameter in node.get_parameters_by_prefix("").items()
        if name not in _RCLPYS_OWN and not name.startswith("qos_overrides")
    ]
    for parameter in given:
        if parameter.name in _TOO_LATE:
            raise MyoexoError(f"{parameter.name} cannot be a ROS parameter; put it in the --config file")
        if parameter.name == f"graph.{USE_SIM_TIME}":
            raise MyoexoError(f"{parameter.name} cannot be a ROS parameter; ROS's own is {USE_SIM_TIME}")
        node.undeclare_parameter(parameter.name)
    if not isinstance(use_sim_time := node.get_parameter(USE_SIM_TIME).value, bool):
        raise MyoexoError(f"{USE_SIM_TIME} must be true or false, not {use_sim_time!r}")
    return _changed(config, [*given, Parameter(f"graph.{USE_SIM_TIME}", value=use_sim_time)])


def declare(
    node: Node,
    sections: Collection[str],
    current: Callable[[], Config],
    apply: Callable[[Config, list[str]], None],
) -> None:
    """Declare some sections. A live change goes to `apply`, which refuses by raising MyoexoError."""
    mine = [declared for declared in declarations(current()) if declared.section in sections]
    node.declare_parameters(
        "",
        [(each.name, to_parameter(each.name, each.value).value, _descriptor(each)) for each in mine],
        ignore_override=True,
    )

    def on_set(parameters: list[Parameter]) -> SetParametersResult:
        ours = [parameter for parameter in parameters if parameter.name.partition(".")[0] in sections]
        try:
            if any(
                each.name == USE_SIM_TIME and each.value != current().graph.use_sim_time
                for each in parameters
            ):
                raise MyoexoError(f"{USE_SIM_TIME} cannot be changed while the node runs")
            if ours:
                apply(_changed(current(), ours), [parameter.name for parameter in ours])
        except MyoexoError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(on_set)


def _is_plain(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return len({type(item) for item in value}) == 1 and isinstance(value[0], str | int | float)
    return isinstance(value, str | int | float)


def _changed(config: Config, parameters: list[Parameter]) -> Config:
    texts = {declared.name for declared in declarations(config) if isinstance(declared.value, str)}
    values = {}
    for parameter in parameters:
        value = parameter.value
        if isinstance(value, str) and parameter.name not in texts:
            with contextlib.suppress(ValueError):  # validation names the mistake
                value = json.loads(value)
        values[parameter.name] = value.tolist() if hasattr(value, "tolist") else value
    return config.with_values(values)


def _descriptor(declared: Declaration) -> ParameterDescriptor:
    descriptor = ParameterDescriptor(
        description=declared.description + (f" [{declared.unit}]" if declared.unit else ""),
        additional_constraints=declared.allowed,
        read_only=not declared.live,
        dynamic_typing=True,  # so that 1 is as good as 1.0
    )
    low, high = declared.low, declared.high
    if low is not None and high is not None:
        if isinstance(declared.value, float):
            descriptor.floating_point_range = [
                FloatingPointRange(from_value=float(low), to_value=float(high))
            ]
        elif isinstance(declared.value, int):
            descriptor.integer_range = [IntegerRange(from_value=int(low), to_value=int(high))]
    return descriptor
