"""One unbroken stream of whoever has the floor, for a recognizer that takes only one."""

import numpy as np

from ..settings.units import SAMPLE_RATE
from ..tracks import Tracks
from .separator import Voice
from .turns import PAUSE

MAX_BACKLOG = 10 * SAMPLE_RATE


class Floor:
    """A speaker keeps the floor until they pause and another speaks.

    The stream keeps up while they speak. After that it falls behind at half speed, by up to
    `lead_in` seconds, so that the next voice's first word is still to come when its track is born.
    """

    def __init__(self, lead_in: float) -> None:
        self._lead_in = round(lead_in * SAMPLE_RATE)
        self._waiting: list[Voice] = []
        self._speaker = self._spoke_until = self._now = self._sent = 0
        self._arrived = False
        self._shares: list[tuple[int, int]] = []

    def follow(self, tracks: Tracks) -> None:
        """Take the next tracks."""
        frames, rows = tracks.frames, tracks.rows[tracks.rows["active"]]
        times = np.rint(frames.times * SAMPLE_RATE).astype(int).tolist()
        # Of several who could take the floor at once, the strongest comes first.
        rows = rows[np.lexsort((-rows["level"], rows["frame"]))]
        for frame, track in zip(rows["frame"].tolist(), rows["id"].tolist(), strict=True):
            paused = not self._speaker or times[frame] - self._spoke_until > PAUSE * SAMPLE_RATE
            if track != self._speaker and paused:
                self._shares.append((self._speaker, self._spoke_until))
                self._speaker, self._arrived = track, False
            if track == self._speaker:
                self._spoke_until = times[frame]
        self._now = max([self._now, *times[-1:]])

    def step(self, voices: list[Voice], complete: int) -> Voice:
        """Take the separator's next voices and its `complete`; return what is due, under id 0."""
        self._waiting += voices
        idle = max(0, self._now - self._spoke_until - round(PAUSE * SAMPLE_RATE))
        # A track is born a moment before its voice comes.
        self._arrived |= any(voice.id == self._speaker for voice in self._waiting)
        ahead = self._spoke_until + idle // 2 if self._arrived else 0
        due = min(complete, max(ahead, self._now - self._lead_in))
        start = self._sent = max(self._sent, complete - MAX_BACKLOG)
        samples = np.zeros(max(0, due - start), np.float32)
        for speaker, until in [*self._shares, (self._speaker, due)]:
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
