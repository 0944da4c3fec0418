"""The local maxima of the weights."""

from typing import NamedTuple

import numpy as np

from ..arrays.angles import AZIMUTHS, DIRECTIONS, GRID_STEP, wrap

# The azimuths, with the last before the first and the first after the last.
RING = np.arange(-1, DIRECTIONS + 1) % DIRECTIONS


class Peaks(NamedTuple):
    """One entry per peak: its frame's offset in the chunk, azimuth in radians, and weight."""

    frame: np.ndarray
    azimuth: np.ndarray
    weight: np.ndarray


def find_peaks(weights: np.ndarray, threshold: float, most: int) -> Peaks:
    """Return the highest peaks in each frame of `weights` (frames, 72), between grid points."""
    ring = weights.take(RING, axis=1)
    before, after = ring[:, :-2], ring[:, 2:]
    frame, cell = ((weights > before) & (weights >= after) & (weights > threshold)).nonzero()
    order = np.lexsort((-weights[frame, cell], frame))
    chosen = order[np.arange(len(frame)) - frame.searchsorted(frame) < most]
    frame, cell = frame[chosen], cell[chosen]
    left, top, right = ring[frame, cell + np.arange(3)[:, None]].astype(float)
    offset = (right - left) / (2 * (2 * top - left - right))
    return Peaks(frame, wrap(AZIMUTHS[cell] + offset * GRID_STEP), top)
