"""Turn the localizer's result into the tracker's observations, in the fixed frame."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays.angles import AZIMUTHS, DIRECTIONS, rotations, unit_vectors
from ..errors import InputError
from ..localization.localizer import Localization, Observations

LEVEL = unit_vectors(AZIMUTHS, 0.0)
# Floor and ceiling mirror a voice, so its observations spread this much further up and down.
VERTICAL = np.diag([0.0, 0.0, 4.0]) ** 2


class Heard(NamedTuple):
    """A chunk's observations: frame t has the rows from `starts`[t] to `starts`[t + 1].

    `directions` (3, rows) are in the fixed frame. `totals` (frames,) include the weight that was
    too thinly spread to be listed. `turns` (frames, 3, 3) take a vector from the array's frame to
    the fixed one. `metrics` (frames, 3, 3) measure the distance between directions: the inverse
    of Sigma, over its value along the sharpest axis. `steps` (frames, 2) are the array's, in
    metres.
    """

    times: np.ndarray
    starts: np.ndarray
    directions: np.ndarray
    weights: np.ndarray
    totals: np.ndarray
    turns: np.ndarray
    metrics: np.ndarray
    steps: np.ndarray


def observe(localization: Localization, use_evidence: bool) -> Heard:
    """Return the observations in the fixed frame.

    Level observations know nothing of elevation, and follow the array's yaw alone.
    """
    frames, given = localization.frames, localization.observations
    observed = localization.evidence if use_evidence else localization.weights
    if observed.shape != (len(frames), DIRECTIONS):
        raise InputError("the localization's frames or grid do not fit this tracker")
    _check_weights(observed)
    angles = np.array([frames.roll, frames.pitch, frames.yaw], float)
    if given is None or not use_evidence:
        frame, cell = np.nonzero(observed)
        counts = np.bincount(frame, minlength=len(frames))
        given, angles[:2] = Observations(counts, LEVEL[cell], observed[frame, cell], np.eye(3)), 0
    else:
        _check(given, len(frames))
    # A pose lasts for many frames, and often for all.
    moves = np.ones(len(frames), bool)
    moves[1:] = np.diff(angles).any(axis=0)
    turns, poses = rotations(*angles[:, moves]), moves.cumsum() - 1
    metrics = np.linalg.inv(turns @ given.blur @ turns.swapaxes(1, 2) + VERTICAL)
    directions = np.array(given.directions.T, float, order="C")
    if angles.any():
        by_row = turns[poses.repeat(given.counts)]
        directions = np.einsum("rij,jr->ir", by_row, directions, order="C")
    starts = np.append(0, given.counts.cumsum(dtype=np.int64))
    weights, totals = np.array(given.weights, float), observed.sum(axis=1, dtype=float)
    steps = np.zeros((len(frames), 2))
    return Heard(
        frames.times, starts, directions, weights, totals, turns[poses], metrics[poses], steps
    )


def _check_weights(weights: np.ndarray) -> None:
    if not 0 <= weights.min(initial=0) <= weights.max(initial=0) < 1e3:
        raise InputError("the localization holds negative, huge or NaN weights")


def _check(given: Observations, frames: int) -> None:
    """Refuse what would send a compiled kernel out of bounds, or spoil the tracks for good."""
    rows = int(given.counts.sum())
    shapes = given.counts.shape, given.directions.shape, given.weights.shape, given.blur.shape
    if shapes != ((frames,), (rows, 3), (rows,), (3, 3)) or given.counts.min(initial=0) < 0:
        raise InputError("the localization's observations do not fit its frames")
    _check_weights(given.weights)
    if not (np.abs(given.directions).max(initial=0) < 1.001 and _is_blur(*given.blur.flat)):
        raise InputError("the observations need unit vectors, and a blur of 1 or more")


@lru_cache(maxsize=1)
def _is_blur(*entries: float) -> bool:
    blur = np.reshape(entries, (3, 3))
    return bool((np.abs(blur) < 1e6).all() and np.linalg.eigvalsh(blur + blur.T)[0] >= 1)
