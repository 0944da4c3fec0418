"""A listener that subscribes, and keeps its lists, as ros4hri's libhri does."""

from collections import defaultdict

from hri_msgs.msg import IdsList
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy, qos_profile_system_default
from std_msgs.msg import Bool, Float32, String
from tf2_msgs.msg import TFMessage

LATCHED = QoSProfile(
    depth=1, reliability=ReliabilityPolicy.RELIABLE, durability=DurabilityPolicy.TRANSIENT_LOCAL
)
PARTS = {
    "voices": [("is_speaking", Bool, qos_profile_system_default)],
    "persons": [
        ("voice_id", String, LATCHED),
        ("anonymous", Bool, LATCHED),
        ("location_confidence", Float32, qos_profile_system_default),
    ],
}


class HriListener:
    """`lists` has each list's last ids, `values[id]` what is under an id, `frames` TF by child."""

    def __init__(self, node):
        self._node, self.lists, self.values, self.frames = node, {}, defaultdict(dict), {}
        self._subscribed = set()
        for name in "voices/tracked", "persons/tracked", "persons/known":
            node.create_subscription(
                IdsList,
                f"/humans/{name}",
                lambda message, name=name: self._on_list(name, message.ids),
                qos_profile_system_default,
            )
        node.create_subscription(TFMessage, "/tf", self._on_frames, 100)

    def _on_list(self, name, ids):
        self.lists[name], kind = list(ids), name.partition("/")[0]
        for one in set(ids) - self._subscribed:
            self._subscribed.add(one)
            for part, message_type, qos in PARTS[kind]:
                self._node.create_subscription(
                    message_type,
                    f"/humans/{kind}/{one}/{part}",
                    lambda message, own=self.values[one], part=part: own.update(
                        {part: message.data}
                    ),
                    qos,
                )

    def _on_frames(self, message):
        self.frames |= {frame.child_frame_id: frame for frame in message.transforms}
