"""The complex Gaussian mixture (CGMM): its means, and what its updates work on."""

import math
from typing import NamedTuple

import numpy as np

from ..arrays.angles import AZIMUTHS, GRID_STEP, angles_of, wrap
from ..arrays.geometry import MicrophoneArray
from ..arrays.grid import Grid
from ..arrays.propagation import pair_phases

MAX_EXPONENT = math.log(100)
MIN_LOG_LIKELIHOOD = -50.0
MIN_WEIGHT = 1e-10
# Every feature reads its bin's means, so they are kept as bytes, which fit the processor's cache.
MEAN_SCALE = 127


class Mixture(NamedTuple):
    """A component for each cell of the grid, whose `neighbours` these are.

    `means` (bins, 2 x pairs, cells) holds real and imaginary parts in turn, at magnitude
    `MEAN_SCALE`. Each of the 72 azimuths takes `shares` of the cells that `feeds` lists, both
    (most, 72).
    """

    means: np.ndarray
    neighbours: np.ndarray
    feeds: np.ndarray
    shares: np.ndarray


class State(NamedTuple):
    """`weights` and `prior` are (cells,), and `precisions` (bins,).

    `residuals` (2, bins) sums the features that the mixture explained, and their expected misfit.
    `penalties` (cells,) add to the cost's gradient.
    """

    weights: np.ndarray
    prior: np.ndarray
    precisions: np.ndarray
    residuals: np.ndarray
    penalties: np.ndarray


class Settings(NamedTuple):
    """`group` is the number of pairs that share a speaker."""

    group: int
    outlier_likelihood: float
    step_size: float
    full_step_share: float
    entropy_weight: float
    smoothing: float
    uniform_share: float
    idle_share: float


class Maps(NamedTuple):
    """`weights` and `evidence` (frames, 72) by azimuth, and the evidence of all `cells`."""

    weights: np.ndarray
    evidence: np.ndarray
    cells: np.ndarray


def build_mixture(array: MicrophoneArray, frequencies: np.ndarray, grid: Grid) -> Mixture:
    """Compute the means for an array, at frequencies in Hz."""
    places = grid.directions * grid.stretch[:, None]
    means = np.empty((len(frequencies), len(array.pairs), 2, len(places)), np.int8)
    for mean, phases in zip(means, pair_phases(array, frequencies, places), strict=True):
        mean[:, 0], mean[:, 1] = (
            np.rint(MEAN_SCALE * phases.real),
            np.rint(MEAN_SCALE * phases.imag),
        )
    azimuths = angles_of(grid.directions)[0]
    # A cell is shared between the azimuths on either side of it.
    shares = (1 - np.abs(wrap(azimuths[:, None] - AZIMUTHS)) / GRID_STEP).round(6).clip(min=0)
    feeds = np.argsort(-shares, axis=0, kind="stable")[: np.count_nonzero(shares, axis=0).max()]
    return Mixture(
        means.reshape(len(frequencies), -1, len(azimuths)),
        grid.neighbours,
        np.ascontiguousarray(feeds, np.uint16),
        np.ascontiguousarray(np.take_along_axis(shares, feeds, axis=0), np.float32),
    )
