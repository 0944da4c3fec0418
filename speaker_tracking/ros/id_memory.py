"""Remember the next track id across restarts."""

import os
from pathlib import Path

from ..formats.outputs import replacing

LARGEST_ID = 2**31 - 1


class IdMemory:
    """One small file for each node name and DDS domain, under ROS_HOME."""

    def __init__(self, node_name: str) -> None:
        home = Path(os.environ.get("ROS_HOME") or "~/.ros").expanduser()
        domain = os.environ.get("ROS_DOMAIN_ID") or "0"
        self.path = home / "speaker_tracking" / domain / f"{node_name.lstrip('/')}.next_id"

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
