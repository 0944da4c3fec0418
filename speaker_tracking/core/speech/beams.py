"""What one direction sounds like: a beam that nulls the lasting noises, and a mask."""

from functools import lru_cache

import numpy as np

from ..arrays.angles import GRID_STEP, unit_vectors
from ..arrays.geometry import MicrophoneArray
from ..arrays.propagation import direct_path
from ..detection.ear import WINDOW
from ..features.framing import sliding_windows
from ..settings.speech import SpeechConfig
from ..settings.units import SAMPLE_RATE, decay

HOP = 128
HOPS = WINDOW // HOP
# The covariance is renewed every BLOCK windows.
BLOCK = 16
# A source is noticed late, so it is also heard for this many windows before.
LOOK_BACK = 5
TAPER = np.sin(np.pi * np.arange(2 * HOP) / (2 * HOP)).astype(np.float32)
FREQUENCIES = np.fft.rfftfreq(2 * HOP, 1 / SAMPLE_RATE)
SILENT = 1e-30


class Beams:
    """Hears an array's `channels`. `windows` counts those that it has heard."""

    def __init__(self, array: MicrophoneArray, channels: list[int], config: SpeechConfig) -> None:
        self._array, self._channels, self._config = array, channels, config
        colour = (FREQUENCIES > 0) * 10 ** (config.tilt / 20 * np.log2(1 + FREQUENCIES / 500))
        self._colour = colour.astype(np.float32)
        self._samples = np.zeros((len(channels), (BLOCK + LOOK_BACK) * WINDOW + HOP), np.float32)
        self._covariance = np.zeros((len(FREQUENCIES), len(channels), len(channels)), complex)
        self._inverse: np.ndarray | None = None
        self.windows = self._learnt = 0

    def hear(self, samples: np.ndarray) -> None:
        """Take whole windows (microphones, samples) of one block."""
        if self.windows >= self._learnt + BLOCK:
            self._learn()
        kept = self._samples.shape[1] - samples.shape[1]
        for row, channel in zip(self._samples, self._channels, strict=True):
            row[:kept] = row[samples.shape[1] :]
            row[kept:] = samples[channel]
        self.windows += samples.shape[1] // WINDOW

    def listen(self, ages: np.ndarray, aims: np.ndarray, rivals: np.ndarray) -> np.ndarray:
        """Return half-overlapping frames (windows x HOPS, 2 HOP) of some sources' sound.

        A window's age is 0 for the newest. For each, `aims` has the row of SOURCE to be heard, and
        `rivals` that of the source to be shut out, which may be the same.
        """
        spectra = self._spectra(np.arange(-HOPS, 0) - HOPS * ages[:, None])
        beams, powers = self._steer(spectra, aims)
        if (others := aims["source"] != rivals["source"]).any():
            # A bin goes to the direction that it fits better.
            ratios = np.minimum(self._steer(spectra, rivals)[1], 1e3 * powers) / powers
            odds = np.square(np.square(ratios)) * others[:, None, None]
            beams *= np.maximum(1 / (1 + odds), 10 ** (-self._config.mask_depth / 20))
        return (np.fft.irfft(beams * self._colour, norm="ortho") * TAPER).reshape(-1, 2 * HOP)

    def _steer(self, spectra: np.ndarray, aims: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the MVDR beam, and its power over the noise's; both (windows, HOPS, bins)."""
        cells = np.rint(np.array([aims["azimuth"], aims["elevation"] / 2]) / GRID_STEP).T.tolist()
        steering = np.stack([_response(self._array, *cell) for cell in cells], 1)[self._channels]
        weights = (self._precision()[:, :, None] * steering[:, None].conj()).sum(axis=0)
        gains = (weights * steering).sum(axis=0).real[:, None] + SILENT
        beams = (weights[:, :, None] * spectra).sum(axis=0) * (1 / gains)
        return beams, _power(beams) * gains + SILENT

    def _spectra(self, hops: np.ndarray) -> np.ndarray:
        """Return (channels, *hops.shape, bins); the newest hop is -1."""
        frames = sliding_windows(self._samples, 2 * HOP)[:, ::HOP][:, hops]
        # With its default scaling, numpy leaves single precision and takes five times as long.
        return np.fft.rfft(frames * TAPER, norm="ortho")

    def _learn(self) -> None:
        """Every bin counts alike, so what lasts is nulled rather than what is loud."""
        spectra = self._spectra(np.arange(-BLOCK * HOPS, 0, 3))
        spectra *= 1 / np.sqrt(_power(spectra).sum(axis=0) + SILENT)
        spectra = np.ascontiguousarray(spectra.transpose(2, 0, 1))
        self._covariance *= decay(self._config.null_memory, BLOCK * WINDOW / SAMPLE_RATE)
        self._covariance += spectra @ spectra.conj().swapaxes(1, 2)
        self._inverse, self._learnt = None, self.windows

    def _precision(self) -> np.ndarray:
        """Return the covariance's inverse as (channels, channels, bins)."""
        if self._inverse is None:
            loading = 10 ** (-self._config.null_depth / 10)
            powers = np.einsum("fcc->fc", self._covariance).real
            scaled = self._covariance * (1 / (powers.mean(axis=1)[:, None, None] + SILENT))
            inverse = np.linalg.inv(scaled + loading * np.eye(len(self._channels)))
            # The best beam would otherwise be a dead microphone alone.
            alive = powers.sum(axis=0) >= loading * powers.sum(axis=0).max()
            inverse = (inverse * np.outer(alive, alive)).transpose(1, 2, 0)
            self._inverse = np.ascontiguousarray(inverse, np.complex64)
        return self._inverse


@lru_cache(maxsize=1024)
def _response(array: MicrophoneArray, around: float, up: float) -> np.ndarray:
    """Return (microphones, bins) for a cell of a grid that is half as fine in elevation."""
    direction = unit_vectors(np.array([around * GRID_STEP]), 2 * up * GRID_STEP)
    return np.ascontiguousarray(direct_path(array, FREQUENCIES, direction)[:, 0].T, np.complex64)


def _power(spectra: np.ndarray) -> np.ndarray:
    return spectra.real**2 + spectra.imag**2
