"""Read the head's and the body's pose from the robot's topics."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup

from ..core.errors import InputError
from ..core.stream.motion import BODY, HEAD, Heading, Motion
from ..formats.bags import messages
from . import topics
from .base import BaseNode


class _Gate(ReentrantCallbackGroup):  # type: ignore[misc]
    """While it is closed, messages queue in DDS and do not wake the executor."""

    closed = False

    def can_execute(self, entity: Any) -> bool:
        return not self.closed


class MotionInput:
    """Gives `on_heading` the readings of a JointState and an Odometry topic; empty means none.

    `has_pitch` says whether the joint states name the head's pitch.
    """

    def __init__(
        self,
        node: BaseNode,
        joint_states: str,
        odometry: str,
        on_heading: Callable[[Heading], None],
    ) -> None:
        self._node, self._on_heading = node, on_heading
        self._topics = {}
        self.has_pitch = False
        self._stamped: dict[str, bool] = {}
        self._gate = _Gate()
        wanted = (HEAD, messages.JOINT_STATE, joint_states), (BODY, messages.ODOMETRY, odometry)
        for source, kind, topic in wanted:
            if not topic:
                continue
            if not topics.message_class(kind):
                raise InputError(f"{topic} needs {kind}: install its package")
            receive, qos = partial(self._receive, kind), topics.qos(False)
            node.create_subscription(
                topics.message_class(kind), topic, receive, qos, callback_group=self._gate
            )
            self._topics[source] = node.resolve_topic_name(topic)

    def pause(self) -> None:
        """Let readings queue: in a batch they cost half as much. One without a stamp cannot."""
        self._gate.closed = bool(self._stamped) and all(self._stamped.values())

    def resume(self) -> bool:
        """Take readings again; return whether some may have queued."""
        paused, self._gate.closed = self._gate.closed, False
        return paused

    def problem(self, motion: Motion) -> str:
        """Return what was wrong with the readings when `motion` was last asked; or nothing."""
        parts = []
        for source, topic in self._topics.items():
            what = messages.HEAD_JOINT if source == HEAD else "odometry"
            if source not in motion.sources:
                parts.append(f"no {what} on {topic}")
            elif source in motion.late:
                parts.append(f"{what} on {topic} is late or on another clock")
        return f"motion data missing, tracking goes on: {', '.join(parts)}" if parts else ""

    def _receive(self, kind: str, message: Any) -> None:
        self._stamped[kind] = bool(messages.stamp_of(message))
        if heading := messages.decode_heading(kind, message, self._node.now()):
            if heading.source == HEAD:
                self.has_pitch = messages.PITCH_JOINT in message.name
            self._on_heading(heading)
