"""An angle between its readings: on a straight line, or on a cubic where they are sparse.

A chunk touches only a few readings, and plain floats handle those several times faster than
scipy's `PchipInterpolator`, whose curve this is.
"""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np

MAX_EXTRAPOLATION = 0.1
# Readings this many seconds apart are samples of a smooth turn. Closer ones need no curve, and
# those farther apart are the corners of a table.
SPARSE = (0.11, 0.45)
SHORTEST_STEP = 0.01


def interpolate(
    times: np.ndarray, known: Sequence[float], angles: Sequence[Sequence[float]]
) -> np.ndarray:
    """Return (times, axes) at rising `times`, from `angles` (axes, known) at the `known` times.

    Before the first reading an angle is held. After the last, it goes on for a moment.
    """
    first, last = bisect_left(known, times[0]), bisect_left(known, times[-1])
    ends = range(first, last + 1)
    piece = np.searchsorted(known[first:last], times)
    starts = np.array([known[max(end - 1, 0)] for end in ends])
    elapsed = np.minimum(times, known[-1] + MAX_EXTRAPOLATION) - starts[piece]
    terms = np.array([[_cubic(known, values, end) for values in angles] for end in ends])
    return (terms[piece] * elapsed[:, None, None] ** np.arange(4)).sum(axis=2)


def _cubic(known: Sequence[float], values: Sequence[float], end: int) -> tuple[float, ...]:
    """Return the coefficients, the constant first, of the piece before the reading `end`."""
    if end == 0 or len(known) == 1:
        return values[0], 0, 0, 0
    if end == len(known):
        step = max(known[-1] - known[-2], SHORTEST_STEP)
        return values[-1], (values[-1] - values[-2]) / step, 0, 0
    step, mean = _chord(known, values, end)
    if len(known) == 2 or not SPARSE[0] < step <= SPARSE[1]:
        return values[end - 1], mean, 0, 0
    leaving, arriving = _slope(known, values, end - 1), _slope(known, values, end)
    bend = (leaving + arriving - 2 * mean) / step
    return values[end - 1], leaving, (mean - leaving) / step - bend, bend / step


def _chord(known: Sequence[float], values: Sequence[float], end: int) -> tuple[float, float]:
    step = known[end] - known[end - 1]
    return step, (values[end] - values[end - 1]) / step


def _slope(known: Sequence[float], values: Sequence[float], at: int) -> float:
    """Return a slope that never overshoots, so a head stays still up to the start of its turn."""
    if 0 < at < len(known) - 1:
        (early, before), (late, after) = _chord(known, values, at), _chord(known, values, at + 1)
        if before * after <= 0:
            return 0.0
        return 3 * (early + late) / ((2 * late + early) / before + (late + 2 * early) / after)
    (near, mean), (far, beyond) = (
        _chord(known, values, end) for end in ((at, at - 1) if at else (1, 2))
    )
    slope = mean + near * (mean - beyond) / (near + far)
    return mean * min(max(slope / mean, 0.0), 3.0) if mean else 0.0
