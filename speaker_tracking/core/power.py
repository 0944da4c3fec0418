"""The power in spectra."""

import numpy as np

# Stands for no power at all, where one is divided by.
TINY = 1e-100


def total_power(spectra: np.ndarray) -> np.ndarray:
    """Return the power (frames, bins) of spectra (channels, frames, bins)."""
    parts = np.ascontiguousarray(spectra).view(float)
    squares = np.einsum("itf,itf->tf", parts, parts)
    return squares[:, ::2] + squares[:, 1::2]
