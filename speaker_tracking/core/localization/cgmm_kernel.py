"""`cgmm.update_weights` in single precision, vectorized across the cells."""

import numpy as np
from numpy import float32

from ..compilation.compiler import helper, kernel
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


@helper
def exponential(exponent: float32) -> float32:
    """exp by a series and squaring, which vectorizes; good to 1e-5 of the largest value."""
    x = max(exponent, float32(MIN_LOG_LIKELIHOOD)) * float32(1 / 64)
    y = float32(1 / 6) + x * (float32(1 / 24) + x * float32(1 / 120))
    y = float32(1) + x * (float32(1) + x * (float32(1 / 2) + x * y))
    for _ in range(6):
        y *= y
    return y


@helper
def logarithm(weight: float32) -> float32:
    """log by roots and a series, which vectorizes; good to 1e-4 from `MIN_WEIGHT` to 1."""
    for _ in range(6):
        weight = np.sqrt(weight)
    z = (weight - float32(1)) / (weight + float32(1))
    return float32(128) * z * (float32(1) + z * z * (float32(1 / 3) + z * z * float32(1 / 5)))


@helper
def step_weights(
    state: State, support: np.ndarray, total: float, neighbours: np.ndarray, settings: Settings
) -> None:
    """Take one exponentiated gradient step, smooth and normalize; this spoils `support`."""
    weights, prior, penalties = state.weights, state.prior, state.penalties
    step = settings.step_size * total / max(total, settings.full_step_share)
    likelihood_step, entropy_step = float32(step / total), float32(step * settings.entropy_weight)
    for k in range(len(weights)):
        entropy = logarithm(weights[k]) + float32(1)
        ascent = likelihood_step * support[k] + entropy_step * entropy
        ascent -= float32(step) * penalties[k]
        support[k] = weights[k] * exponential(min(ascent, float32(MAX_EXPONENT)))
    mass, smoothing = float32(0), float32(settings.smoothing)
    for k in range(len(weights)):
        smoothed = support[k] + smoothing * (support[neighbours[0, k]] + support[neighbours[1, k]])
        weights[k] = smoothed * float32(prior[k] > 0)
    for k in range(len(weights)):
        mass += weights[k]
    for k in range(len(weights)):
        weights[k] /= mass


@helper
def by_azimuth(values: np.ndarray, mixture: Mixture, out: np.ndarray) -> None:
    """Add the cells' values to `out` (72,), summed over elevation."""
    feeds, shares = mixture.feeds, mixture.shares
    for n in range(len(feeds)):
        for d in range(len(out)):
            out[d] += shares[n, d] * values[feeds[n, d]]


@kernel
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
    means, (weights, prior, precisions, residuals, _) = mixture.means, state
    cells, pairs = len(weights), values.shape[1]
    capacity = len(means) * pairs / settings.group
    fit, support = np.empty(cells, float32), np.empty(cells, float32)
    lines, parts = np.zeros(2 * pairs + 4, np.uint16), np.zeros(2 * pairs + 4, float32)
    row = 0
    for frame in range(len(counts)):
        for k in range(cells):
            support[k] = 0
        total = MIN_WEIGHT
        for _ in range(counts[frame]):
            f = bins[row]
            scale = float32(precisions[f] / MEAN_SCALE)
            for first in range(0, pairs, settings.group):
                best, used = float32(0), 0
                for pair in range(first, first + settings.group):
                    real, imag = scale * values[row, pair].real, scale * values[row, pair].imag
                    if real != 0 or imag != 0:
                        best += float32(MEAN_SCALE) * np.sqrt(real * real + imag * imag)
                        lines[used], parts[used] = 2 * pair, real
                        lines[used + 1], parts[used + 1] = 2 * pair + 1, imag
                        used += 2
                if not used:
                    continue
                for n in range(used, used + 4):
                    parts[n] = 0
                for k in range(cells):
                    fit[k] = 0
                # Three pairs in each pass over the cells; the parts after the last are 0.
                for n in range(0, used, 6):
                    a, b, c, d, e, g = (
                        parts[n],
                        parts[n + 1],
                        parts[n + 2],
                        parts[n + 3],
                        parts[n + 4],
                        parts[n + 5],
                    )
                    p, q, r = lines[n], lines[n + 2], lines[n + 4]
                    for k in range(cells):
                        fit[k] += (
                            a * float32(means[f, p, k]) + b * float32(means[f, p + 1, k])
                            + c * float32(means[f, q, k]) + d * float32(means[f, q + 1, k])
                            + e * float32(means[f, r, k]) + g * float32(means[f, r + 1, k])
                        )  # fmt: skip
                density, misfit = float32(0), float32(0)
                for k in range(cells):
                    exponent = best - fit[k]
                    fit[k] = exponential(-exponent)
                    misfit += exponent * fit[k] * weights[k]
                    density += fit[k] * weights[k]
                share = reliability[row] / capacity
                factor = float32(share / (density + settings.outlier_likelihood))
                for k in range(cells):
                    support[k] += factor * fit[k]
                total += share
                counted = reliability[row] / (density + settings.outlier_likelihood)
                residuals[0, f] += counted * density
                residuals[1, f] += counted * misfit / precisions[f]
            row += 1

        if counts[frame]:
            for k in range(cells):
                out.cells[frame, k] = weights[k] * support[k]
            by_azimuth(out.cells[frame], mixture, out.evidence[frame])
            step_weights(state, support, total, mixture.neighbours, settings)
        mixed = float32(settings.uniform_share if counts[frame] else settings.idle_share)
        for k in range(cells):
            weights[k] = max(weights[k] + mixed * (prior[k] - weights[k]), float32(MIN_WEIGHT))
        by_azimuth(weights, mixture, out.weights[frame])
