"""Whether each source is a voice: the detector's findings, summed while it sounds, and fading."""

from itertools import pairwise

import numpy as np

from ..compilation.switch import compiled
from ..detection.ear import WINDOW, Detector
from ..settings.speech import SpeechConfig
from ..settings.units import SAMPLE_RATE, decay
from ..sound import Sound
from ..timeline import Frames
from .beams import BLOCK
from .listening import Listening
from .odds import accumulate

DURATION = WINDOW / SAMPLE_RATE


class Verdicts:
    """A verdict is a source's log odds of being a voice: 0 at its birth, and proven above 1."""

    def __init__(self, slots: int, config: SpeechConfig, detector: Detector | None) -> None:
        self._config, self._detector = config, detector
        self._listening: Listening | None = None
        self._odds, self._owners = np.zeros(slots), np.zeros(slots, int)
        self._sure = np.zeros(slots, int)  # the sources that need no listening to in this block
        self._pending = np.zeros((0, 0), np.float32)
        self._elapsed, self._judging = 0, False

    def held(self, rows: np.ndarray) -> np.ndarray:
        """Return the last verdicts on rows of SOURCE; NaN if there was nothing to judge by."""
        odds = self._odds[rows["slot"]] * (self._owners[rows["slot"]] == rows["source"])
        return odds if self._judging else np.full(len(rows), np.nan)

    def step(self, rows: np.ndarray, frames: Frames, sound: Sound | None) -> np.ndarray:
        """Fill the `detected` of rows of SOURCE; return their verdicts, NaN if nothing can judge.

        Without a detector or the `sound`, the frames' one `speech` must serve for every source.
        """
        hop, first = round(frames.period * SAMPLE_RATE), self._elapsed // WINDOW
        # How many windows are complete by each frame's start, and by the last one's end.
        done = (self._elapsed + hop * np.arange(len(frames) + 1)) // WINDOW - first
        samples = self._whole_windows(sound, hop * len(frames))
        if len(frames):
            self._judging = samples is not None or len(frames.speech) > 0
        if not self._judging:
            return self.held(rows)

        # The rows at each window's end, by slot; an empty slot has source 0.
        ends = np.flatnonzero((np.diff(done) > 0)[rows["frame"]])
        places = done[rows["frame"][ends]], rows["slot"][ends]
        grid = np.zeros((done[-1], len(self._odds)), rows.dtype)
        grid[places] = rows.take(ends)
        owners = np.vstack([self._owners, grid["source"]])
        odds = np.vstack([self._odds, np.zeros(grid.shape)])
        blocks = range(-first % BLOCK, len(grid), BLOCK)
        for start, end in pairwise(sorted({0, *blocks, len(grid)})):
            part, span = grid[start:end], slice(start, end + 1)
            if start in blocks:
                self._sure = owners[start] * (odds[start] > self._config.sure)
            if samples is None:
                part["detected"] = frames.speech[part["frame"]]
                part["detected"][part["sounding"] <= 0.5] = np.nan
            else:
                self._listen(part, samples[:, start * WINDOW : end * WINDOW])
            self._weigh(part, frames.robot, owners[span], samples is None, odds[span])
        self._odds, self._owners = odds[-1].copy(), owners[-1].copy()
        rows["detected"][ends] = grid["detected"][places]
        at = done[rows["frame"] + 1], rows["slot"]
        return odds[at] * (owners[at] == rows["source"])

    def _listen(self, grid: np.ndarray, samples: np.ndarray) -> None:
        """Run the detector on the sources in doubt, each against the loudest other that sounds."""
        assert self._listening
        sounding = grid["sounding"] > 0.5
        windows, slots = np.nonzero(sounding & (grid["source"] != self._sure))
        levels = np.where(sounding, grid["level"], -2)[windows]
        levels[np.arange(len(slots)), slots] = -1  # its own rival, if there is no other
        rivals, grid["detected"] = grid[windows, levels.argmax(axis=1)], np.nan
        found = self._listening.step(samples, grid[windows, slots], rivals, windows)
        grid["detected"][windows, slots] = found

    def _whole_windows(self, sound: Sound | None, length: int) -> np.ndarray | None:
        """Return the (microphones, samples) of the windows that this chunk completes."""
        before, self._elapsed = self._elapsed % WINDOW, self._elapsed + length
        if sound is None or self._detector is None:
            return None
        self._listening = self._listening or Listening(sound.array, self._detector, self._config)
        if self._pending.shape != (sound.samples.shape[1], before):
            self._pending = np.zeros((sound.samples.shape[1], before), np.float32)
        samples = np.hstack([self._pending, sound.samples.T])
        self._pending = samples[:, samples.shape[1] - self._elapsed % WINDOW :]
        return samples

    def _weigh(
        self,
        grid: np.ndarray,
        robot: np.ndarray,
        owners: np.ndarray,
        shared: bool,
        odds: np.ndarray,
    ) -> None:
        """Move the verdicts on by `grid` (windows, slots). A finding in company counts little."""
        config, levels = self._config, grid["level"] + 1e-9
        others = (grid["awake"] * levels).sum(axis=1, keepdims=True) - grid["awake"] * levels
        others += config.robot_level * robot[grid["frame"]]
        gains = DURATION / config.proof * levels / (levels + config.faint + config.leakage * others)
        gains *= _log_odds(grid["detected"]) - _log_odds(config.threshold)
        gains[np.isnan(gains)] = 0
        run = accumulate
        if compiled("tracking"):
            from .judge_kernel import accumulate as run
        limits = decay(config.memory, DURATION), -config.most_doubt, config.most_trust
        run(gains, owners, limits, shared, odds)


def _log_odds(probability: np.ndarray | float) -> np.ndarray:
    return np.log((probability + 1e-5) / (1 + 1e-5 - probability))
