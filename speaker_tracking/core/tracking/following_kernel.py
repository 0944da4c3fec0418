"""`following.follow`, compiled from the same source; only the E-Z step has a twin."""

import math
from typing import Any

import numpy as np
from numba.extending import overload

from ..arrays import angles
from ..compilation.compiler import helper, kernel, share
from . import assignment, following, lifecycle, ranging, vem
from .observing import Heard
from .state import Settings, State, direction, point, squared_distance

# Evidence this many variances away has no share that a double could hold beside the clutter's.
FAR = 50.0

share(angles.wrap, assignment.height, direction, point, squared_distance)
share(following, lifecycle, ranging, vem)


@helper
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
    used = np.flatnonzero(slots["source"])
    densities = np.empty(len(used))
    assigned[:] = 0.0
    for row, weight in enumerate(weights):
        there, total = (directions[0, row], directions[1, row], directions[2, row]), clutter
        for n, slot in enumerate(used):
            source, density = slots[slot], 0.0
            distance = squared_distance(direction(source), there, metric)
            if not settings.use_evidence:
                density = vem.likelihood(distance, source["angle_variance"], weight, settings)
            elif distance < FAR * settings.variance:
                density = assignment.height(source["level"] * source["awake"], settings)
                density *= math.exp(-distance / (2 * settings.variance))
            densities[n], total = density, total + source["awake"] * density
        for n, slot in enumerate(used):
            if densities[n]:
                alpha = densities[n] / (total + (1 - slots[slot]["awake"]) * densities[n])
                for column, factor in enumerate((1.0, *there, alpha)):
                    assigned[slot, column] += alpha * weight * factor
        left[row] = weight * clutter / total


@overload(assignment.assign, strict=False)
def _use_twin(*_: Any) -> Any:
    return lambda *arguments: assign(*arguments)


@kernel
def follow(heard: Heard, state: State, settings: Settings, out: np.ndarray) -> int:
    return following.follow(heard, state, settings, out)
