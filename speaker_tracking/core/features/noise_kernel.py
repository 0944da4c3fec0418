"""`noise.classify`, with the bins innermost and the real and imaginary parts apart."""

import numpy as np

from ..compilation.compiler import helper, kernel
from ..power import TINY
from .state import IMAG, LEAST_WEIGHT, REAL, ROUNDING, Classified, NoiseSettings, NoiseState


@helper
def halves(matrices: np.ndarray) -> np.ndarray:
    """Return the lower halves of (bins, channels, channels) as (entries, 2, bins)."""
    bins, channels, _ = matrices.shape
    parts, index = np.empty((channels * (channels + 1) // 2, 2, bins)), 0
    for i in range(channels):
        for j in range(i + 1):
            for f in range(bins):
                parts[index, REAL, f] = matrices[f, i, j].real
                parts[index, IMAG, f] = matrices[f, i, j].imag
            index += 1
    return parts


@helper
def whiten(heard: np.ndarray, whitener: np.ndarray, white: np.ndarray, powers: np.ndarray) -> None:
    """Mix `heard` (channels, 2, bins) into `white`; `powers` (2, bins) are after and before."""
    channels, _, bins = heard.shape
    for f in range(bins):
        powers[0, f] = powers[1, f] = TINY
    index = 0
    for i in range(channels):
        for f in range(bins):
            white[i, REAL, f] = white[i, IMAG, f] = 0.0
        for j in range(i + 1):
            for f in range(bins):
                real, imag = heard[j, REAL, f], heard[j, IMAG, f]
                by_real, by_imag = whitener[index, REAL, f], whitener[index, IMAG, f]
                white[i, REAL, f] += by_real * real - by_imag * imag
                white[i, IMAG, f] += by_real * imag + by_imag * real
            index += 1
        for f in range(bins):
            powers[0, f] += white[i, REAL, f] ** 2 + white[i, IMAG, f] ** 2
            powers[1, f] += heard[i, REAL, f] ** 2 + heard[i, IMAG, f] ** 2


@helper
def learn(heard: np.ndarray, factors: np.ndarray, covariance: np.ndarray) -> None:
    """Add the outer product to the halves; `factors` (2, bins) weigh it and the past."""
    index = 0
    for i in range(len(heard)):
        for j in range(i + 1):
            for f in range(heard.shape[2]):
                real, imag = factors[0, f] * heard[i, REAL, f], factors[0, f] * heard[i, IMAG, f]
                other_real, other_imag, kept = heard[j, REAL, f], heard[j, IMAG, f], factors[1, f]
                past_real, past_imag = covariance[index, REAL, f], covariance[index, IMAG, f]
                covariance[index, REAL, f] = (
                    kept * past_real + real * other_real + imag * other_imag
                )
                covariance[index, IMAG, f] = (
                    kept * past_imag + imag * other_real - real * other_imag
                )
            index += 1


@kernel
def classify(
    spectra: np.ndarray,
    audible: np.ndarray,
    muted: np.ndarray,
    whitener: np.ndarray,
    state: NoiseState,
    settings: NoiseSettings,
    out: Classified,
) -> None:
    channels, frames, bins = spectra.shape
    seen, fast, slow, recent, previous, floors, peaks, block_floor, block_peak, matrices = state
    whitened, averages, snr, speech, noise, weight = out
    mixer, covariance = halves(whitener), halves(matrices)
    heard, white = np.empty((channels, 2, bins)), np.empty((channels, 2, bins))
    powers, factors = np.empty((2, bins)), np.empty((2, bins))
    floor, needed = np.empty(bins), np.empty(bins)
    for frame in range(frames):
        if not audible[frame]:
            continue
        for i in range(channels):
            for f in range(bins):
                heard[i, REAL, f] = spectra[i, frame, f].real
                heard[i, IMAG, f] = spectra[i, frame, f].imag
        whiten(heard, mixer, white, powers)
        for i in range(channels):
            for f in range(bins):
                whitened[i, frame, f] = complex(white[i, REAL, f], white[i, IMAG, f])

        seen[0] += 1
        fast_rate = max(1 / seen[0], settings.fast_rate)
        slow_rate = max(1 / seen[0], settings.slow_rate)
        least = 0.0
        for f in range(bins):
            least = max(least, slow[f])
            if muted[frame, f]:
                powers[0, f] = min(powers[0, f], floors[f])
        for f in range(bins):
            power = powers[0, f]
            fast[f] += fast_rate * (power - fast[f])
            slow[f] += slow_rate * (power - slow[f])
            averages[frame, f] = slow[f]
        for f in range(bins):
            recent[f] += settings.recent_rate * (previous[1, f] - recent[f])
            previous[1, f], previous[0, f] = previous[0, f], powers[0, f]
        if seen[0] < settings.warm_up:
            continue

        # Short loops, because one that writes many arrays does not vectorize.
        for f in range(bins):
            block_floor[f] = min(block_floor[f], slow[f])
            block_peak[f] = max(block_peak[f], slow[f])
        for f in range(bins):
            floor[f] = min(floors[f], block_floor[f])
            peak = settings.peak_ratio * max(peaks[f], block_peak[f])
            needed[f] = max(settings.speech_ratio * floor[f], peak, ROUNDING * least)
        speech_bins = 0
        for f in range(bins):
            loud, quiet = fast[f] > needed[f], slow[f] < settings.noise_ratio * floor[f]
            speech[frame, f] = loud & ~muted[frame, f]
            noise[frame, f] = quiet & ~loud & ~muted[frame, f]
        for f in range(bins):
            onset = 1 - settings.onset_ratio * max(recent[f], floor[f]) / powers[0, f]
            weight[frame, f] = onset if speech[frame, f] & (onset > LEAST_WEIGHT) else 0.0
            speech_bins += speech[frame, f]
        for f in range(bins):
            rate, per_floor = noise[frame, f] * settings.covariance_rate, 1 / floor[f]
            snr[frame, f] = min(powers[0, f], powers[1, f]) * per_floor
            factors[0, f], factors[1, f] = rate * per_floor, 1 - rate
        learn(heard, factors, covariance)
        if speech_bins / bins < settings.min_speech_share:
            for f in range(bins):
                speech[frame, f], weight[frame, f] = False, 0.0
    index = 0
    for i in range(channels):
        for j in range(i + 1):
            for f in range(bins):
                value = complex(covariance[index, REAL, f], covariance[index, IMAG, f])
                matrices[f, j, i], matrices[f, i, j] = value.conjugate(), value
            index += 1
