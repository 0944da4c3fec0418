"""Who has the floor: the one rule behind the current speaker and the current voice."""

import math

import numpy as np

from ..tracks import Tracks
from .turns import PAUSE


class Floor:
    """A speaker keeps the floor until they have paused and another speaks. One for each stream.

    `speaker` is the id of their track, or 0 before anybody has spoken. They last spoke at
    `spoke_until`, and the tracks reach to `now`, both in seconds since the first sample.
    """

    def __init__(self) -> None:
        self.speaker, self.spoke_until, self.now = 0, -math.inf, 0.0

    def step(self, tracks: Tracks) -> list[tuple[int, float]]:
        """Take the next tracks; return who gave up the floor in them, and when each last spoke."""
        rows, times = tracks.rows[tracks.rows["active"]], tracks.frames.times.tolist()
        # Of several who could take the floor at once, the strongest comes first.
        rows = rows[np.lexsort((-rows["level"], rows["frame"]))]
        left = []
        for frame, track in zip(rows["frame"].tolist(), rows["id"].tolist(), strict=True):
            if track != self.speaker and times[frame] - self.spoke_until > PAUSE:
                left += [(self.speaker, self.spoke_until)] if self.speaker else []
                self.speaker = track
            if track == self.speaker:
                self.spoke_until = times[frame]
        self.now = max([self.now, *times[-1:]])
        return left

    @property
    def taken(self) -> bool:
        """Whether the speaker's turn goes on."""
        return self.now - self.spoke_until <= PAUSE
