"""Stage 4: audio and tracks in, each speaker's voice out."""

from collections import deque
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays.geometry import MicrophoneArray
from ..errors import InputError
from ..features.microphones import MicrophoneMonitor
from ..settings.units import SAMPLE_RATE
from ..settings.voices import VoiceConfig
from ..tracks import Tracks
from .cues import NOBODY, Cue, cue_at, cues
from .scene import Scene, separate
from .steering import Steering, spread_out
from .transform import Transform

MAX_WAIT = 30.0
# A new voice is learnt from only this long before its track: earlier, it may be just the fan.
SURELY_SPOKEN = 0.3
JUDGED_DURATION = 0.5
LOWEST_JUDGED = 150.0


@dataclass(frozen=True, eq=False)
class Voice:
    """A stretch of the voice of track `id`: mono `samples` at 16 kHz, at the microphones' level.

    `start` counts samples at 16 kHz from the stream's first. A track's stretches follow on from
    each other, except over lost audio. `ended` marks its last.
    """

    id: int
    start: int
    samples: np.ndarray
    ended: bool = False


class _Frame(NamedTuple):
    """A frame, and the scene as it was before it."""

    number: int
    spectrum: np.ndarray
    cue: Cue
    scene: Scene


class Separator:
    """Separates the tracked speakers in one audio stream, sampled at `sample_rate` Hz.

    The voices so far reach up to sample `complete`, at 16 kHz.
    """

    def __init__(
        self, array: MicrophoneArray, sample_rate: int, config: VoiceConfig | None = None
    ) -> None:
        config = config or VoiceConfig()
        self._hop = hop = 16 * round(config.window * SAMPLE_RATE / 32)
        period, count = hop / SAMPLE_RATE, len(array.microphones)
        self._array, self._config = array, config
        self._transform = Transform(sample_rate, count, hop)
        self._frequencies = np.fft.rfftfreq(2 * hop, 1 / SAMPLE_RATE)
        self._monitor = MicrophoneMonitor(count, array.facing is not None)
        channels = spread_out(array, np.ones(count, bool))
        self._scene = Scene.empty(Steering(array, channels, self._frequencies))
        self._spectra: deque[tuple[int, np.ndarray]] = deque()
        self._cues: deque[tuple[int, Cue]] = deque()
        self._cue = self._newest_cue = NOBODY
        self._past: deque[_Frame] = deque(maxlen=round(config.lead_in / period) + 1)
        self._tails: dict[int, Voice] = {}
        self.complete = 0

    def step(
        self, samples: np.ndarray, tracks: Tracks, *, start: float | None = None
    ) -> list[Voice]:
        """Take the next chunk (samples, channels) and its tracks; return what they complete.

        After lost audio, `start` says in seconds since the first sample where the chunk begins.
        """
        return _joined([*self.hear(samples, start=start), *self.follow(tracks)])

    def hear(self, samples: np.ndarray, *, start: float | None = None) -> list[Voice]:
        """Half of `step`, for audio that arrives apart from its tracks."""
        count = len(self._array.microphones)
        if np.ndim(samples) != 2 or np.shape(samples)[1] != count:
            raise InputError(
                f"audio of shape {np.shape(samples)} for {count} microphones: "
                f"give (samples, {count})"
            )
        if start is not None and not self._transform.elapsed - 1e-3 < start < np.inf:
            raise InputError(f"audio from {start:g} s follows {self._transform.elapsed:g} s of it")
        self._forget(self._spectra)
        if start is not None:
            self._spectra += self._transform.skip_to(start)
        self._spectra += self._transform.step(samples)
        return _joined(self._advance())

    def follow(self, tracks: Tracks) -> list[Voice]:
        """The other half of `step`. Either half may run up to 30 s ahead."""
        if not np.isfinite(tracks.rows["fixed_azimuth"] + tracks.rows["fixed_elevation"]).all():
            raise InputError("the tracks hold NaN or infinite directions")
        self._forget(self._cues)
        self._cues += cues(tracks, self._hop)
        if len(tracks.frames):
            self._newest_cue = cue_at(tracks, len(tracks.frames) - 1)
        return _joined(self._advance())

    def flush(self) -> list[Voice]:
        """Return the rest of every voice, at the end of the stream."""
        end = round(self._transform.elapsed * SAMPLE_RATE)
        self._spectra += self._transform.flush()
        self._cues += [(number, self._newest_cue) for number, _ in self._spectra]
        voices = _joined([*self._advance(), *self._end(list(self._tails))])
        return [replace(one, samples=one.samples[: max(0, end - one.start)]) for one in voices]

    def _forget(self, waiting: "deque[tuple[int, Cue]] | deque[tuple[int, np.ndarray]]") -> None:
        while len(waiting) * self._hop > MAX_WAIT * SAMPLE_RATE:
            waiting.popleft()

    def _advance(self) -> Iterator[Voice]:
        """Separate the frames whose audio and tracks have both come. Lost tracks stand still."""
        while self._spectra and self._cues:
            number, earlier = self._spectra[0][0], self._cue
            if self._cues[0][0] <= number:
                cued, self._cue = self._cues.popleft()
                if cued < number:
                    continue
            # A frame's centre is the end of the one before.
            robot = self._cue.robot or earlier.robot
            cue = Cue(self._cue.speakers, earlier.rotation, robot)
            yield from self._separate(*self._spectra.popleft(), cue)

    def _separate(self, number: int, spectrum: np.ndarray, cue: Cue) -> Iterator[Voice]:
        yield from self._end([track for track in self._tails if track not in cue.speakers])
        self._check_microphones(spectrum)
        if self._past and self._past[-1].number != number - 1:
            self._past.clear()
        if born := [track for track in cue.speakers if track not in self._tails]:
            yield from self._look_back(cue, born)
        yield from self._take(_Frame(number, spectrum, cue, self._scene), cue.speakers)

    def _look_back(self, cue: Cue, born: list[int]) -> Iterator[Voice]:
        """Go through the recent frames again, as though the new tracks had been there."""
        past = list(self._past)
        self._past.clear()
        if past:
            self._scene = past[0].scene
        for frame in past:
            sure = (past[-1].number - frame.number) * self._hop < SURELY_SPOKEN * SAMPLE_RATE
            newcomers = {track: cue.speakers[track]._replace(sure=sure) for track in born}
            amended = frame.cue._replace(speakers=frame.cue.speakers | newcomers)
            yield from self._take(frame._replace(cue=amended, scene=self._scene), born)

    def _take(self, frame: _Frame, wanted: Collection[int]) -> Iterator[Voice]:
        """Learn from a frame, and yield the wanted voices up to its centre."""
        self._past.append(frame)
        self._scene, spectra = separate(
            frame.scene, frame.spectrum, frame.cue, wanted, self._config
        )
        self.complete = centre = frame.number * self._hop
        for track, spectrum in spectra.items():
            first, second = self._transform.undo(spectrum).astype(np.float32)
            tail, self._tails[track] = self._tails.get(track), Voice(track, centre, second)
            if tail and tail.start == centre - self._hop:
                yield replace(tail, samples=tail.samples + first)

    def _end(self, tracks: list[int]) -> list[Voice]:
        return [replace(self._tails.pop(track), ended=True) for track in tracks]

    def _check_microphones(self, spectrum: np.ndarray) -> None:
        """Start learning anew when a microphone dies or comes back."""
        if spectrum.any():
            self._monitor.hear(spectrum[:, None, self._frequencies > LOWEST_JUDGED])
        if self._monitor.frames * self._hop < JUDGED_DURATION * SAMPLE_RATE:
            return
        self._monitor.judge()
        channels = spread_out(self._array, self._monitor.usable)
        if channels != self._scene.steering.channels:
            self._scene = Scene.empty(Steering(self._array, channels, self._frequencies))
            for index, frame in enumerate(list(self._past)):
                self._past[index] = frame._replace(scene=self._scene)


def _joined(voices: Iterable[Voice]) -> list[Voice]:
    """Return the voices by id, with the stretches that follow on from each other made one."""
    runs: list[list[Voice]] = []
    for voice in sorted(voices, key=lambda voice: voice.id):
        last = runs[-1][-1] if runs else None
        if last and (last.id, last.start + len(last.samples)) == (voice.id, voice.start):
            runs[-1].append(voice)
        else:
            runs.append([voice])
    return [
        replace(run[-1], start=run[0].start, samples=np.concatenate([one.samples for one in run]))
        for run in runs
    ]
