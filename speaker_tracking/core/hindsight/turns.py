"""When a source spoke: where its turns start and end, and whether each is speech."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..detection.ear import WINDOW
from ..settings.config import Config
from ..settings.speech import SpeechConfig
from ..settings.units import SAMPLE_RATE


class Turn(NamedTuple):
    """The frames from `start` up to `end`, and the source's rows of `KEPT` that tell of them.

    `speech` is the probability that it is a voice; NaN if no detector has run.
    """

    start: int
    end: int
    rows: np.ndarray
    speech: float

    def split(self, cuts: list[int]) -> list["Turn"]:
        """Return the pieces between some rising frames; one that has no row of its own is lost."""
        edges = pairwise([self.start, *cuts, self.end])
        parts = zip(edges, np.split(self.rows, self.rows["frame"].searchsorted(cuts)), strict=True)
        return [Turn(*span, rows, self.speech) for span, rows in parts if len(rows)]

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
    for first, last in runs(frames[rows["sounding"] > 0.5], settings.pause / period):
        start = max(first - round(settings.lead / period), 0)
        own = rows[slice(*np.searchsorted(frames, [start, last + 1]))]
        loud = own["frame"][own["evidence"] > own["evidence"].mean()]
        end = 1 + max(last - round(settings.overhang / period), int(loud.max(initial=0)))
        if (end - start) * period > settings.shortest:
            yield Turn(start, end, own, _verdict(own, config.speech))


def _verdict(rows: np.ndarray, config: SpeechConfig) -> float:
    """Sum the detector's findings over the whole turn. Without any, the live verdict stands."""
    detected = rows["detected"][np.isfinite(rows["detected"])]
    if not len(detected):
        return float(np.fmax.reduce(rows["speech_probability"]))
    odds = (detected - config.threshold).sum() * WINDOW / SAMPLE_RATE / config.proof
    return (1 + math.tanh(odds / 2)) / 2
