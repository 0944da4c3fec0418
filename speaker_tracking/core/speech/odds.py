"""Sum the detector's findings into each source's log odds of being a voice."""

import numpy as np


def accumulate(
    gains: np.ndarray,
    owners: np.ndarray,
    limits: tuple[float, float, float],
    shared: bool,
    out: np.ndarray,
) -> None:
    """Fill the odds `out` (1 + windows, slots) after its first row, by `gains` (windows, slots).

    `owners` are the sources that those odds are of. `limits` are what a window keeps of a verdict,
    and its least and greatest value. `shared` says that one finding has served for all sources.
    """
    kept, least, most = limits
    for window, found in enumerate(gains):
        before, explained = out[window + 1], False
        for slot, gain in enumerate(found):
            before[slot] = out[window, slot] * (owners[window, slot] == owners[window + 1, slot])
            explained = explained or (shared and gain > 0 and before[slot] >= 0)
        for slot, gain in enumerate(found):
            # Shared speech is not that of a source found to be a noise, if it can be another's.
            gain *= not (explained and before[slot] < 0)
            # A verdict fades until it is only just proven.
            settled = min(max(before[slot], -1.0), 1.0)
            faded = settled + kept * (before[slot] - settled)
            out[window + 1, slot] = min(max(faded + gain, least), most)
