"""The JSON on `myoexo/status` and `myoexo/emg/verdict`. No ROS import."""

import hashlib

from pydantic import BaseModel


class Status(BaseModel, frozen=True):
    """What the gate says beyond its state, whenever that changes.

    Attributes:
        state: As on `myoexo/state`.
        cause: Of the fault, or empty.
        advice: What to do about the fault, or about the cause of the brake if there is one.
        fault_level: `hold` while the motors hold the arm, `brake` while the brakes must; else empty.
        brake_cause: Why the brakes are wanted, which may be a later fault than `cause`.
        can_lower: `myoexo/lower` would be accepted.
        warnings: What the robot lacks for safety, the gravest first.
        input: `emg`, `force` or `both`: the gate follows only references that are made from it.
        payload: The declared one, in kg.
        profile: The path of the active profile, or empty.
        limb_range: Where the shoulder and the elbow are assisted, in rad: what the guard leaves of the next.
        motion_range: Where calibration, lowering and the hold may take them.
        region: By joint, where the profile was calibrated; a joint is absent if that is unknown.
        guard: `on`, `lifted` by the setting, `exempt` in a replay or with `force`, or `unknown`.
        undriven: The wearer's joint that a one-joint robot leaves alone, or empty.
        emg_gaps: How often the EMG has paused for longer than `controller.stale_after` during assistance.
        ready: The arm is holding, and can be enabled.
        not_ready: Why it cannot, or empty.
        use_sim_time: The gate follows `/clock`.
    """

    version: int = 1
    state: str
    cause: str = ""
    advice: str = ""
    fault_level: str = ""
    brake_cause: str = ""
    can_lower: bool = False
    warnings: tuple[str, ...] = ()
    input: str = "emg"
    payload: float = 0.0
    profile: str = ""
    limb_range: tuple[tuple[float, float], ...] = ()
    motion_range: tuple[tuple[float, float], ...] = ()
    region: dict[str, tuple[float, float]] = {}
    guard: str = "unknown"
    undriven: str = ""
    emg_gaps: int = 0
    ready: bool = False
    not_ready: str = ""
    use_sim_time: bool = False


class Verdict(BaseModel, frozen=True):
    """Why the estimator publishes no torque, if it does not, and the `fingerprint` of its profile.

    While it is `adapting`, it wants the handle's torque whatever the input.
    """

    version: int = 1
    profile: str
    problem: str
    adapting: bool = False


def fingerprint(profile_json: str) -> str:
    return hashlib.sha256(profile_json.encode()).hexdigest()[:16]
