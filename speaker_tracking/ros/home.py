"""What the nodes keep in ROS_HOME across restarts: the next track id, and the robot's voice."""

import os
from pathlib import Path

NEXT_ID, ROBOT_VOICE = "next_id", "robot_voice.npz"
LARGEST_ID = 2**31 - 1


def home_path(node_name: str, suffix: str) -> Path:
    """Return a node's file: there is one for each node name and DDS domain."""
    home = Path(os.environ.get("ROS_HOME") or "~/.ros").expanduser()
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    return home / "speaker_tracking" / domain / f"{node_name.lstrip('/')}.{suffix}"


def read_id(path: Path) -> int:
    """Return the stored id, or 1."""
    try:
        stored = int(path.read_text())
    except (OSError, ValueError):
        return 1
    return stored if 1 <= stored < LARGEST_ID else 1
