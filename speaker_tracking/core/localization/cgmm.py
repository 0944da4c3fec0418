"""The mixture's weights by exponentiated gradient, eqs. 5 to 7."""

import numpy as np

from .mixture import (
    MAX_EXPONENT,
    MEAN_SCALE,
    MIN_LOG_LIKELIHOOD,
    MIN_WEIGHT,
    Maps,
    Mixture,
    Settings,
    State,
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
