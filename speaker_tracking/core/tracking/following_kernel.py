"""`following.follow`, compiled from the same source; only the E-Z step has a twin."""

import math

import numpy as np

from ..arrays import angles
from ..compilation.compiler import helper, kernel, share, twin
from . import assignment, following, lifecycle, ranging, state, vem
from .state import Settings, direction, squared_distance

# Evidence this many variances away has no share that a double could hold beside the clutter's.
FAR = 50.0

share(following, lifecycle, ranging, state, vem)
helper(angles.wrap)
helper(assignment.height)
follow = kernel(following.follow)


@twin(assignment.assign)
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
    used, densities, count = np.empty(len(slots), np.int64), np.empty(len(slots)), 0
    for index in range(len(slots)):
        used[count], count = index, count + (slots[index]["source"] != 0)
        for column in range(assigned.shape[1]):
            assigned[index, column] = 0.0
    used = used[:count]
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
