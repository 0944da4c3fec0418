"""A pose between its readings: on a straight line, or on a cubic where they are sparse."""

import numpy as np

MAX_EXTRAPOLATION = 0.1
# Readings this many seconds apart are samples of a smooth turn. Closer ones need no curve, and
# those farther apart are the corners of a table.
SPARSE = (0.11, 0.45)
SHORTEST_STEP = 0.01


def interpolate(times: np.ndarray, known: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return (times, axes) from `values` (known, axes) at the rising `known` times.

    Before the first reading a value is held. After the last, it goes on for a moment.
    """
    found = np.transpose([np.interp(times, known, axis) for axis in values.T])
    if len(known) == 1:
        return found
    steps = np.concatenate([[0], known[1:] - known[:-1], [0]])
    beyond = np.clip(times - known[-1], 0, MAX_EXTRAPOLATION)
    found += np.outer(beyond, (values[-1] - values[-2]) / max(steps[-2], SHORTEST_STEP))
    apart = steps[known.searchsorted(times)]
    sparse = (apart > SPARSE[0]) & (apart <= SPARSE[1])
    if sparse.any():
        from scipy.interpolate import PchipInterpolator  # slow to import

        # It never overshoots, so a head stays still up to the start of its turn.
        found[sparse] = PchipInterpolator(known, values)(times[sparse])
    return found
