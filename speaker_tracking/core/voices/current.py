"""One unbroken stream of whoever has the floor, for a recognizer that takes only one."""

import numpy as np

from ..settings.units import SAMPLE_RATE
from ..tracks import Tracks
from .floor import Floor
from .separator import Voice
from .turns import PAUSE

MAX_BACKLOG = 10 * SAMPLE_RATE


class CurrentVoice:
    """The stream keeps up while somebody has the `floor`.

    After that it falls behind at half speed, by up to `lead_in` seconds, so that the next voice's
    first word is still to come when its track is born.
    """

    def __init__(self, lead_in: float) -> None:
        self.floor = Floor()
        self._lead_in = _samples(lead_in)
        self._waiting: list[Voice] = []
        self._sent = 0
        self._arrived = False
        self._shares: list[tuple[int, int]] = []

    def follow(self, tracks: Tracks) -> None:
        """Take the next tracks."""
        for speaker, until in self.floor.step(tracks):
            self._shares.append((speaker, _samples(until)))
            self._arrived = False

    def step(self, voices: list[Voice], complete: int) -> Voice:
        """Take the separator's next voices and its `complete`; return what is due, under id 0."""
        self._waiting += voices
        # A track is born a moment before its voice comes.
        self._arrived |= any(voice.id == self.floor.speaker for voice in self._waiting)
        due = min(complete, self._due())
        start = self._sent = max(self._sent, complete - MAX_BACKLOG)
        samples = np.zeros(max(0, due - start), np.float32)
        for speaker, until in [*self._shares, (self.floor.speaker, due)]:
            until = max(self._sent, min(until, due))
            for voice in self._waiting:
                first = max(self._sent, voice.start)
                part = voice.samples[first - voice.start : max(0, until - voice.start)]
                if voice.id == speaker:
                    samples[first - start : first - start + len(part)] = part
            self._sent = until
        self._shares = [share for share in self._shares if share[1] > self._sent]
        self._waiting = [one for one in self._waiting if one.start + len(one.samples) > self._sent]
        return Voice(0, start, samples)

    def _due(self) -> int:
        """Return the sample that the stream should have reached."""
        now, spoke_until = self.floor.now, self.floor.spoke_until
        ahead = spoke_until + max(0, now - spoke_until - PAUSE) / 2 if self._arrived else 0
        return max(_samples(ahead), _samples(now) - self._lead_in)


def _samples(seconds: float) -> int:
    return round(seconds * SAMPLE_RATE)
