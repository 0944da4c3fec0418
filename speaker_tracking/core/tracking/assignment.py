"""The E-Z step, for the paper's observations and for the evidence."""

import math

import numpy as np

from . import vem
from .state import Settings, direction, squared_distance


def assign(
    slots: np.ndarray,
    directions: np.ndarray,
    weights: np.ndarray,
    metric: np.ndarray,
    clutter: float,
    settings: Settings,
    assigned: np.ndarray,
    left: np.ndarray,
) -> None:
    """Share out observations, `directions` (3, count) and `weights`; `clutter` is a density.

    Each slot's row of `assigned` takes the sums of alpha w times 1, x, y, z and alpha, and `left`
    (count,) takes the clutter's alpha w. A source that sleeps only overhears: it takes nothing.
    """
    used = np.flatnonzero(slots["source"])
    sources = slots[used, None]
    awake, distances = sources["awake"], squared_distance(direction(sources), directions, metric)
    if settings.use_evidence:
        densities = height(sources["level"] * awake, settings) * np.exp(
            -distances / (2 * settings.variance)
        )
    else:
        densities = vem.likelihood(distances, sources["angle_variance"], weights, settings)
    totals = clutter + (awake * densities).sum(axis=0)
    alphas = densities / (totals + (1 - awake) * densities)
    shares = alphas * weights
    sums = shares.sum(axis=1), shares @ directions.T, (shares * alphas).sum(axis=1)
    assigned[used], left[:] = np.column_stack(sums), weights * clutter / totals


def height(level: float, settings: Settings) -> float:
    """Evidence counts bins, each as precise as the next; and who sounded lately is likelier."""
    return (level + settings.birth_level) / math.sqrt(vem.CIRCLE * settings.variance)
