"""Who spoke when."""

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


class Turns:
    """Gathers the frames in which tracks are active into turns, by `id` or by `person_id`."""

    def __init__(self, by: str = "id") -> None:
        self._by = by
        self._by_track: dict[int, list[Turn]] = {}

    def add(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, `offset` seconds later than their frames say."""
        active, half = tracks.rows["active"], tracks.frames.period / 2
        ids, times = tracks.rows[self._by][active], tracks.times[active] + offset
        for track in np.unique(ids).tolist():
            own, turns = times[ids == track], self._by_track.setdefault(track, [])
            for run in np.split(own, np.flatnonzero(np.diff(own) - 2 * half >= PAUSE) + 1):
                start, end = run[0] - half, run[-1] + half
                if turns and start - turns[-1].end < PAUSE:
                    start = turns.pop().start
                turns.append(Turn(start, end, track))

    def in_order(self) -> list[Turn]:
        """Return everyone's turns so far, by their start."""
        return sorted(turn for turns in self._by_track.values() for turn in turns)
