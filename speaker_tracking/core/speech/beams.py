"""What one direction sounds like: a beam that nulls the lasting noises, and a mask."""

import math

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
# Against the array's errors: no null is deeper than 20 dB, and neither is the mask.
LOADING, LEAST_GAIN = 0.01, 0.1
TAPER = np.sin(np.pi * np.arange(2 * HOP) / (2 * HOP))
FREQUENCIES = np.fft.rfftfreq(2 * HOP, 1 / SAMPLE_RATE)


class Beams:
    """Hears an array's `channels`, and keeps the last two blocks of their sound.

    `windows` counts those that it has heard.
    """

    def __init__(self, array: MicrophoneArray, channels: list[int]) -> None:
        self._array, self._channels = array, channels
        self._samples = np.zeros((len(channels), 2 * BLOCK * WINDOW + HOP))
        self._covariance = np.zeros((len(FREQUENCIES), len(channels), len(channels)), complex)
        self._whitener: np.ndarray | None = None
        self._responses: dict[tuple[int, int], np.ndarray] = {}
        self.windows = 0

    def hear(self, samples: np.ndarray) -> None:
        """Take whole windows (samples, microphones) of one block."""
        if self.windows and not self.windows % BLOCK:
            self._learn()
        fresh = samples.T[self._channels]
        self._samples = np.hstack([self._samples[:, len(samples) :], fresh])
        self.windows += len(samples) // WINDOW

    def listen(self, ages: np.ndarray, azimuths: np.ndarray, elevations: np.ndarray) -> np.ndarray:
        """Return half-overlapping frames (windows x HOPS, 2 HOP) of the sound from directions.

        A window's age is 0 for the newest. The angles, one for each, are relative to the array.
        """
        whitener = self._whitening()
        hops = (HOPS * (2 * BLOCK - 1 - ages)[:, None] + np.arange(HOPS)).ravel()
        spectra = (whitener @ self._spectra(hops)).reshape(*whitener.shape[:2], -1, HOPS)
        steering = whitener @ np.dstack(list(map(self._response, azimuths, elevations)))
        beams = np.einsum("fcw,fcwh->fwh", steering.conj(), spectra)
        gains = _power(steering)[..., None]
        # The share of a bin's power that comes from the direction: 1 for its direct sound.
        shares = (beams.real**2 + beams.imag**2) / (gains * _power(spectra))
        beams *= np.maximum(shares, LEAST_GAIN) / gains
        beams[0] = 0
        return np.fft.irfft(beams.reshape(len(beams), -1).T) * TAPER

    def _spectra(self, hops: np.ndarray) -> np.ndarray:
        """Return (bins, channels, hops)."""
        frames = sliding_window_view(self._samples, 2 * HOP, axis=1)[:, HOP * hops]
        return np.ascontiguousarray(np.fft.rfft(frames * TAPER).transpose(2, 0, 1))

    def _learn(self) -> None:
        """Every bin counts alike, so what lasts is nulled rather than what is loud."""
        spectra = self._spectra(np.arange(BLOCK * HOPS, 2 * BLOCK * HOPS, 2))
        self._covariance *= math.exp(-BLOCK * WINDOW / SAMPLE_RATE / MEMORY)
        self._covariance += (spectra / _power(spectra)[:, None]) @ spectra.conj().swapaxes(1, 2)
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

    def _response(self, azimuth: float, elevation: float) -> np.ndarray:
        cell = round(azimuth / GRID_STEP), 2 * round(elevation / GRID_STEP / 2)
        if cell not in self._responses:
            direction = unit_vectors(np.array([cell[0] * GRID_STEP]), cell[1] * GRID_STEP)
            response = direct_path(self._array, FREQUENCIES, direction)
            self._responses[cell] = response[:, 0, self._channels].astype(np.complex64)
        return self._responses[cell]


def _power(spectra: np.ndarray) -> np.ndarray:
    """Sum over the channels, which are the second axis."""
    return (spectra.real**2 + spectra.imag**2).sum(axis=1) + 1e-60
