"""A TF frame for each speaker, for programs that know nothing of our messages."""

from typing import Any

from geometry_msgs.msg import TransformStamped
from rclpy.node import Node

from . import topics
from .markers import distance_of, facing

# A speaker whose distance is not known is put at this one, in metres.
NOMINAL_RANGE = 1.5
QUEUE = 100


class Broadcaster:
    """Names each frame `prefix` plus the track's id. Its x axis points away from the array."""

    def __init__(self, node: Node, prefix: str) -> None:
        # TF's names are global, so the namespace keeps two robots' speakers apart.
        self._prefix = f"{node.get_namespace()}/{prefix}".lstrip("/")
        self._kind = topics.message_class("tf2_msgs/msg/TFMessage")
        self._publisher = self._kind and node.create_publisher(self._kind, "/tf", QUEUE)
        if not self._publisher:
            node.get_logger().warning("tf2_msgs is not installed: going on without TF frames")

    def send(self, header: Any, tracks: list[Any]) -> None:
        """Publish the frames of Track messages, as children of the header's."""
        if tracks and self._publisher and self._publisher.get_subscription_count():
            frames = [self._frame(header, track) for track in tracks]
            self._publisher.publish(self._kind(transforms=frames))

    def _frame(self, header: Any, track: Any) -> Any:
        frame = TransformStamped(header=header, child_frame_id=f"{self._prefix}{track.id}")
        pose = facing(track.azimuth, track.elevation, distance_of(track, NOMINAL_RANGE))
        place = frame.transform.translation
        place.x, place.y, place.z = pose.position.x, pose.position.y, pose.position.z
        frame.transform.rotation = pose.orientation
        return frame
