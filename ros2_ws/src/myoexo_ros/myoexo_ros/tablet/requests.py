"""All that a browser may ask for. Anything else is refused before it reaches ROS."""

import json
from typing import Any, Literal

from myoexo.calibration.protocol.store import WearerRecord
from myoexo.control.admittance import AdmittanceSettings
from myoexo.errors import MyoexoError, unknown_name
from myoexo.settings import Settings, setting

LARGEST_MESSAGE = 2048  # bytes
LATE = 1.5  # s; a request made while looking at an older frame has been stuck on the way
TOO_LATE = "the request came too late to be trusted; try again"
Step = Literal["wearer", "progress", "electrodes", "sweep", "contractions", "targets", "fit", "assist"]
Value = float | bool | tuple[float, float] | str

_METHODS = ("motion", "linear", "genetic", "refined", "quick")
_STARTING = ("record_sweep", "record_mvc", "record_protocol", "record_quick", "resume", "repeat")
_OTHERS = ("skip", "pause", "cancel")

STARTS_PROTOCOL = tuple(f"calibration/{name}" for name in _STARTING)
MOVES_THE_ARM = ("enable", "lower", "calibration/next_pose", "calibration/push_test", *STARTS_PROTOCOL)
_OF_FITS = ("accept", "accept_anyway", *(f"{verb}_{name}" for verb in ("fit", "choose") for name in _METHODS))
USES_FITS = tuple(f"calibration/{name}" for name in _OF_FITS)
SERVICES = (
    *("stop", "disable", "reset", "adaptation/reset"),
    *MOVES_THE_ARM,
    *(f"calibration/{name}" for name in _OTHERS),
    *USES_FITS,
)

# The lab's limits, which neither a tablet nor a change of wearer may loosen.
_LIMITS = ("max_speed", "max_acceleration", "max_lead", "fade_in", "timeout")
_ADMITTANCE = [name for name in AdmittanceSettings.model_fields if name not in ("input", "body_mass")]
TUNING = tuple(f"admittance.{name}" for name in _ADMITTANCE if name not in _LIMITS)
_OPTIONS = ("controller.payload", "adaptation.enabled")
PERSONAL = (*TUNING, "admittance.input", *_OPTIONS)  # a change of wearer resets these
BODY = ("admittance.body_mass", "controller.shoulder_range", "controller.elbow_range")
KEPT_WITH_EXERCISE = (*(f"admittance.{name}" for name in _ADMITTANCE), *_OPTIONS)
SETTINGS = (
    *("admittance.input", "admittance.gain", "admittance.support", "admittance.damping"),
    *_OPTIONS,
    *("protocol.force", "protocol.pose_count", "protocol.repetitions"),
    *("protocol.sweep_shoulder", "protocol.sweep_elbow"),
)
WATCHED = tuple(dict.fromkeys((*SETTINGS, *BODY, *KEPT_WITH_EXERCISE, "protocol.wearer")))


class BaseRequest(Settings):
    do: str
    id: int = setting(0, "Comes back in the reply.", low=0, high=2**31)
    seen: float = setting(0.0, "The time of the newest frame that the browser has shown.", unit="s")
    name: str = setting("", "The service, the setting or the wearer.")

    def is_fresh(self, now: float) -> bool:
        return 0 <= now - self.seen <= LATE


class Request(BaseRequest):
    do: Literal["alive", "stop", "take", "release", "go", "call", "set", "adopt", "choose", "create", "edit"]
    value: Value | None = setting(None, "For `set`.")
    values: dict[str, float] | None = setting(None, "For `adopt`: settings for the wearer `name`.")
    step: Step | None = setting(None, "For `go`.")
    wearer: WearerRecord | None = setting(None, "For `create` and `edit`.")


def json_object(text: str) -> dict[str, Any]:
    try:
        values: Any = json.loads(text)
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise MyoexoError("a request is a JSON object")
    return values


def parse_request(text: str) -> Request:
    request = Request.parse(json_object(text))
    if request.do == "call" and request.name not in SERVICES:
        raise unknown_name("service", request.name[:60], SERVICES)
    if request.do == "set" and request.name not in SETTINGS:
        raise unknown_name("setting", request.name[:60], SETTINGS)
    for name in (request.values or {}).keys() - set(TUNING):
        raise unknown_name("setting", name[:60], TUNING)
    needs = {"set": "value", "adopt": "values", "go": "step", "create": "wearer", "edit": "wearer"}
    needed = needs.get(request.do)
    if needed and getattr(request, needed) is None:
        raise MyoexoError(f"{request.do} needs its {needed}")
    return request


def request_id(text: str) -> int:
    """The id of a request that may be malformed, so that its refusal finds the right caller."""
    try:
        found = json.loads(text)["id"]
    except (ValueError, RecursionError, KeyError, TypeError):
        return 0
    return found if isinstance(found, int) else 0


class RateLimit:
    """A token bucket: `rate` events a second on average, and `burst` at once."""

    def __init__(self, rate: float, burst: int) -> None:
        self._rate, self._burst = rate, burst
        self._tokens, self._counted = float(burst), 0.0

    def allows(self, now: float) -> bool:
        self._tokens = min(self._burst, self._tokens + self._rate * max(now - self._counted, 0.0))
        self._counted = now
        if self._tokens < 1:
            return False
        self._tokens -= 1
        return True
