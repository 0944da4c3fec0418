"""`whitening.factorize` and `discount`, without a call to LAPACK for each small matrix."""

import math

import numpy as np

from ..compilation.compiler import helper, kernel
from ..power import TINY
from .state import LOADING, MIN_KEPT, Whitening


@helper
def cholesky(matrix: np.ndarray, inverse: np.ndarray) -> None:
    """Replace a lower half by its factor, and write the factor's inverse."""
    for i in range(len(matrix)):
        for j in range(i + 1):
            rest = matrix[i, j]
            for k in range(j):
                rest -= matrix[i, k] * matrix[j, k].conjugate()
            matrix[i, j] = math.sqrt(rest.real) if i == j else rest * inverse[j, j].real
        inverse[i, i] = 1 / matrix[i, i].real
        for j in range(i):
            rest = 0j
            for k in range(j, i):
                rest -= matrix[i, k] * inverse[k, j]
            inverse[i, j] = rest * inverse[i, i].real


@kernel
def factorize(covariance: np.ndarray, usable: np.ndarray, out: Whitening) -> None:
    channels, count = len(usable), usable.sum()
    for f in range(len(covariance)):
        root, whitener = out.colourer[f], out.whitener[f]
        level = TINY
        for i in range(channels):
            level += usable[i] * covariance[f, i, i].real
        for i in range(channels):
            for j in range(i + 1):
                root[i, j] = covariance[f, i, j] * (usable[i] * usable[j] * count / level)
            root[i, i] += LOADING
        pair = 0
        for i in range(channels):
            for j in range(i + 1, channels):
                powers = root[i, i].real * root[j, j].real
                out.coherence[f, pair] = root[j, i] * (1 / math.sqrt(powers))
                pair += 1
        cholesky(root, whitener)
        kept = 1.0
        for i in range(channels):
            root[i, i] *= usable[i]
            whitener[i, i] *= usable[i]
            for j in range(i + 1):
                kept -= LOADING / count * (whitener[i, j].real ** 2 + whitener[i, j].imag ** 2)
        gain = 1 / math.sqrt(max(kept, MIN_KEPT))
        for i in range(channels):
            for j in range(i + 1):
                whitener[i, j] *= gain


@kernel
def discount(
    values: np.ndarray,
    bins: np.ndarray,
    snr: np.ndarray,
    coherence: np.ndarray,
    rejection: float,
    weights: np.ndarray,
) -> None:
    for row in range(len(values)):
        agreement, size = 0.0, 0.0
        for pair in range(values.shape[1]):
            value, noise = values[row, pair], coherence[bins[row], pair]
            agreement += value.real * noise.real + value.imag * noise.imag
            size += math.sqrt(value.real**2 + value.imag**2)
        likeness = max(agreement, 0.0) / (size + 1e-9)
        weights[row] *= (size > 0) * (1 - rejection * likeness**4 / snr[row])
