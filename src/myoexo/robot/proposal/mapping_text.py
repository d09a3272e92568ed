"""A mapping as YAML that a person goes on to edit: a joint a line, and a word on each key."""

import json
import re
from typing import Any

_KEYS = {
    "version": "",
    "urdf": "",
    "xacro_arguments": "",
    "packages": "",
    "scale": "of the URDF's lengths",
    "up": "against gravity, in the URDF's root",
    "command": "",
    "joints": "in the order of the commands; robot angle = sign × limb angle + offset",
    "undriven_angle": "of the wearer's joint that the robot does not move, rad",
    "passive": "joints that move freely, and where they rest",
    "locked": "joints that cannot move, and where they stand",
    "handle_frame": "",
    "sensor_frame": "",
    "home": "shoulder and elbow where simulations start",
    "added_links": "",
    "joint_corrections": "in place of the URDF's values",
    "link_corrections": "in place of the URDF's values",
    "unchecked": "delete each line once you have checked it",
}
_NO_SENSOR = (
    "# sensor_frame: LINK  # if the robot has a force sensor; for sensors in its joints, torque_sensors"
)
_KEYWORDS = {"true", "false", "yes", "no", "on", "off", "null", "y", "n"}


def mapping_text(mapping: dict[str, Any]) -> str:
    lines = ["# Proposed by `myoexo robot`. docs/reference/robot.md explains each key."]
    for key in sorted(mapping, key=list(_KEYS).index):
        value, comment = mapping[key], f"  # {_KEYS[key]}" if _KEYS[key] else ""
        if isinstance(value, dict):
            lines += [
                f"{key}:{comment}",
                *(f"  {_flow(name)}: {_flow(each)}" for name, each in value.items()),
            ]
        elif key in ("joints", "unchecked"):
            lines += [f"{key}:{comment}", *(f"  - {_flow(each)}" for each in value)]
        else:
            lines.append(f"{key}: {_flow(value)}{comment}")
        if key == "handle_frame" and "sensor_frame" not in mapping:
            lines.append(_NO_SENSOR)
    return "\n".join(lines) + "\n"


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, str) and re.fullmatch(r"(\.\./|[A-Za-z_/])[\w./-]*", value):
        return json.dumps(value) if value.lower() in _KEYWORDS else value
    return json.dumps(value, ensure_ascii=False)
