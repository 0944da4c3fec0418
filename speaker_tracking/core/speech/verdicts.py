"""Whether each source is a voice: the detector's findings, summed while it sounds, and fading."""

from itertools import pairwise

import numpy as np

from ..detection.ear import WINDOW, Detector
from ..settings.speech import SpeechConfig
from ..settings.units import SAMPLE_RATE, decay
from ..sound import Sound
from ..timeline import Frames
from .beams import BLOCK
from .listening import Listening

DURATION = WINDOW / SAMPLE_RATE


class Verdicts:
    """A verdict is a source's log odds of being a voice: 0 at its birth, and proven above 1."""

    def __init__(self, slots: int, config: SpeechConfig, detector: Detector | None) -> None:
        self._config, self._detector = config, detector
        self._listening: Listening | None = None
        self._odds, self._owners = np.zeros(slots), np.zeros(slots, int)
        self._sure = np.zeros(slots, int)  # the sources that need no listening to in this block
        self._pending = np.zeros((0, 0), np.float32)
        self._elapsed = 0

    def step(self, rows: np.ndarray, frames: Frames, sound: Sound | None) -> np.ndarray:
        """Fill the `detected` of rows of SOURCE; return their verdicts, NaN if nothing can judge.

        Without a detector or the `sound`, the frames' one `speech` must serve for every source.
        """
        hop, first = round(frames.period * SAMPLE_RATE), self._elapsed // WINDOW
        # How many windows are complete by each frame's end.
        done = (self._elapsed + hop * np.arange(len(frames) + 1)) // WINDOW - first
        samples = self._whole_windows(sound if self._detector else None, hop * len(frames))
        ends = np.flatnonzero((np.diff(done) > 0)[rows["frame"]])
        windows, count = done[rows["frame"][ends]], int(done[-1])
        odds, owners = np.zeros((2, count + 1, len(self._odds)))
        odds[0], owners[0] = self._odds, self._owners
        owners[windows + 1, rows["slot"][ends]] = rows["source"][ends]

        sounding = rows["sounding"][ends] > 0.5
        for start, end in pairwise(sorted({0, *range(-first % BLOCK, count, BLOCK), count})):
            if not (first + start) % BLOCK:
                self._sure = self._owners * (self._odds > self._config.sure / self._config.proof)
            part = sounding & (windows >= start) & (windows < end)
            if samples is not None and self._listening:
                part &= rows["source"][ends] != self._sure[rows["slot"][ends]]
                heard = samples[start * WINDOW : end * WINDOW]
                found = self._listening.step(heard, rows[ends[part]], windows[part] - start)
            else:
                part &= len(frames.speech) > 0
                found = frames.speech[rows["frame"][ends[part]]]
            rows["detected"][ends[part]] = found
            gains = np.zeros((end - start, len(self._odds)))
            gains[windows[part] - start, rows["slot"][ends[part]]] = self._gains(rows[ends[part]])
            for window in range(start, end):
                self._weigh(owners[window + 1], gains[window - start], samples is None)
                odds[window + 1] = self._odds

        at = done[rows["frame"] + 1], rows["slot"]
        if samples is None and not len(frames.speech):
            return np.full(len(rows), np.nan)
        return odds[at] * (owners[at] == rows["source"])

    def _whole_windows(self, sound: Sound | None, length: int) -> np.ndarray | None:
        """Return the samples of the windows that this chunk completes."""
        before, self._elapsed = self._elapsed % WINDOW, self._elapsed + length
        if sound is None or self._detector is None:
            return None
        self._listening = self._listening or Listening(sound.array, self._detector)
        if self._pending.shape != (before, sound.samples.shape[1]):
            self._pending = np.zeros((before, sound.samples.shape[1]), np.float32)
        samples = np.concatenate([self._pending, sound.samples])
        self._pending = samples[len(samples) - self._elapsed % WINDOW :]
        return samples

    def _gains(self, rows: np.ndarray) -> np.ndarray:
        return (rows["detected"] - self._config.threshold) * DURATION / self._config.proof

    def _weigh(self, owners: np.ndarray, gains: np.ndarray, shared: bool) -> None:
        """Move on by one window. A verdict fades until it is only just proven."""
        odds = self._odds * (owners == self._owners)
        if shared and (odds[gains > 0] >= 0).any():
            # The speech is more likely that of a source which was not found to be a noise.
            gains = gains * (odds >= 0)
        settled = odds.clip(-1, 1)
        self._odds = settled + decay(self._config.memory, DURATION) * (odds - settled) + gains
        self._owners = owners
