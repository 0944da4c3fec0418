"""When the robot itself talks, from a flag or from the texts that it is told to say."""

from collections import deque
from typing import NamedTuple

import numpy as np

from ..own_voice.own_voice import ANNOUNCED, QUIET, SPEAKING
from .clock import NANOSECONDS, Chunk

# A generous guess at how long a text takes: to get going, and for each character, in seconds.
START_UP, PER_CHARACTER = 2.0, 0.09
HISTORY = 2048
# A sign this many seconds older than the one before means that time has gone back.
REWIND = 1.0


class RobotSpeech(NamedTuple):
    """From `stamp` on, in nanoseconds, the robot is `speaking` or not.

    An `announced` sign says only that it is about to talk, for up to `duration` seconds.
    """

    stamp: int
    speaking: bool
    announced: bool = False
    duration: float = 0.0

    @classmethod
    def announcing(cls, stamp: int, text: str) -> "RobotSpeech":
        """Return the sign for a text that the robot was told to say."""
        return cls(stamp, True, True, PER_CHARACTER * len(text))

    def beside(self, chunk: Chunk, arrival: int) -> "RobotSpeech":
        """Move a sign stamped on arrival to the audio's clock, by a chunk and its `arrival`."""
        return self._replace(stamp=self.stamp + chunk.end - arrival)


class SpeechSigns:
    """Keeps the signs until the audio has passed them."""

    def __init__(self) -> None:
        self._flags: deque[tuple[int, bool]] = deque(maxlen=HISTORY)
        self._announced: deque[tuple[int, int]] = deque(maxlen=HISTORY)
        self._latest = 0

    def add(self, sign: RobotSpeech) -> None:
        """Keep a sign."""
        if sign.stamp < self._latest - REWIND * NANOSECONDS:
            self._flags.clear()
            self._announced.clear()
            self._latest = sign.stamp
        stamp = self._latest = max(sign.stamp, self._latest)
        if not sign.announced:
            if not self._flags or self._flags[-1][1] != sign.speaking:
                self._flags.append((stamp, sign.speaking))
        elif 0 < sign.duration < np.inf:
            # The robot says one text after another.
            busy = self._announced[-1][1] if self._announced else 0
            start = max(busy, stamp + round(START_UP * NANOSECONDS))
            self._announced.append((stamp, start + round(sign.duration * NANOSECONDS)))

    def states(self, origin: int, times: np.ndarray) -> np.ndarray:
        """Return QUIET, SPEAKING or ANNOUNCED at rising `times`, in seconds after `origin`."""
        stamps = origin + np.round(times * NANOSECONDS).astype(np.int64)
        states = np.full(len(times), QUIET)
        if not len(times):
            return states
        while len(self._flags) > 1 and self._flags[1][0] <= stamps[0]:
            self._flags.popleft()
        while self._announced and self._announced[0][1] < stamps[0]:
            self._announced.popleft()
        for stamp, speaking in self._flags:
            states[stamps >= stamp] = SPEAKING if speaking else QUIET
        for start, end in self._announced:
            states[(stamps >= start) & (stamps <= end) & (states == QUIET)] = ANNOUNCED
        return states
