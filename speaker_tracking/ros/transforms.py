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
    """Each frame's x axis points away from the array."""

    def __init__(self, node: Node) -> None:
        self._namespace = node.get_namespace()
        self._publisher = topics.optional_publisher(node, "tf2_msgs/msg/TFMessage", "/tf", QUEUE)

    def send(self, header: Any, tracks: dict[str, Any]) -> None:
        """Publish Track messages by their frames' names, as children of the header's frame."""
        if tracks and self._publisher and self._publisher.get_subscription_count():
            frames = [self._frame(header, name, track) for name, track in tracks.items()]
            self._publisher.publish(self._publisher.msg_type(transforms=frames))

    def _frame(self, header: Any, name: str, track: Any) -> Any:
        # TF's names are global, so the namespace keeps two robots' speakers apart.
        child = f"{self._namespace}/{name}".lstrip("/")
        frame = TransformStamped(header=header, child_frame_id=child)
        pose = facing(track.azimuth, track.elevation, distance_of(track, NOMINAL_RANGE))
        place = frame.transform.translation
        place.x, place.y, place.z = pose.position.x, pose.position.y, pose.position.z
        frame.transform.rotation = pose.orientation
        return frame
