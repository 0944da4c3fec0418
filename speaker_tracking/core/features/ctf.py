"""Recursive least squares for the convolutive transfer functions (CTFs), eqs. 1 to 4.

The recursion is kept in information form: it updates the normal equations and solves them,
which cannot diverge in a direction that the audio does not excite. docs/method.md derives it.
"""

import math
from functools import cache

import numpy as np

from ..compilation.switch import compiled
from ..settings.features import FeatureConfig
from ..settings.units import smoothing_rate
from .state import BATCH, IMAG, NO_SIGNAL, REAL, Classified, CtfSettings, CtfState

TURN_MEMORY = math.radians(3)


@cache
def triangle(size: int, offset: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the lower half's indices for an offset of 0, the pairs' for an offset of 1."""
    rows, columns = np.triu_indices(size, 1) if offset else np.tril_indices(size)
    return rows, columns


def unpacked(halves: np.ndarray, size: int) -> np.ndarray:
    """Return Hermitian matrices (bins, size, size) from their halves (entries, bins)."""
    rows, columns = triangle(size, 0)
    matrices = np.empty((halves.shape[1], size, size), complex)
    matrices[:, columns, rows], matrices[:, rows, columns] = halves.T.conj(), halves.T
    return matrices


def channel_sum(covariance: np.ndarray, channels: int) -> np.ndarray:
    """Return the covariance (bins, Q, Q) between frames, summed over the channels."""
    taps = covariance.shape[-1] // channels
    return np.einsum("fqiri->fqr", covariance.reshape(-1, taps, channels, taps, channels))


def normal_matrix(covariance: np.ndarray, channels: int) -> np.ndarray:
    """Sum every pair's cross-relation (eq. 1), given the stacked signals' covariance."""
    taps = covariance.shape[-1] // channels
    blocks = covariance.reshape(-1, taps, channels, taps, channels)
    own = channel_sum(covariance, channels)[:, :, None, :, None] * np.eye(channels)[:, None, :]
    return (own - blocks.transpose(0, 1, 4, 3, 2)).reshape(covariance.shape)


def first_taps(
    covariance: np.ndarray, channels: int, regularization: float, sound_only: bool = False
) -> np.ndarray:
    """Solve eq. 2 for every reference: [j, i] over [i, i] is the DP-RTF of j relative to i.

    `sound_only` takes off the part that a direction without any sound would have too.
    """
    size = covariance.shape[-1]
    scale = np.einsum("fii->f", covariance).real * channels / size + NO_SIGNAL
    covariance, identity = covariance / scale[:, None, None], np.eye(size)
    normal = normal_matrix(covariance, channels) + regularization * identity
    solutions = np.linalg.solve(normal, identity[None, :, -channels:])[:, -channels:]
    if sound_only:
        total = channel_sum(covariance, channels) + regularization * np.eye(size // channels)
        solutions -= np.linalg.inv(total)[:, -1:, -1:].real * np.eye(channels)
    return solutions


def consistent_features(solutions: np.ndarray, consistency: float) -> np.ndarray:
    """Return normalized DP-RTFs (bins, pairs), 0 where a pair's two estimates disagree."""
    first, second = triangle(solutions.shape[-1], 1)
    cross = solutions[:, second, first]
    size = np.abs(cross) + NO_SIGNAL
    forward = size / (solutions[:, first, first].real + NO_SIGNAL)
    backward = solutions[:, second, second].real / size
    similarity = (1 + forward * backward) / np.sqrt((1 + forward**2) * (1 + backward**2))
    magnitude = (forward + backward) / 2
    return (similarity > consistency) * cross / size * np.minimum(magnitude, 1) / (1 + magnitude)


def estimate(
    frames: Classified,
    kept: np.ndarray,
    colourer: np.ndarray,
    reference: int,
    state: CtfState,
    settings: CtfSettings,
    out: np.ndarray,
) -> None:
    """Update the CTFs in speech bins; write a row of `out` for each bin with a weight."""
    cross_spectra, noise_spectra, bins = state.cross_spectra, state.noise_spectra, len(colourer)
    stored = state.history[..., :bins], state.covariance[..., :bins]
    history, covariance = (parts[:, REAL] + 1j * parts[:, IMAG] for parts in stored)
    channels, (rows, columns) = len(frames.spectra), triangle(len(history), 0)
    row = 0
    for frame, spectrum in enumerate(frames.spectra.swapaxes(0, 1)):
        history[:] = np.concatenate([history[channels:], spectrum])
        speech, power = frames.speech[frame], frames.power[frame]
        if settings.spectral_rate:
            cross_spectra *= kept[frame] * (1 - settings.spectral_rate)
            cross_spectra += settings.spectral_rate * history * spectrum[reference].conj()
            np.copyto(noise_spectra, cross_spectra, where=frames.noise[frame])
            signal = (cross_spectra - noise_spectra)[:, speech] / power[speech]
        else:
            signal = history[:, speech] / np.sqrt(power[speech])
        covariance *= kept[frame] * np.where(speech, settings.forgetting, 1)
        covariance[:, speech] += signal[rows].conj() * signal[columns]

        wanted = frames.weight[frame] > 0
        if wanted.any():
            matrices = unpacked(covariance[:, wanted], len(history))
            solutions = first_taps(matrices, channels, settings.regularization, settings.whitened)
            coloured = colourer[wanted] @ solutions
            # Squaring leaves the dominant source, which colouring could bury in noise again.
            right = coloured if settings.whitened else colourer[wanted]
            solutions = coloured @ right.conj().transpose(0, 2, 1)
            out[row : row + len(solutions)] = consistent_features(solutions, settings.consistency)
            row += len(solutions)
    for parts, values in zip(stored, (history, covariance), strict=True):
        parts[:, REAL], parts[:, IMAG] = values.real, values.imag


class CtfEstimator:
    """Turns classified spectra into DP-RTF features."""

    def __init__(self, config: FeatureConfig, bins: int, channels: int, period: float) -> None:
        memory = config.memory or period * math.ceil(config.ctf_length / math.sqrt(channels - 1))
        averaging = config.spectral_averaging
        self._settings = CtfSettings(
            spectral_rate=smoothing_rate(averaging, period) if averaging else 0.0,
            forgetting=1 - smoothing_rate(memory, period),
            regularization=config.regularization,
            consistency=config.consistency,
            whitened=config.whitening,
        )
        size, width = config.ctf_length * channels, math.ceil(bins / BATCH) * BATCH
        self._state = CtfState(
            history=np.zeros((size, 2, width)),
            cross_spectra=np.zeros((size, bins), complex),
            noise_spectra=np.zeros((size, bins), complex),
            covariance=np.zeros((size * (size + 1) // 2, 2, width)),
        )
        self._pairs = channels * (channels - 1) // 2

    def estimate(
        self, frames: Classified, turns: np.ndarray, colourer: np.ndarray, reference: int
    ) -> np.ndarray:
        """Return features (weighted bins, pairs); `turns` is the array's radians per frame."""
        out = np.zeros((np.count_nonzero(frames.weight > 0), self._pairs), np.complex64)
        kept = np.exp(-np.abs(turns) / TURN_MEMORY)
        run = estimate
        if compiled("features"):
            from .ctf_kernel import estimate as run
        run(frames, kept, colourer, reference, self._state, self._settings, out)
        return out
