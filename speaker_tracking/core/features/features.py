"""What the first stage gives."""

from dataclasses import dataclass

import numpy as np

from ..sound import Sound
from ..timeline import Frames


@dataclass(frozen=True, eq=False)
class Features:
    """One row per time-frequency bin with speech, in order of frame.

    `counts` (frames,) says how many rows each frame has. `bins` (rows,) index `frequencies`
    in Hz. `values` (rows, pairs) are normalized DP-RTFs, 0 for a pair that failed the
    consistency test or lies across two subarrays. `weights` (rows,) run from 0 to 1.
    `sound` is passed on to the stage that judges each source. `live` (frames, microphones) says
    which microphones work; without it, all do.
    """

    frames: Frames
    frequencies: np.ndarray
    counts: np.ndarray
    bins: np.ndarray
    values: np.ndarray
    weights: np.ndarray
    sound: Sound | None = None
    live: np.ndarray | None = None
