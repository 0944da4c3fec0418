"""Mix the channels so that the noise is the same from every direction."""

import numpy as np

from ..compilation.switch import compiled
from ..power import TINY
from .state import LOADING, MIN_KEPT, Whitening


def no_whitening(bins: int, usable: np.ndarray) -> Whitening:
    """Return matrices that only silence the channels that are not `usable`."""
    whitening = _blank(bins, len(usable))
    whitening.whitener[:] = whitening.colourer[:] = np.diag(usable)
    return whitening


def _blank(bins: int, channels: int) -> Whitening:
    whitener, colourer = np.zeros((2, bins, channels, channels), complex)
    pairs = channels * (channels - 1) // 2
    return Whitening(whitener, colourer, np.zeros((bins, pairs), np.complex64))


def factorize(covariance: np.ndarray, usable: np.ndarray, out: Whitening) -> None:
    """Fill `out` from the noise's covariance (bins, channels, channels) in `usable` channels."""
    covariance = covariance * np.outer(usable, usable)
    level = np.einsum("fii->f", covariance).real[:, None, None] + TINY
    covariance = covariance * (usable.sum() / level) + LOADING * np.eye(len(usable))
    first, second = np.triu_indices(len(usable), 1)
    power = np.einsum("fii->fi", covariance).real
    out.coherence[:] = covariance[:, second, first] / np.sqrt(power[:, first] * power[:, second])
    root = np.linalg.cholesky(covariance)
    whitener = np.linalg.inv(root) * usable
    # Keep the noise's total power, so that the floor stays valid across the change.
    kept = 1 - LOADING * (np.abs(whitener) ** 2).sum(axis=(1, 2)) / usable.sum()
    out.whitener[:] = whitener / np.sqrt(np.maximum(kept, MIN_KEPT))[:, None, None]
    out.colourer[:] = root * usable


def discount(
    values: np.ndarray,
    bins: np.ndarray,
    snr: np.ndarray,
    coherence: np.ndarray,
    rejection: float,
    weights: np.ndarray,
) -> None:
    """Lower the `weights` of rows of features that point at a directional noise, or are all 0."""
    agreement = (values * coherence[bins].conj()).real.sum(axis=1, dtype=float)
    size = np.abs(values).sum(axis=1)
    likeness = np.maximum(agreement, 0) / (size + 1e-9)
    weights *= (size > 0) * (1 - rejection * likeness**4 / snr)


def whitening_for(covariance: np.ndarray, usable: np.ndarray) -> Whitening:
    """Return the whitening of a noise with this covariance (bins, channels, channels)."""
    whitening = _blank(len(covariance), len(usable))
    if usable.any():
        run = factorize
        if compiled("features"):
            from .whitening_kernel import factorize as run
        run(covariance, usable, whitening)
    return whitening
