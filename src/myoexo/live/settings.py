"""How a profile's outputs are used live."""

from typing import Literal

from pydantic import ConfigDict

from myoexo.settings import Settings, setting


class EstimatorSettings(Settings):
    anticipation: float = setting(
        0.08, "How much of the profile's lag to spend as warning time.", unit="s", low=0, high=0.3
    )
    output: str = setting("", "An output of the profile, such as force_z, that is to drive `joint` alone.")
    joint: Literal["shoulder", "elbow"] = setting("elbow", "The joint that `output` drives.")
    lever: float = setting(
        0.3, "Turns a force `output` into flexion torque; negative if it extends.", unit="m", low=-1, high=1
    )


class EstimatesSettings(Settings):
    """For a graph without a robot."""

    anticipation: float = setting(
        0.0, "As `estimator.anticipation`. With 0, the numbers are `predict`'s.", unit="s", low=0, high=0.3
    )
    timeout: float = setting(
        0.25, "EMG or an angle that is silent for this long is lost.", unit="s", low=0.02, high=5
    )
    lsl_outlet: str = setting("", "The name of an LSL stream that carries the outputs. Empty: none.")
    lsl_announce: bool = setting(False, "Let other computers find that stream by broadcast.")


class AngleSettings(Settings):
    """Where a graph without a robot gets the profile's angles. A replay brings its own."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    source: Literal["joint_states", "lsl"] = setting("joint_states", "Where the angles come from.")
    inputs: dict[str, str] = setting(
        {}, "By joint: the source's name for it, or for LSL also its number from 1. Absent: the joint's name."
    )
    unit: Literal["auto", "rad", "deg"] = setting(
        "auto", "Of the source. auto: radians in joint states, and what an LSL stream says."
    )
    signs: dict[str, Literal[-1, 1]] = setting({}, "By joint: angle = sign × input + offset.")
    offsets: dict[str, float] = setting({}, "By joint, as `signs`.", unit="rad")
    lsl_name: str = setting("", "The name of the LSL stream of angles.")
    lsl_search_network: bool = setting(False, "Broadcast to find it on another computer.")
