"""When a source spoke: where its turns start and end, and whether each is speech."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..settings.hindsight import HindsightConfig


class Turn(NamedTuple):
    """The frames from `start` up to `end`, and the source's rows of `KEPT` that tell of them.

    `speech` is the detector's mean over it, or NaN.
    """

    start: int
    end: int
    rows: np.ndarray
    speech: float

    def part(self, start: int, end: int) -> "Turn":
        """Return the part between two frames; where no row lies there, the nearest tells of it."""
        first, beyond = np.searchsorted(self.rows["frame"], [start, end])
        first = min(first, len(self.rows) - 1)
        return self._replace(start=start, end=end, rows=self.rows[first : max(beyond, first + 1)])

    def commonest(self, field: str) -> int:
        """Return the `id` or `person_id` that it mostly had live; 0 if it never had one."""
        names, counts = np.unique(self.rows[field][self.rows[field] > 0], return_counts=True)
        return int(names[counts.argmax()]) if len(names) else 0


def runs(frames: np.ndarray, gap: float) -> Iterator[tuple[int, int]]:
    """Yield the first and the last of each run of rising frames with no more than `gap` missing."""
    if len(frames):
        for run in np.split(frames, np.flatnonzero(np.diff(frames) > gap + 1) + 1):
            yield int(run[0]), int(run[-1])


def find_turns(rows: np.ndarray, period: float, config: HindsightConfig) -> Iterator[Turn]:
    """Yield one source's turns, of speech or of any other sound, but no blips."""
    frames = rows["frame"].copy()
    for first, last in runs(frames[rows["sounding"] > 0.5], config.pause / period):
        start = max(first - round(config.lead / period), 0)
        end = last + 1 - round(config.overhang / period)
        own = rows[slice(*np.searchsorted(frames, [start, last + 1]))]
        if (end - start) * period > config.shortest:
            judged = own["detected"][np.isfinite(own["detected"])]
            yield Turn(start, end, own, float(judged.mean()) if len(judged) else np.nan)


def is_speech(turn: Turn, config: HindsightConfig) -> bool:
    """Judge by the whole turn; where the detector has not run, the live verdict stands."""
    return (
        bool(turn.rows["active"].any()) if np.isnan(turn.speech) else turn.speech >= config.speech
    )
