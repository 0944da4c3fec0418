"""The complex Gaussian mixture (CGMM) and its exponentiated gradient, eqs. 5 to 7."""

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


def misfits(values: np.ndarray, bins: np.ndarray, mixture: Mixture, group: int) -> np.ndarray:
    """Return the exponents of eq. 5 at precision 1, as (rows, groups, cells); 0 is perfect."""
    rows, cells = len(values), mixture.means.shape[2]
    parts = values.view(np.float32).reshape(rows, -1, 1, 2 * group) / np.float32(MEAN_SCALE)
    means = mixture.means[bins].reshape(rows, -1, 2 * group, cells).astype(np.float32)
    best = np.abs(values).reshape(rows, -1, group).sum(axis=2, keepdims=True)
    return best - (parts @ means)[:, :, 0]


def cost_gradient(
    weights: np.ndarray, support: np.ndarray, total: float, entropy_weight: float
) -> np.ndarray:
    """Return the gradient of -L + gamma H, `support` being that of `total` times L."""
    return -support / total - entropy_weight * (np.log(weights) + 1)


def likelihood_support(
    weights: np.ndarray, gaussians: np.ndarray, counts: np.ndarray, outlier: float
) -> np.ndarray:
    """Return the gradient of sum(counts * log(gaussians @ weights + outlier))."""
    return (counts / (gaussians @ weights + outlier)) @ gaussians


def by_azimuth(values: np.ndarray, mixture: Mixture) -> np.ndarray:
    """Return (72,): the cells' values, summed over elevation."""
    return (values[mixture.feeds] * mixture.shares).sum(axis=0)


def update_weights(
    counts: np.ndarray,
    bins: np.ndarray,
    values: np.ndarray,
    reliability: np.ndarray,
    mixture: Mixture,
    settings: Settings,
    state: State,
    out: Maps,
) -> None:
    """Run eq. 7 over the frames, and gather the residuals."""
    weights, prior, precisions, residuals, penalties = state
    capacity = len(precisions) * values.shape[1] / settings.group
    for frame, end in enumerate(np.cumsum(counts, dtype=int)):
        share = settings.idle_share
        if counts[frame]:
            rows = slice(end - int(counts[frame]), end)
            present = values[rows].reshape(counts[frame], -1, settings.group).any(axis=2)
            row = rows.start + np.nonzero(present)[0]
            misfit = misfits(values[rows], bins[rows], mixture, settings.group)[present]
            exponents = -precisions[bins[row], None] * misfit
            gaussians = np.exp(np.maximum(exponents, MIN_LOG_LIKELIHOOD))
            shares = reliability[row] / np.float32(capacity)
            support = likelihood_support(weights, gaussians, shares, settings.outlier_likelihood)
            out.cells[frame] = weights * support
            out.evidence[frame] = by_azimuth(out.cells[frame], mixture)

            sums = np.array([gaussians @ weights, (gaussians * misfit) @ weights])
            sums *= reliability[row] / (sums[0] + settings.outlier_likelihood)
            residuals += [np.bincount(bins[row], part, len(precisions)) for part in sums]

            total = float(shares.sum()) + MIN_WEIGHT
            step = settings.step_size * total / max(total, settings.full_step_share)
            gradient = cost_gradient(weights, support, total, settings.entropy_weight)
            weights *= np.exp(np.minimum(-step * (gradient + penalties), MAX_EXPONENT))
            weights += settings.smoothing * weights[mixture.neighbours].sum(axis=0)
            weights *= prior > 0
            weights /= weights.sum()
            share = settings.uniform_share
        weights[:] = np.maximum(weights + share * (prior - weights), MIN_WEIGHT)
        out.weights[frame] = by_azimuth(weights, mixture)
