"""What the nodes keep in ROS_HOME across restarts: the next track id, and the robot's voice."""

import os
from pathlib import Path

from ..core.own_voice.own_voice import Signature
from ..formats.outputs import replacing
from ..formats.signature import read_signature, write_signature

LARGEST_ID = 2**31 - 1


def _path(node_name: str, suffix: str) -> Path:
    """There is one file for each node name and DDS domain."""
    home = Path(os.environ.get("ROS_HOME") or "~/.ros").expanduser()
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    return home / "speaker_tracking" / domain / f"{node_name.lstrip('/')}.{suffix}"


class IdMemory:
    """The next track id."""

    def __init__(self, node_name: str) -> None:
        self.path = _path(node_name, "next_id")

    def read(self) -> int:
        """Return the stored id, or 1."""
        try:
            stored = int(self.path.read_text())
        except (OSError, ValueError):
            return 1
        return stored if 1 <= stored < LARGEST_ID else 1

    def write(self, next_id: int) -> None:
        """Store the id, all at once."""
        with replacing(self.path) as scratch:
            scratch.write_text(f"{next_id}\n")


class VoiceMemory:
    """The signature of the robot's voice."""

    def __init__(self, node_name: str) -> None:
        self.path = _path(node_name, "robot_voice.npz")
        self._stored: Signature | None = None

    def read(self) -> Signature | None:
        """Return the stored signature, if there is one."""
        self._stored = read_signature(self.path) if self.path.exists() else None
        return self._stored

    def update(self, signature: Signature | None) -> None:
        """Store a signature that is new."""
        if signature is not None and signature is not self._stored:
            self._stored = signature
            write_signature(self.path, signature)

    def clear(self) -> None:
        """Delete the file."""
        self.path.unlink(missing_ok=True)
