"""When a source spoke: where its turns start and end, and whether each is speech."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..detection.ear import WINDOW
from ..settings.config import Config
from ..settings.units import SAMPLE_RATE


class Turn(NamedTuple):
    """The frames from `start` up to `end`, and the source's rows of `KEPT` that tell of them.

    `speech` is the probability that it is a voice; NaN if no detector has run.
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


def find_turns(rows: np.ndarray, period: float, config: Config) -> Iterator[Turn]:
    """Yield one source's turns, of speech or of any other sound, but no blips."""
    frames, settings = rows["frame"].copy(), config.hindsight
    detected = _detected(rows)
    usual = float(detected.mean()) if len(detected) else math.nan
    for first, last in runs(frames[rows["sounding"] > 0.5], settings.pause / period):
        start = max(first - round(settings.lead / period), 0)
        own = rows[slice(*np.searchsorted(frames, [start, last + 1]))]
        loud = own["frame"][own["evidence"] > own["evidence"].mean()]
        end = 1 + max(last - round(settings.overhang / period), int(loud.max(initial=0)))
        if (end - start) * period > settings.shortest:
            yield Turn(start, end, own, _verdict(own, usual, config))


def _detected(rows: np.ndarray) -> np.ndarray:
    return rows["detected"][np.isfinite(rows["detected"])]


def _verdict(rows: np.ndarray, usual: float, config: Config) -> float:
    """Sum the detector's findings as the live verdict does, but over the whole turn.

    `usual` is their mean over all of the source's sound. Without any, the live verdict stands.
    """
    detected, speech = _detected(rows), config.speech
    if not len(detected):
        return float(np.fmax.reduce(rows["speech_probability"]))
    total = (detected - speech.threshold).sum() * WINDOW / SAMPLE_RATE
    total += (usual - speech.threshold) * config.hindsight.context
    return (1 + math.tanh(total / speech.proof / 2)) / 2
