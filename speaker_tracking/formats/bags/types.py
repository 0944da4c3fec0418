"""Message types for the `rosbags` library, which needs them where a bag does not carry them."""

from functools import cache
from pathlib import Path
from typing import Any

from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from .definitions import PACKAGES

OWN = "speaker_tracking_msgs/msg/"
TRACKS = f"{OWN}Tracks"
TRUTH_TOPIC = "/speakers/ground_truth"
POSE_TOPIC = "/array_pose"
# Newest first. In a message file, "# Since 0.2" comes before the fields that this version added.
VERSIONS = ("0.3", "0.2", "0.1")


@cache
def typestore(audio_common: str = "gstreamer", version: str = VERSIONS[0]) -> Any:
    """Return the types of ROS 2, ours, the NAO driver's and those of one audio_common_msgs.

    Ours are as they were in `version`.
    """
    texts = {
        OWN + path.stem: path.read_text() for path in Path(__file__).with_name("msg").glob("*.msg")
    }
    for later in VERSIONS[: VERSIONS.index(version)]:
        texts = {name: text.partition(f"# Since {later}")[0] for name, text in texts.items()}
    for package, messages in (PACKAGES["naoqi"], PACKAGES[audio_common]):
        texts |= {f"{package}/msg/{name}": "\n".join(lines) for name, lines in messages.items()}
    store = get_typestore(Stores.ROS2_JAZZY)
    for name, text in texts.items():
        store.register(get_types_from_msg(text, name))
    return store
