"""`ctf.estimate` on Hermitian halves, with the bins innermost so that every loop vectorizes.

A batch of matrices is an array (entries, 2, BATCH): the lower half row by row, then the real and
the imaginary part. Entries go by index, because a view of an array costs more than a short loop.
"""

import math

import numpy as np

from ..compilation.compiler import helper, kernel
from .state import BATCH, IMAG, NO_SIGNAL, REAL, Classified, CtfSettings, CtfState


@helper
def entry(row: int, column: int) -> int:
    """Return where the lower half of a matrix keeps an entry."""
    return row * (row + 1) // 2 + column


@helper
def add_product(
    target: np.ndarray,
    t: int,
    left: np.ndarray,
    a: int,
    right: np.ndarray,
    b: int,
    real_sign: float,
    imag_sign: float,
) -> None:
    """Add left[a] x right[b] to target[t], with these signs on the parts of right[b]."""
    for n in range(BATCH):
        real, imag = real_sign * right[b, REAL, n], imag_sign * right[b, IMAG, n]
        left_real, left_imag = left[a, REAL, n], left[a, IMAG, n]
        target[t, REAL, n] += left_real * real - left_imag * imag
        target[t, IMAG, n] += left_real * imag + left_imag * real


@helper
def fill_normal(
    batch: np.ndarray,
    taps: int,
    channels: int,
    loading: float,
    normal: np.ndarray,
    total: np.ndarray,
) -> None:
    """Write the normal matrices, and in `total` the sum over the channels; load both alike."""
    scale = np.full(BATCH, NO_SIGNAL)
    for a in range(taps * channels):
        for n in range(BATCH):
            scale[n] += batch[entry(a, a), REAL, n] * (1 / taps)
    for n in range(BATCH):
        scale[n] = 1 / scale[n]
    for q in range(taps):
        for r in range(q + 1):
            top, left, own = q * channels, r * channels, entry(q, r)
            for n in range(BATCH):
                total[own, REAL, n], total[own, IMAG, n] = loading * (q == r), 0.0
            for i in range(channels):
                source = entry(top + i, left + i)
                for part in range(2):
                    for n in range(BATCH):
                        total[own, part, n] += scale[n] * batch[source, part, n]
            for i in range(channels):
                for j in range(i + 1 if q == r else channels):
                    target, same = entry(top + i, left + j), 1.0 * (i == j)
                    source, sign = (target, 1.0) if q == r else (entry(top + j, left + i), -1.0)
                    for n in range(BATCH):
                        real, imag = batch[source, REAL, n], sign * batch[source, IMAG, n]
                        normal[target, REAL, n] = same * total[own, REAL, n] - scale[n] * real
                        normal[target, IMAG, n] = same * total[own, IMAG, n] + scale[n] * imag


@helper
def factorize(matrix: np.ndarray, size: int) -> None:
    """Replace Hermitian matrices by L of L L^H, with the reciprocals on its diagonal."""
    for a in range(size):
        for b in range(a + 1):
            here, pivot = entry(a, b), entry(b, b)
            for k in range(b):
                add_product(matrix, here, matrix, entry(a, k), matrix, entry(b, k), -1.0, 1.0)
            if b < a:
                for n in range(BATCH):
                    factor = matrix[pivot, REAL, n]
                    matrix[here, REAL, n] *= factor
                    matrix[here, IMAG, n] *= factor
            else:
                for n in range(BATCH):
                    matrix[here, REAL, n] = 1 / math.sqrt(matrix[here, REAL, n])


@helper
def invert_corner(
    factor: np.ndarray, size: int, channels: int, inverse: np.ndarray, corner: np.ndarray
) -> None:
    """Add the inverse's last corner to `corner`; it needs only the last corner of the factor."""
    late = size - channels
    for i in range(channels):
        row = entry(late + i, late)
        for n in range(BATCH):
            inverse[entry(i, i), REAL, n] = 1
        for j in range(i + 1):
            for k in range(j, i):
                add_product(inverse, entry(i, j), factor, row + k, inverse, entry(k, j), -1.0, -1.0)
            for part in range(2):
                for n in range(BATCH):
                    inverse[entry(i, j), part, n] *= factor[row + i, REAL, n]
    for k in range(channels):
        for i in range(k + 1):
            for j in range(i + 1):
                add_product(
                    corner, entry(i, j), inverse, entry(k, j), inverse, entry(k, i), 1.0, -1.0
                )


@helper
def colour(
    corner: np.ndarray,
    colourer: np.ndarray,
    channels: int,
    squared: bool,
    coloured: np.ndarray,
    final: np.ndarray,
) -> None:
    """Undo the whitening. `coloured` takes whole matrices, row by row."""
    for i in range(channels):
        for j in range(channels):
            for k in range(i + 1):
                source, sign = (entry(k, j), 1.0) if k >= j else (entry(j, k), -1.0)
                add_product(
                    coloured, i * channels + j, colourer, entry(i, k), corner, source, 1.0, sign
                )
    right = coloured if squared else colourer
    for i in range(channels):
        for j in range(i + 1):
            row = j * channels if squared else entry(j, 0)
            for k in range(channels if squared else j + 1):
                add_product(
                    final, entry(i, j), coloured, i * channels + k, right, row + k, 1.0, -1.0
                )


@helper
def write_features(final: np.ndarray, channels: int, consistency: float, out: np.ndarray) -> None:
    """Run the consistency test on each pair."""
    factors, pair = np.empty(BATCH), 0
    for i in range(channels):
        for j in range(i + 1, channels):
            cross, first, second = entry(j, i), entry(i, i), entry(j, j)
            for n in range(BATCH):
                size = (
                    math.sqrt(final[cross, REAL, n] ** 2 + final[cross, IMAG, n] ** 2) + NO_SIGNAL
                )
                forward = size / (final[first, REAL, n] + NO_SIGNAL)
                backward = final[second, REAL, n] / size
                lengths = (1 + forward**2) * (1 + backward**2)
                magnitude = (forward + backward) / 2
                factor = min(magnitude, 1.0) / ((1 + magnitude) * size)
                passed = (1 + forward * backward) ** 2 > consistency**2 * lengths
                factors[n] = factor if passed else 0.0
            for n in range(len(out)):
                real, imag = final[cross, REAL, n], final[cross, IMAG, n]
                out[n, pair] = complex(factors[n] * real, factors[n] * imag)
            pair += 1


@helper
def solve(
    batch: np.ndarray,
    colourers: np.ndarray,
    taps: int,
    channels: int,
    settings: CtfSettings,
    work: np.ndarray,
    out: np.ndarray,
) -> None:
    """Turn a batch of covariances into rows of features; `work` has room for what lies between."""
    size, half = taps * channels, len(colourers)
    inverse, corner, final = work[:half], work[half : 2 * half], work[2 * half : 3 * half]
    coloured, normal = work[3 * half : 5 * half], work[5 * half : 5 * half + len(batch)]
    total = work[5 * half + len(batch) :]
    for index in range(5 * half):
        for n in range(BATCH):
            work[index, REAL, n] = work[index, IMAG, n] = 0
    fill_normal(batch, taps, channels, settings.regularization, normal, total)
    factorize(normal, size)
    invert_corner(normal, size, channels, inverse, corner)
    if settings.whitened:
        factorize(total, taps)
        for i in range(channels):
            for n in range(BATCH):
                corner[entry(i, i), REAL, n] -= total[len(total) - 1, REAL, n] ** 2
    colour(corner, colourers, channels, settings.whitened, coloured, final)
    write_features(final, channels, settings.consistency, out)


@helper
def accumulate(
    frames: Classified,
    frame: int,
    kept: float,
    reference: int,
    state: CtfState,
    settings: CtfSettings,
    signal: np.ndarray,
    factors: np.ndarray,
) -> None:
    """Add one frame to the history and, in its speech bins, to the covariance.

    `signal` (size, 2, bins) and `factors` (2, bins) are scratch space.
    """
    spectra, power, _, speech, noise, _ = frames
    history, cross_spectra, noise_spectra, covariance = state
    (channels, _, bins), (size, _, width), rate = (
        spectra.shape,
        history.shape,
        settings.spectral_rate,
    )
    for a in range(size - channels):
        for part in range(2):
            for f in range(width):
                history[a, part, f] = history[a + channels, part, f]
    for i in range(channels):
        for f in range(bins):
            value, newest = spectra[i, frame, f], size - channels + i
            history[newest, REAL, f], history[newest, IMAG, f] = value.real, value.imag
    speaking = 0
    for f in range(bins):
        scale = 1 / (power[frame, f] if rate else math.sqrt(power[frame, f]))
        factors[0, f] = scale if speech[frame, f] else 0.0
        factors[1, f] = kept * settings.forgetting if speech[frame, f] else kept
        speaking += speech[frame, f]
    if not rate and kept == 1 and not speaking:
        return
    for a in range(size):
        if rate:
            for f in range(bins):
                product = complex(history[a, REAL, f], history[a, IMAG, f])
                product *= rate * spectra[reference, frame, f].conjugate()
                cross_spectra[a, f] = kept * (1 - rate) * cross_spectra[a, f] + product
                if noise[frame, f]:
                    noise_spectra[a, f] = cross_spectra[a, f]
                clean = factors[0, f] * (cross_spectra[a, f] - noise_spectra[a, f])
                signal[a, REAL, f], signal[a, IMAG, f] = clean.real, clean.imag
        else:
            for part in range(2):
                for f in range(width):
                    signal[a, part, f] = factors[0, f] * history[a, part, f]
    for a in range(size):
        for b in range(a + 1):
            index = entry(a, b)
            for part in range(2):  # a loop that writes both parts does not vectorize
                sign = 1.0 - 2 * part
                for f in range(width):
                    total = factors[1, f] * covariance[index, part, f]
                    total += signal[a, REAL, f] * signal[b, part, f]
                    total += sign * signal[a, IMAG, f] * signal[b, 1 - part, f]
                    covariance[index, part, f] = total


@kernel
def estimate(
    frames: Classified,
    kept: np.ndarray,
    colourer: np.ndarray,
    reference: int,
    state: CtfState,
    settings: CtfSettings,
    out: np.ndarray,
) -> None:
    channels, count, bins = frames.spectra.shape
    size, covariance, weight = len(state.history), state.covariance, frames.weight
    taps, half = size // channels, entry(channels, 0)
    batch, colourers = np.zeros((len(covariance), 2, BATCH)), np.zeros((half, 2, BATCH))
    work = np.zeros((5 * half + len(covariance) + entry(taps, 0), 2, BATCH))
    signal, factors = np.zeros(state.history.shape), np.zeros(state.history.shape[1:])
    done, waiting = 0, 0
    for frame in range(count):
        accumulate(frames, frame, kept[frame], reference, state, settings, signal, factors)
        for f in range(bins):
            if weight[frame, f] <= 0:
                continue
            for index in range(len(covariance)):
                batch[index, REAL, waiting] = covariance[index, REAL, f]
                batch[index, IMAG, waiting] = covariance[index, IMAG, f]
            for i in range(channels):
                for j in range(i + 1):
                    colourers[entry(i, j), REAL, waiting] = colourer[f, i, j].real
                    colourers[entry(i, j), IMAG, waiting] = colourer[f, i, j].imag
            waiting += 1
            if waiting == BATCH or done + waiting == len(out):
                solve(batch, colourers, taps, channels, settings, work, out[done : done + waiting])
                done, waiting = done + waiting, 0
