"""The loops of this folder, compiled from the same source; one step has a twin."""

import numpy as np
from numpy import float32

from ..compilation.compiler import helper, kernel, twin
from . import activity, naming, odds

helper(naming.make_room)
recur, name, accumulate = kernel(activity.recur), kernel(naming.name), kernel(odds.accumulate)


@helper
def squash(value: float32) -> float32:
    return value / np.sqrt(float32(1) + value * value)


@twin(activity.advance)
def advance(state: np.ndarray, driven: np.ndarray, recurrent: np.ndarray) -> None:
    units, fed = len(state), np.zeros(len(driven), float32)
    for unit in range(units):
        for gate in range(len(fed)):
            fed[gate] += state[unit] * recurrent[unit, gate]
    for gate in range(2 * units):
        fed[gate] = (float32(1) + squash(driven[gate] + fed[gate])) / float32(2)
    for unit in range(units):
        candidate = squash(driven[2 * units + unit] + fed[units + unit] * fed[2 * units + unit])
        state[unit] += (float32(1) - fed[unit]) * (candidate - state[unit])
