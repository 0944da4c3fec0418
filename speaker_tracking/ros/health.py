"""A node's problems and load, on /diagnostics and in the log."""

import re
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from ..core.errors import InputError

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
SHOWN_FOR = 2.5
LOG_INTERVAL = 10.0
CAUSE_LETTERS = 24
HIGH_LOAD = 0.8


class Health:
    """A problem is shown until it has not been reported for a few seconds."""

    def __init__(self, node: Node) -> None:
        self._node = node
        self._publisher = node.create_publisher(DiagnosticArray, "/diagnostics", 10)
        self._problems: dict[str, tuple[bytes, str, float]] = {}
        self._logged: dict[str, float] = {}
        self._since = time.monotonic()
        self.busy = 0.0
        self.counters: Counter[str] = Counter()

    def report(self, subject: str, text: str, level: bytes = WARN, log: bool = True) -> None:
        """Note a problem; the log gets each cause at most every `LOG_INTERVAL` seconds."""
        now, cause = time.monotonic(), re.sub(r"[^a-z]", "", text)[:CAUSE_LETTERS]
        self._problems[subject] = level, text, now
        if log and now - self._logged.get(cause, -LOG_INTERVAL) >= LOG_INTERVAL:
            self._logged[cause] = now
            if level == ERROR:
                self._node.get_logger().error(text)
            elif level == WARN:
                self._node.get_logger().warning(text)
            else:
                self._node.get_logger().info(text)

    @contextmanager
    def trying(self, loss: str) -> Iterator[None]:
        """Go on after a file that cannot be read or written, and report the `loss`."""
        try:
            yield
        except (InputError, OSError) as error:
            self.report("file", f"{loss}: {error}")

    def clear(self, subject: str) -> None:
        """Stop showing a problem that is known to be over."""
        self._problems.pop(subject, None)

    def publish(self) -> None:
        """Send the status since the last call."""
        now = time.monotonic()
        load, self.busy, self._since = self.busy / (now - self._since), 0.0, now
        if load > HIGH_LOAD:
            self.report("load", f"high load: busy {load:.0%} of the time")
        if not self._publisher.get_subscription_count():
            return
        problems = [entry for entry in self._problems.values() if now - entry[2] < SHOWN_FOR]
        values = {"load": f"{load:.3f}", **{key: str(n) for key, n in self.counters.items()}}
        status = DiagnosticStatus(
            level=max((level for level, _, _ in problems), default=OK),
            name=self._node.get_fully_qualified_name(),
            message="; ".join(text for _, text, _ in problems) or "ok",
            hardware_id=self._node.get_namespace(),
            values=[KeyValue(key=key, value=value) for key, value in values.items()],
        )
        message = DiagnosticArray(status=[status])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)
