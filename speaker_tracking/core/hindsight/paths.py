"""Where a source was: its directions, smoothed both ways."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import solveh_banded

from ..arrays.angles import angles_of, unit_vectors
from ..settings.hindsight import HindsightConfig

KNOT = 0.096  # seconds between a path's points
# Against a point's usual weight of 1. It only keeps the equations of a single point solvable.
LEAST_STIFFNESS = 1e-3


class Path(NamedTuple):
    """Unwrapped `azimuths` and `elevations` in the fixed frame, at some rising `frames`."""

    frames: np.ndarray
    azimuths: np.ndarray
    elevations: np.ndarray

    def at(self, frames: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return both angles; they stand still beyond the ends."""
        return (
            np.interp(frames, self.frames, self.azimuths),
            np.interp(frames, self.frames, self.elevations),
        )


def smooth(rows: np.ndarray, period: float, config: HindsightConfig, lag: float = 0.0) -> Path:
    """Return the path nearest to what was heard in rows of `KEPT`, for the least acceleration.

    Its points x minimize sum(w |x - heard|^2) + (smoothing / KNOT)^4 sum(|x''|^2). That is a
    Kalman smoother of steady velocity, solved as one banded system. All was heard `lag` s late.
    """
    first, step = rows["frame"].min(), KNOT / period
    knots = np.round((rows["frame"] - first) / step).astype(int)
    count = max(knots.max() + 1 + math.ceil(lag / KNOT), 3)
    weights = rows["evidence"] + 1e-9
    heard = unit_vectors(rows["heard_azimuth"], rows["heard_elevation"])
    totals = np.bincount(knots, weights, count)
    usual = totals[totals > 0].mean()
    sums = np.column_stack([np.bincount(knots, weights * part, count) for part in heard.T])
    bands = (config.smoothing / KNOT) ** 4 * _penalty([1, -2, 1], count)
    bands += LEAST_STIFFNESS * _penalty([-1, 1], count)
    bands[0] += totals / usual
    azimuths, elevations = angles_of(solveh_banded(bands, sums / usual, lower=True))
    return Path(first - lag / period + step * np.arange(count), np.unwrap(azimuths), elevations)


def _penalty(difference: list[int], count: int) -> np.ndarray:
    """Return the lower bands (3, count) of D'D, where D takes this difference at every point."""
    bands, places = np.zeros((3, count)), count - len(difference) + 1
    for column, one in enumerate(difference):
        for band, other in enumerate(difference[column:]):
            bands[band, column : column + places] += one * other
    return bands
