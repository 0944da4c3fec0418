"""Cut each track's voice into the stretches that a speaker model is given."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..settings.people import PeopleConfig
from ..settings.units import SAMPLE_RATE
from ..tracks import Tracks
from ..voices.separator import MAX_WAIT, Voice

# Voices lag their tracks by up to the separator's window. Waiting it out always makes the names
# the same for any size of chunk.
DELAY = 0.1


@dataclass(frozen=True)
class Stretch:
    """Speech of `track` from `start` to `end`, which can be judged at `due`; all in seconds.

    Unless it is `whole`, more of it will come. `spoilt` seconds do not count, because others
    spoke at the same time.
    """

    track: int
    start: float
    end: float
    due: float = 0.0
    whole: bool = False
    spoilt: float = 0.0

    @property
    def duration(self) -> float:
        """In seconds."""
        return self.end - self.start

    @property
    def worth(self) -> float:
        """The seconds of a lone voice that would tell as much."""
        return self.duration - self.spoilt

    @property
    def key(self) -> tuple[int, float]:
        """What stays the same as the stretch grows."""
        return self.track, self.start


class Cutter:
    """Gives a stretch of one stream whenever its length has doubled, and once more when whole."""

    def __init__(self, config: PeopleConfig) -> None:
        self._config = config
        self._voices: dict[int, Voice] = {}
        self._growing: dict[int, tuple[Stretch, float]] = {}
        self._waiting: list[Stretch] = []
        self.now = 0.0

    def hear(self, voices: Iterable[Voice]) -> None:
        """Take separated voices. Of one with a gap, only what follows the gap is kept."""
        for voice in voices:
            kept = self._voices.get(voice.id)
            if kept and kept.start + len(kept.samples) == voice.start:
                voice = replace(
                    voice, start=kept.start, samples=np.append(kept.samples, voice.samples)
                )
            self._voices[voice.id] = voice

    def follow(self, tracks: Tracks) -> np.ndarray:
        """Take tracks. Return for each row when its stretch began, or NaN if it is not active."""
        rows, times = tracks.rows, tracks.times
        starts = np.full(len(rows), np.nan)
        speakers = np.bincount(rows["frame"], rows["active"])[rows["frame"]]
        spoilt = (speakers > 1) * (1 - self._config.overlap_worth) * tracks.frames.period
        for row in np.flatnonzero(rows["active"]):
            starts[row] = self._extend(int(rows["id"][row]), float(times[row]), float(spoilt[row]))
        if len(tracks.frames):
            self.now = float(tracks.frames.times[-1])
        self._close(self.now)
        return starts

    def cut(self) -> list[tuple[Stretch, np.ndarray]]:
        """Return the stretches that are due and have been heard, in order, with their samples."""
        ready = [one for one in self._waiting if one.due <= self.now and self._heard(one)]
        self._waiting = [
            one for one in self._waiting if one not in ready and one.end > self.now - MAX_WAIT
        ]
        pieces = self._with_samples(ready)
        self._trim()
        return pieces

    def flush(self) -> list[tuple[Stretch, np.ndarray]]:
        """Return all the rest, at the end of the stream."""
        self._close(np.inf)
        ready, self._waiting = self._waiting, []
        return self._with_samples(ready)

    def _extend(self, track: int, time: float, spoilt: float) -> float:
        config = self._config
        self._close(time)
        begun = Stretch(track, time - config.lead, time), config.shortest
        stretch, wanted = self._growing.get(track, begun)
        stretch = replace(stretch, end=time, due=time + DELAY, spoilt=stretch.spoilt + spoilt)
        if stretch.duration >= config.longest:
            self._waiting.append(replace(stretch, whole=True))
            # The turn goes on under its name, so the rest is heard only when whole.
            self._growing[track] = Stretch(track, time, time), np.inf
        elif stretch.duration >= wanted:
            self._waiting.append(stretch)
            self._growing[track] = stretch, 2 * stretch.duration
        else:
            self._growing[track] = stretch, wanted
        return stretch.start

    def _close(self, time: float) -> None:
        for track, (stretch, _) in list(self._growing.items()):
            if (due := stretch.end + self._config.pause) < time:
                self._waiting.append(replace(stretch, due=due, whole=True))
                del self._growing[track]

    def _heard(self, stretch: Stretch) -> bool:
        voice = self._voices.get(stretch.track)
        end = round(stretch.end * SAMPLE_RATE)
        return voice is not None and (voice.ended or voice.start + len(voice.samples) >= end)

    def _with_samples(self, stretches: list[Stretch]) -> list[tuple[Stretch, np.ndarray]]:
        pieces = []
        for stretch in sorted(stretches, key=lambda one: (one.due, one.track)):
            if voice := self._voices.get(stretch.track):
                first, last = (_index(voice, time) for time in (stretch.start, stretch.end))
                samples = voice.samples[first:last]
                if len(samples) + 1 >= self._config.shortest * SAMPLE_RATE and samples.any():
                    pieces.append((stretch, samples.copy()))
        return pieces

    def _trim(self) -> None:
        """Drop the audio that no stretch can need."""
        unfinished = [*self._waiting, *(stretch for stretch, _ in self._growing.values())]
        for track, voice in list(self._voices.items()):
            starts = [stretch.start for stretch in unfinished if stretch.track == track]
            first = _index(voice, min([*starts, self.now - self._config.lead]))
            rest = replace(voice, start=voice.start + first, samples=voice.samples[first:])
            self._voices[track] = rest
            if not len(rest.samples) and not starts:
                del self._voices[track]


def _index(voice: Voice, time: float) -> int:
    return min(max(round(time * SAMPLE_RATE) - voice.start, 0), len(voice.samples))
