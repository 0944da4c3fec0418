"""Which directions the user has ruled out."""

import numpy as np

from .settings.sectors import SectorConfig


def ruled_out(config: SectorConfig, azimuths: np.ndarray) -> np.ndarray:
    """Return whether each of `azimuths`, in radians in the sectors' own frame, is ignored."""

    def within(name: str) -> np.ndarray:
        starts, widths = np.reshape(config.spans(name), (-1, 2)).T
        return ((np.degrees(azimuths)[..., None] - starts) % 360 <= widths).any(axis=-1)

    return within("ignore") | (~within("only") if config.spans("only") else False)
