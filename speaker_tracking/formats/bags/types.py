"""Message types for the `rosbags` library, and ours of an earlier version as today's."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from .definitions import PACKAGES
from .messages import UNKNOWN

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


def upgraded(message: Any) -> Any:
    """Return a `rosbags` message of ours with all of today's fields; others pass as they are."""
    if isinstance(message, list):
        return [upgraded(item) for item in message]
    kind = getattr(message, "__msgtype__", "")
    if not kind.startswith(OWN):
        return message
    return filled(kind, {name: upgraded(value) for name, value in vars(message).items()})


def filled(kind: str, given: dict[str, Any]) -> Any:
    """Return a message with the `given` fields, a dict for a message within; others are blank."""
    # The history's columns are equally long.
    rows = len(given.get("id", ())) if kind == f"{OWN}TrackHistory" else 0
    fields = {}
    for name, (shape, detail) in typestore().fielddefs[kind][1]:
        if shape == Nodetype.NAME and isinstance(part := given.get(name, {}), dict):
            fields[name] = filled(detail, part)
        elif name in given or shape == Nodetype.BASE:
            fields[name] = given.get(name, UNKNOWN.get(name, 0))
        else:
            (item_shape, item), fixed = detail
            nested = item_shape == Nodetype.NAME
            fields[name] = [] if nested else np.full(fixed or rows, UNKNOWN.get(name, 0), item[0])
    return typestore().types[kind](**fields)
