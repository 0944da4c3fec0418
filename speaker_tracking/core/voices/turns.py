"""Who spoke when."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..tracks import Tracks

# A shorter pause does not end a turn, as in NIST's Rich Transcription evaluations.
PAUSE = 0.3


class Turn(NamedTuple):
    """The seconds between which the speaker of a track spoke."""

    start: float
    end: float
    id: int


def runs(frames: np.ndarray, gap: float) -> Iterator[tuple[int, int]]:
    """Yield the first and the last of each run of rising frames with no more than `gap` missing."""
    if len(frames):
        for run in np.split(frames, np.flatnonzero(np.diff(frames) > gap + 1) + 1):
            yield int(run[0]), int(run[-1])


class Turns:
    """Gathers the frames in which tracks are active into turns, by `id` or by `person_id`."""

    def __init__(self, by: str = "id") -> None:
        self._by = by
        self._by_track: dict[int, list[Turn]] = {}

    def add(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, `offset` seconds later than their frames say."""
        rows, half = tracks.rows[tracks.rows["active"]], tracks.frames.period / 2
        times = tracks.frames.times + offset
        for track in np.unique(rows[self._by]).tolist():
            turns = self._by_track.setdefault(track, [])
            for first, last in runs(rows["frame"][rows[self._by] == track], 0):
                start, end = times[first] - half, times[last] + half
                if turns and start - turns[-1].end < PAUSE:
                    start = turns.pop().start
                turns.append(Turn(start, end, track))

    def in_order(self) -> list[Turn]:
        """Return everyone's turns so far, by their start."""
        return sorted(turn for turns in self._by_track.values() for turn in turns)
