"""When a source spoke: where its turns start and end, and whether each is speech."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..settings.hindsight import HindsightConfig
from ..voices.turns import runs


class Turn(NamedTuple):
    """The frames from `start` up to `end`, and the source's rows of `KEPT` that tell of them.

    `speech` is the probability that it is a voice; NaN if no detector has run.
    """

    start: int
    end: int
    rows: np.ndarray
    speech: float

    @property
    def is_speech(self) -> bool:
        """Whether its source was proven a voice by its end, and was not mostly taken for none."""
        return bool(self.rows["id"].any()) and not self.speech < 0.5

    def split(self, cuts: list[int]) -> list["Turn"]:
        """Return the pieces between some rising frames; one that has no row of its own is lost."""
        edges = pairwise([self.start, *cuts, self.end])
        parts = zip(edges, np.split(self.rows, self.rows["frame"].searchsorted(cuts)), strict=True)
        return [Turn(*span, rows, self.speech) for span, rows in parts if len(rows)]

    def commonest(self, field: str) -> int:
        """Return the `id` or `person_id` that it mostly had live; 0 if it never had one."""
        names, counts = np.unique(self.rows[field][self.rows[field] > 0], return_counts=True)
        return int(names[counts.argmax()]) if len(names) else 0


def find_turns(rows: np.ndarray, period: float, config: HindsightConfig) -> Iterator[Turn]:
    """Yield one source's turns, of speech or of any other sound, but no blips."""
    frames = rows["frame"].copy()
    for first, last in runs(frames[rows["sounding"] > 0.5], config.pause / period):
        start = max(first - round(config.lead / period), 0)
        own = rows[slice(*np.searchsorted(frames, [start, last + 1]))]
        loud = own["frame"][own["evidence"] > own["evidence"].mean()]
        end = 1 + max(last - round(config.overhang / period), int(loud.max(initial=0)))
        if (end - start) * period > config.shortest:
            yield Turn(start, end, own, _verdict(own))


def _verdict(rows: np.ndarray) -> float:
    """Return the mean of the live verdict; each frame's weighs as much as it had heard by then."""
    verdicts = rows["speech_probability"][rows["sounding"] > 0.5]
    return float(np.average(verdicts, weights=1 + np.arange(len(verdicts))))
