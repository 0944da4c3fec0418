"""One signal as the voice detector wants it: in overlapping windows, at a steady level."""

import math
from collections.abc import Callable

import numpy as np

from ..settings.units import SAMPLE_RATE

# Takes windows (count, CONTEXT + WINDOW) and a state (2, UNITS), which it moves on in place;
# returns the probability of speech in each.
Detector = Callable[[np.ndarray, np.ndarray], np.ndarray]

WINDOW, CONTEXT, UNITS = 512, 64, 128
# The loudest window of the last seconds is scaled to that of close speech at full scale.
LEVEL, LEVEL_MEMORY = 0.25, 2.0


class Ear:
    """Keeps its state over whatever it is not given: from a blank one, it misses short words."""

    def __init__(self, detector: Detector) -> None:
        self._detector = detector
        self._state = np.zeros((2, UNITS), np.float32)
        self._context, self._level = np.zeros((1, CONTEXT), np.float32), 0.0

    def step(self, windows: np.ndarray) -> np.ndarray:
        """Return the probability of speech (count,) in `windows` (count, WINDOW) at 16 kHz."""
        contexts = np.concatenate([self._context, windows[:, -CONTEXT:]])
        self._context, windows = contexts[-1:], np.hstack([contexts[:-1], windows])
        levels, kept = windows.std(axis=1), math.exp(-WINDOW / SAMPLE_RATE / LEVEL_MEMORY)
        for index, level in enumerate(levels.tolist()):
            self._level = levels[index] = max(level, kept * self._level, 1e-18)
        return self._detector((LEVEL / levels[:, None] * windows).astype(np.float32), self._state)
