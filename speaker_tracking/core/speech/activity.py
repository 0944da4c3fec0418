"""Whether each source is in a turn now: a small recurrent network (GRU) on its evidence."""

import math

import numpy as np

# The network was trained on frames this many seconds apart.
TICK = 0.008
# Weights enter on a log scale, which turns linear below this one.
FAINT = 1e-3


def inputs_of(rows: np.ndarray) -> np.ndarray:
    """Return the network's inputs (rows, 11) for rows of SOURCE."""
    weights = [np.log1p(rows[name] / FAINT) for name in ("evidence", "level", "clutter", "rivals")]
    heard = rows["evidence"] / (rows["evidence"] + FAINT)
    aside = 1 - np.cos(rows["heard_azimuth"] - rows["fixed_azimuth"])
    times = np.log1p(rows["sounded"].clip(max=10)), np.log1p(rows["silence"].clip(max=10))
    return np.column_stack([
        *weights, *times, heard, heard * rows["purity"], heard * np.minimum(30 * aside, 2),
        np.sin(rows["fixed_elevation"]) ** 2, rows["awake"],
    ]).astype(np.float32)  # fmt: skip


def recur(
    rows: np.ndarray,
    driven: np.ndarray,
    ticks: np.ndarray,
    recurrent: np.ndarray,
    readout: np.ndarray,
    owners: np.ndarray,
    states: np.ndarray,
) -> None:
    """Fill the rows' `sounding`. `driven` (rows, 3 x units) is what their inputs add to the gates.

    `states` (slots, units) belong to the sources `owners`. A frame lasts so many `ticks`.
    """
    for index, row in enumerate(rows):
        state = states[row["slot"]]
        if owners[row["slot"]] != row["source"]:
            owners[row["slot"]], state[:] = row["source"], 0
        for _ in range(ticks[row["frame"]]):
            advance(state, driven[index], recurrent)
        row["sounding"] = 1 / (1 + math.exp(-readout[-1] - (readout[:-1] * state).sum()))


def advance(state: np.ndarray, driven: np.ndarray, recurrent: np.ndarray) -> None:
    """Take one step in place; `recurrent` is (units, 3 x units)."""
    (keep, recall, new), (kept, recalled, old) = (
        driven.reshape(3, -1),
        (state @ recurrent).reshape(3, -1),
    )
    candidate = squash(new + (1 + squash(recall + recalled)) / 2 * old)
    state += (1 - squash(keep + kept)) / 2 * (candidate - state)


def squash(value: np.ndarray) -> np.ndarray:
    """Return a cheap likeness of tanh."""
    return value / np.sqrt(1 + value * value)
