"""The lists of ids that REP 155 has for voices and for persons."""

from collections.abc import Iterable
from typing import Any

from rclpy.node import Node

from . import topics

QUEUE = 10


def voice_id(track: int) -> str:
    """Return a track's id as a voice. It is part of topics' names, so it begins with a letter."""
    return f"speaker{track}"


class IdList:
    """A topic of hri_msgs/IdsList. Without that package it sends nothing.

    ros4hri's listeners take each message for the whole list, keep it until the next, and do not
    ask for one that was sent before they came. So it is sent again and again, even when empty.
    """

    def __init__(self, node: Node, topic: str) -> None:
        self._node, self.topic = node, node.resolve_topic_name(topic)
        self._publisher = topics.optional_publisher(node, "hri_msgs/msg/IdsList", topic, QUEUE)

    def send(self, header: Any, ids: Iterable[str]) -> None:
        """Publish the whole list."""
        if self._publisher:
            self._publisher.publish(self._publisher.msg_type(header=header, ids=list(ids)))

    def rival(self) -> str:
        """Return the name of another node that publishes this list; empty if there is none."""
        names = (info.node_name for info in self._node.get_publishers_info_by_topic(self.topic))
        # DDS may tell of a publisher before it tells its node's name.
        unknown = "_NODE_NAME_UNKNOWN_"
        return next((name for name in names if name not in (self._node.get_name(), unknown)), "")
