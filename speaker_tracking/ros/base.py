"""What every node has: declared parameters and steady timers."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.clock import Clock, ClockType
from rclpy.node import Node

from ..core.errors import InputError, unknown_name
from ..core.settings.config import DECLARATIONS, GROUPS, Config, retired_notice
from ..formats.text.config_file import read_parameters
from ..options import NODE_OPTIONS

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import (  # type: ignore[no-redef,unused-ignore]
        PublisherEventCallbacks,
        SubscriptionEventCallbacks,
    )

KNOWN = DECLARATIONS | NODE_OPTIONS
CHANGEABLE = "sectors."
OF_ROS = ("use_sim_time", "start_type_description_service", "qos_overrides.")


class BaseNode(Node):  # type: ignore[misc]
    """Declares the parameters named in `options`, and all of the method's `groups`.

    `config` is renewed when a parameter is changed.
    """

    def __init__(self, name: str, options: Sequence[str], groups: Sequence[str] = ()) -> None:
        super().__init__(name, automatically_declare_parameters_from_overrides=True)
        self.finished = False
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        given = self._take_given()
        if "config" in given:
            given = read_parameters(str(given["config"])) | given
        self._check_names(given)

        values = {}
        for key in [*options, *(key for key in DECLARATIONS if key.partition(".")[0] in groups)]:
            declaration = KNOWN[key]
            values[key] = declaration.checked(key, given.get(key, declaration.default))
            descriptor = ParameterDescriptor(
                description=declaration.description,
                additional_constraints=declaration.allowed,
                read_only=not key.startswith(CHANGEABLE),
            )
            self.declare_parameter(key, values[key], descriptor, ignore_override=True)
        self.options: dict[str, Any] = {
            key: values.pop(key) for key in values.keys() & NODE_OPTIONS
        }
        if notice := retired_notice(key for key in values if key in given):
            self.get_logger().warning(notice)
        current = {key: value for key, value in values.items() if not KNOWN[key].retired}
        self.config = Config().updated(current)
        self.add_on_set_parameters_callback(self._change)

    def create_publisher(self, *arguments: Any, **options: Any) -> Any:
        """Leave out rclpy's own QoS warnings: watching for them is a third of every wait."""
        options.setdefault("event_callbacks", PublisherEventCallbacks(use_default_callbacks=False))
        return super().create_publisher(*arguments, **options)

    def create_subscription(self, *arguments: Any, **options: Any) -> Any:
        """As for publishers. A stage says by itself why its input is silent."""
        events = SubscriptionEventCallbacks(use_default_callbacks=False)
        return super().create_subscription(*arguments, **{"event_callbacks": events, **options})

    def now(self) -> int:
        """Return the node's time in nanoseconds."""
        return int(self.get_clock().now().nanoseconds)

    def every(self, period: float, callback: Callable[[], None]) -> Any:
        """Return a timer on wall time, which runs even while simulated time stands still."""
        return self.create_timer(period, callback, clock=self._steady)

    def _change(self, parameters: list[Any]) -> Any:
        changes = {one.name: one.value for one in parameters if one.name.startswith(CHANGEABLE)}
        try:
            self.config = self.config.updated(changes)
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        return SetParametersResult(successful=True)

    def _take_given(self) -> dict[str, Any]:
        """Return what the user has set, and undeclare it: it has no range or description yet."""
        given = {
            key: parameter.value
            for key, parameter in self.get_parameters_by_prefix("").items()
            if not key.startswith(OF_ROS)
        }
        for key in given:
            self.undeclare_parameter(key)
        # Launch files pass an empty string for an argument that the user did not give.
        return {key: value for key, value in given.items() if value not in ("", None)}

    def _check_names(self, given: dict[str, Any]) -> None:
        """Refuse a misspelt name. Another may be meant for other nodes, so only warn."""
        for key in given:
            if key in KNOWN:
                continue
            error = unknown_name("parameter", key, KNOWN)
            if key.partition(".")[0] in GROUPS or get_close_matches(key, KNOWN, cutoff=0.8):
                raise error
            self.get_logger().warning(f"unknown parameter '{key}' is ignored")
