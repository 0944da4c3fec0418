"""Topic names, all relative to the namespace, and checks of who publishes on them."""

from collections.abc import Collection
from importlib import import_module
from typing import Any

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

AUDIO = "audio"
STREAM_AUDIO = "speakers/audio"
SOUND = "speakers/sound"
FEATURES = "speakers/features"
LOCALIZATION = "speakers/localization"
TRACKS = "speakers/tracks"
PEOPLE = "speakers/people"
MARKERS = "speakers/markers"
CURRENT_SPEAKER = "speakers/current"
GROUND_TRUTH = "speakers/ground_truth"
FORGET_ROBOT_VOICE = "speakers/forget_robot_voice"
DEPTH = 200
SENDS_NOTHING = "sends nothing"


def message_class(kind: str) -> Any:
    """Return the class of a type such as `pkg/msg/Name`, or None if it is not installed."""
    package, _, name = kind.split("/")
    try:
        return getattr(import_module(f"{package}.msg"), name, None)
    except ImportError:
        return None


def optional_publisher(node: Node, kind: str, topic: str, depth: int) -> Any:
    """Return a publisher of another package's type; or None, and say so, without that package."""
    if found := message_class(kind):
        return node.create_publisher(found, topic, depth)
    package = kind.partition("/")[0]
    node.get_logger().warning(f"{package} is not installed: going on without {topic}")
    return None


def qos(reliable: bool, latched: bool = False) -> QoSProfile:
    """Return the profile of our subscriptions."""
    policy = ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT
    durability = DurabilityPolicy.TRANSIENT_LOCAL if latched else DurabilityPolicy.VOLATILE
    return QoSProfile(depth=DEPTH, reliability=policy, durability=durability)


def is_latched(node: Node, topic: str) -> bool:
    """Whether a topic has publishers, and all keep their last message for latecomers."""
    policies = {info.qos_profile.durability for info in node.get_publishers_info_by_topic(topic)}
    return policies == {DurabilityPolicy.TRANSIENT_LOCAL}


def offers(node: Node, topic: str) -> list[tuple[str, bool]]:
    """Return each publisher's type, and whether it is reliable; `topic` is fully resolved."""
    return [
        (info.topic_type, info.qos_profile.reliability != ReliabilityPolicy.BEST_EFFORT)
        for info in node.get_publishers_info_by_topic(topic)
    ]


def explain_silence(node: Node, topic: str, kinds: Collection[str], reliable: bool) -> str:
    """Say why nothing arrives on a topic that should carry one of `kinds`."""
    offered = offers(node, topic)
    fitting = [is_reliable for kind, is_reliable in offered if kind in kinds]
    if not offered:
        return f"nothing publishes on {topic}"
    if not fitting:
        return f"wrong type on {topic}: it is {offered[0][0]}, not {' or '.join(kinds)}"
    if reliable and not any(fitting):
        return f"QoS mismatch on {topic}: the publisher is best effort, this subscriber reliable"
    return f"the publisher on {topic} {SENDS_NOTHING}"
