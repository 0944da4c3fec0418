"""Give an id to each source that has spoken, and take it back."""

import numpy as np

# The times are when the source last existed, last spoke, and was last heard as it spoke.
NAME = np.dtype([("source", "i8"), ("id", "i8"), ("seen", "f8"), ("spoke", "f8"), ("heard", "f8")])


def name(
    rows: np.ndarray,
    times: np.ndarray,
    signs: np.ndarray,
    limits: tuple[float, float, int],
    names: np.ndarray,
    next_id: int,
) -> int:
    """Fill the `id` of rows of SOURCE, and hold their `active`; return the next id.

    `signs` (rows, 2) say whether the source is heard, and whether it is proven to be a voice.
    `limits` are the hold, the lifetime and the most tracks. `names` has a NAME for each slot.
    """
    hold, lifetime, most = limits
    first = 0
    while first < len(rows):
        time, end = times[rows[first]["frame"]], first
        while end < len(rows) and rows[end]["frame"] == rows[first]["frame"]:
            row, own = rows[end], names[rows[end]["slot"]]
            if row["active"]:
                own["spoke"] = time
                own["heard"] = time if signs[end, 0] else own["heard"]
            banned = row["ignored"] and row["sounding"] > 0.5
            if own["source"] != row["source"] or time - own["spoke"] > lifetime or banned:
                own["source"], own["id"] = row["source"], 0
            own["seen"], end = time, end + 1
        for index in range(first, end):
            row, own = rows[index], names[rows[index]["slot"]]
            if row["active"] and signs[index, 1] and not own["id"] and make_room(names, time, most):
                own["id"], next_id = next_id, next_id + 1
        for row in rows[first:end]:
            own = names[row["slot"]]
            row["id"] = own["id"]
            row["active"] = own["id"] > 0 and (row["active"] or time - own["heard"] < hold)
        first = end
    return next_id


def make_room(names: np.ndarray, time: float, most: int) -> bool:
    """Whether there is room for a track, once the longest silent one has given way if need be."""
    count, oldest = 0, -1
    for slot, other in enumerate(names):
        if other["id"] and other["seen"] == time:
            count += 1
            if other["spoke"] < (names[oldest]["spoke"] if oldest >= 0 else time):
                oldest = slot
    if count >= most and oldest >= 0:
        names[oldest]["id"] = 0
    return count < most or oldest >= 0
