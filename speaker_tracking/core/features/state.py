"""What the numpy functions and their kernels share."""

from typing import NamedTuple

import numpy as np

LOADING = 0.03
MIN_KEPT = 1e-3
ROUNDING = 1e-8
# Lighter bins are a fifth of the work from here on, and hold a twentieth of the weight.
LEAST_WEIGHT = 0.2
NO_SIGNAL = 1e-30
# The kernels' loops vectorize over this many bins, with the real and imaginary parts apart.
BATCH = 64
REAL, IMAG = 0, 1


class Whitening(NamedTuple):
    """Lower triangular matrices (bins, channels, channels) that whiten, and that undo it.

    `coherence` (bins, pairs) is the noise's own, in the order of the features.
    """

    whitener: np.ndarray
    colourer: np.ndarray
    coherence: np.ndarray


class NoiseSettings(NamedTuple):
    """`FeatureConfig` as rates per frame."""

    fast_rate: float
    slow_rate: float
    recent_rate: float
    covariance_rate: float
    warm_up: int
    speech_ratio: float
    noise_ratio: float
    peak_ratio: float
    onset_ratio: float
    min_speech_share: float


class NoiseState(NamedTuple):
    """Whitened power per bin, and the noise covariance (bins, channels, channels)."""

    frames: np.ndarray
    fast: np.ndarray
    slow: np.ndarray
    recent: np.ndarray
    previous: np.ndarray
    floor: np.ndarray
    peak: np.ndarray
    block_floor: np.ndarray
    block_peak: np.ndarray
    covariance: np.ndarray


class Classified(NamedTuple):
    """Whitened spectra (channels, frames, bins); the rest is (frames, bins).

    `power` is the slow average. `snr` is the frame's own power over the floor, before or after
    whitening, whichever is less. `weight` is above zero in the speech bins that count.
    """

    spectra: np.ndarray
    power: np.ndarray
    snr: np.ndarray
    speech: np.ndarray
    noise: np.ndarray
    weight: np.ndarray


class CtfSettings(NamedTuple):
    """`FeatureConfig` as rates per frame; a `spectral_rate` of 0 uses the STFT itself."""

    spectral_rate: float
    forgetting: float
    regularization: float
    consistency: float
    whitened: bool


class CtfState(NamedTuple):
    """`history` (Q x channels, 2, width) holds the stacked signals, newest frame last.

    `covariance` (entries, 2, width) is the lower half of theirs, row by row. The width is the
    bins', rounded up to whole batches. The two spectra are complex, (Q x channels, bins).
    """

    history: np.ndarray
    cross_spectra: np.ndarray
    noise_spectra: np.ndarray
    covariance: np.ndarray
