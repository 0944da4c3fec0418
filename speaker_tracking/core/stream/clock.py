"""Audio time: count samples, anchor them to the stamps, and tell lost audio from late audio."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays.geometry import MicrophoneArray

NANOSECONDS = 10**9
TOLERANCE = 0.25
MAX_HELD = 10.0
WINDOW, WINDOW_CHUNKS = 2.0, 16
SMALLEST_GAP = 0.03
MAX_DRIFT = 1e-3
SLEW = 0.01
# After this many seconds, a change of the delay by more than this is drift and not jitter.
SETTLED, CLOSE = 30.0, 0.04


@dataclass(frozen=True, eq=False)
class Chunk:
    """Audio (samples, channels) with full scale at 1; `stamp` is its start in nanoseconds.

    The source may name the microphones, by `channel_map` or by `array`. `notice` warns of a fault
    seen in the channels before they were picked.
    """

    samples: np.ndarray
    sample_rate: int
    stamp: int
    channel_map: tuple[int, ...] = ()
    array: MicrophoneArray | None = None
    notice: str = ""

    @property
    def duration(self) -> float:
        """Length in seconds."""
        return len(self.samples) / self.sample_rate

    @property
    def end(self) -> int:
        """The stamp just after the last sample."""
        return self.stamp + round(self.duration * NANOSECONDS)


class Timed(NamedTuple):
    """A chunk, and the seconds of audio lost before it."""

    chunk: Chunk
    gap: float


class SampleClock:
    """The time line of one stream, whose first sample is stamped `origin`.

    A stamp can only be late, so the least lateness seen, `delay`, is the best anchor.
    """

    def __init__(self, origin: int) -> None:
        self.origin = origin
        self.delay = 0.0
        self._shift = self._anchor = 0.0
        self._elapsed = 0.0
        self._last_stamp = origin
        self._held: list[tuple[Chunk, float]] = []
        self._recent: deque[tuple[float, float]] = deque()

    def stamp(self, seconds: float) -> int:
        """Return the stamp to publish for a time since the first sample; jitter never moves it."""
        return self.origin + round((seconds + self._shift) * NANOSECONDS)

    def goes_back(self, chunk: Chunk) -> bool:
        """Whether the chunk is from before the last one, as when a bag loops."""
        return (self._last_stamp - chunk.stamp) / NANOSECONDS > TOLERANCE + chunk.duration

    def push(self, chunk: Chunk) -> list[Timed]:
        """Return the chunks whose time is now settled.

        A very late chunk is held back: if those after it catch up, nothing was lost.
        """
        self._last_stamp = chunk.stamp
        lateness = (chunk.stamp - self.origin) / NANOSECONDS - self._elapsed - self.delay
        self._elapsed += chunk.duration
        catching_up = not self._held or lateness < self._held[-1][1] - chunk.duration / 2
        self._held.append((chunk, lateness))
        if lateness <= TOLERANCE:
            return self._release(self._follow(lateness, chunk.duration))
        if catching_up and sum(held.duration for held, _ in self._held) < MAX_HELD:
            return []
        return self.flush()

    def flush(self) -> list[Timed]:
        """Give up waiting for the held chunks to catch up."""
        return self._release(min((lateness for _, lateness in self._held), default=0.0))

    def _release(self, gap: float) -> list[Timed]:
        held, self._held = self._held, []
        if gap:
            self._elapsed += gap
            self._recent.clear()
        return [Timed(chunk, 0.0 if index else gap) for index, (chunk, _) in enumerate(held)]

    def _follow(self, lateness: float, duration: float) -> float:
        """Follow the drift of the clocks; return a loss too short to show in one stamp."""
        self._recent.append((self._elapsed, lateness + self.delay))
        self.delay += min(lateness, MAX_DRIFT * duration)
        if self._elapsed <= SETTLED:
            self._anchor = min(max(self.delay, -TOLERANCE), TOLERANCE)
        error = self.delay - self._anchor - self._shift
        if abs(error) > CLOSE:
            self._shift += np.sign(error) * SLEW * duration

        if len(self._recent) < WINDOW_CHUNKS or self._elapsed - self._recent[0][0] < WINDOW:
            return 0.0
        seen = [total - self.delay for _, total in self._recent]
        self._recent.popleft()
        luck = 4 * (max(seen) - min(seen)) / len(seen)
        return min(seen) if min(seen) > max(SMALLEST_GAP, duration / 2) + luck else 0.0
