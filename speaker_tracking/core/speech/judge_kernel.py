"""The loops of this folder, compiled from the same source; one step has a twin."""

from typing import Any

import numpy as np
from numba.extending import overload
from numpy import float32

from ..compilation.compiler import helper, kernel, share
from . import activity, naming, odds

share(activity.recur, naming, odds)


@helper
def squash(value: float32) -> float32:
    return value / np.sqrt(float32(1) + value * value)


@helper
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


@overload(activity.advance, strict=False)
def _use_twin(*_: Any) -> Any:
    return lambda *arguments: advance(*arguments)


@kernel
def recur(
    rows: np.ndarray,
    driven: np.ndarray,
    ticks: np.ndarray,
    recurrent: np.ndarray,
    readout: np.ndarray,
    owners: np.ndarray,
    states: np.ndarray,
) -> None:
    activity.recur(rows, driven, ticks, recurrent, readout, owners, states)


@kernel
def name(
    rows: np.ndarray,
    times: np.ndarray,
    signs: np.ndarray,
    limits: tuple[float, float, int],
    names: np.ndarray,
    next_id: int,
) -> int:
    return naming.name(rows, times, signs, limits, names, next_id)


@kernel
def accumulate(
    gains: np.ndarray,
    owners: np.ndarray,
    limits: tuple[float, float, float],
    shared: bool,
    out: np.ndarray,
) -> None:
    odds.accumulate(gains, owners, limits, shared, out)
