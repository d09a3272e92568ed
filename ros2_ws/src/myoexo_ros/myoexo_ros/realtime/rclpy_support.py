"""Whether the installed rclpy has the private names that `executor.py` uses."""

import importlib.metadata
import operator
import pkgutil
import sys

from myoexo.errors import MyoexoError

TRIED_VERSION = "7."  # ROS 2 Jazzy
_RCL = "rclpy.impl.implementation_singleton:rclpy_implementation"
_NEEDED = {
    "rclpy.event_handler:": "SubscriptionEventCallbacks",
    f"{_RCL}.WaitSet": "clear_entities wait get_ready_entities add_subscription add_guard_condition "
    "add_timer add_client add_service",
    f"{_RCL}.Subscription": "pointer take_message",
    f"{_RCL}.Timer": "pointer is_timer_ready call_timer",
    f"{_RCL}.Client": "pointer send_request take_response",
    f"{_RCL}.Service": "pointer service_take_request",
    _RCL: "RCLError GuardCondition.pointer",
}


def require_supported_rclpy() -> None:
    """Another version that has every name gets a warning."""
    version = _installed_version()
    for owner, names in _NEEDED.items():
        try:
            operator.attrgetter(*names.split())(pkgutil.resolve_name(owner))
        except (ImportError, AttributeError) as error:
            raise MyoexoError(
                f"rclpy {version or 'of an unknown version'} is not supported ({error}); "
                "use ROS 2 Jazzy, which has rclpy 7"
            ) from None
    if version and not version.startswith(TRIED_VERSION):
        print(f"warning: rclpy {version} is untried; myoexo is made for ROS 2 Jazzy", file=sys.stderr)


def _installed_version() -> str:
    for distribution in ("rclpy", "ros-rclpy"):  # from ROS's packages, or from PyPI
        for found in importlib.metadata.distributions(name=distribution):
            return found.version
    return ""
