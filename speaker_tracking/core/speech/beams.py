"""What one direction sounds like: a beam that nulls the lasting noises, and a mask."""

import math
from functools import lru_cache
from itertools import groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays.angles import GRID_STEP, unit_vectors
from ..arrays.geometry import MicrophoneArray
from ..arrays.propagation import direct_path
from ..detection.ear import WINDOW
from ..settings.units import SAMPLE_RATE

HOP = 128
HOPS = WINDOW // HOP
# The covariance is renewed every BLOCK windows, and remembers MEMORY seconds.
BLOCK, MEMORY = 16, 2.0
# Against the array's errors: no null is deeper than 20 dB, and no mask than 30 dB.
LOADING, LEAST_GAIN = 0.01, 0.03
TAPER = np.sin(np.pi * np.arange(2 * HOP) / (2 * HOP))
FREQUENCIES = np.fft.rfftfreq(2 * HOP, 1 / SAMPLE_RATE)


class Beams:
    """Hears an array's `channels`, and keeps the last two blocks of their sound.

    A beam rises by `tilt` dB an octave. `windows` counts those that it has heard.
    """

    def __init__(self, array: MicrophoneArray, channels: list[int], tilt: float) -> None:
        self._colour = (FREQUENCIES > 0) * 10 ** (tilt / 20 * np.log2(1 + FREQUENCIES / 500))
        self._array, self._channels = array, channels
        self._samples = np.zeros((len(channels), 2 * BLOCK * WINDOW + HOP), np.float32)
        self._covariance = np.zeros((len(FREQUENCIES), len(channels), len(channels)), complex)
        self._whitener: np.ndarray | None = None
        self.windows = 0

    def hear(self, samples: np.ndarray) -> None:
        """Take whole windows (samples, microphones) of one block."""
        if self.windows and not self.windows % BLOCK:
            self._learn()
        self._samples = np.hstack([self._samples[:, len(samples) :], samples.T[self._channels]])
        self.windows += len(samples) // WINDOW

    def listen(self, ages: np.ndarray, aims: np.ndarray, rivals: np.ndarray) -> np.ndarray:
        """Return half-overlapping frames (windows x HOPS, 2 HOP) of some sources' sound.

        A window's age is 0 for the newest. For each, `aims` has the row of SOURCE to be heard, and
        `rivals` that of the source to be shut out, which may be the same.
        """
        hops = (HOPS * (2 * BLOCK - 1 - ages)[:, None] + np.arange(HOPS)).ravel()
        spectra = self._whitening() @ self._spectra(hops, TAPER)
        beams, powers = self._steer(spectra, aims)
        if not np.array_equal(aims["source"], rivals["source"]):
            # A bin goes to the direction that it fits better.
            odds = np.square(np.square(np.minimum(self._steer(spectra, rivals)[1] / powers, 1e3)))
            odds *= (aims["source"] != rivals["source"]).repeat(HOPS)
            beams *= np.maximum(1 / (1 + odds), LEAST_GAIN)
        beams *= self._colour[:, None]
        return np.fft.irfft(beams.T) * TAPER

    def _steer(self, spectra: np.ndarray, aims: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the MVDR beam of whitened spectra, and its power among them; both (bins, hops)."""
        angles = np.rint(np.array([aims["azimuth"], aims["elevation"] / 2]) / GRID_STEP)
        beams, gains, start = np.empty_like(spectra[:, 0]), np.empty(spectra[:, 0].shape), 0
        for cell, run in groupby(zip(*angles.tolist(), strict=True)):
            part = slice(start, start := start + HOPS * len(list(run)))
            steering = self._whitening() @ _response(self._array, *cell)[:, self._channels, None]
            beams[:, part] = (steering.conj().swapaxes(1, 2) @ spectra[..., part])[:, 0]
            gains[:, part] = _power(steering)
        return beams / gains, (beams.real**2 + beams.imag**2) / gains + 1e-60

    def _spectra(self, hops: np.ndarray, taper: np.ndarray) -> np.ndarray:
        """Return (bins, channels, hops)."""
        frames = sliding_window_view(self._samples, 2 * HOP, axis=1)[:, HOP * hops]
        return np.ascontiguousarray(np.fft.rfft(frames * taper).transpose(2, 0, 1))

    def _learn(self) -> None:
        """Every bin counts alike, so what lasts is nulled rather than what is loud."""
        spectra = self._spectra(
            np.arange(BLOCK * HOPS, 2 * BLOCK * HOPS, 3), TAPER.astype(np.float32)
        )
        self._covariance *= math.exp(-BLOCK * WINDOW / SAMPLE_RATE / MEMORY)
        self._covariance += (
            spectra / (_power(spectra)[:, None] + 1e-30)
        ) @ spectra.conj().swapaxes(1, 2)
        self._whitener = None

    def _whitening(self) -> np.ndarray:
        if self._whitener is None:
            powers = np.einsum("fcc->fc", self._covariance).real
            scaled = self._covariance / (powers.mean(axis=1)[:, None, None] + 1e-30)
            root = np.linalg.cholesky(scaled + LOADING * np.eye(len(self._channels)))
            # The best beam would otherwise be a dead microphone alone.
            alive = powers.sum(axis=0) >= LOADING * powers.sum(axis=0).max()
            self._whitener = np.linalg.inv(root) * alive
        return self._whitener


@lru_cache(maxsize=1024)
def _response(array: MicrophoneArray, around: float, up: float) -> np.ndarray:
    """Return (bins, microphones) for a cell of a grid that is half as fine in elevation."""
    direction = unit_vectors(np.array([around * GRID_STEP]), 2 * up * GRID_STEP)
    return direct_path(array, FREQUENCIES, direction)[:, 0].astype(np.complex64)


def _power(spectra: np.ndarray) -> np.ndarray:
    """Sum over the channels, which are the second axis."""
    return (spectra.real**2 + spectra.imag**2).sum(axis=1) + 1e-60
