"""Notice channels that are further apart in time than their microphones are in space."""

from collections.abc import Sequence

import numpy as np

from ..arrays.geometry import MAX_DELAY
from ..settings.units import SPEED_OF_SOUND
from .clock import Chunk

# Seconds of audio for one attempt, which finds offsets of up to about half of that.
STRETCH = 2.048
MAX_ATTEMPTS = 30
BAND = 100.0, 4000.0
# A correlation's peak counts from this many standard deviations, and is an offset if it is this
# many times higher than any at a lag that sound could cause.
CLEAR, RIVAL = 12.0, 2.0


class OffsetMeter:
    """Listens until it has heard one sound on all the channels, which have these `names`."""

    def __init__(self, names: Sequence[str], aperture: float) -> None:
        self._names, self._slack = names, aperture / SPEED_OF_SOUND + MAX_DELAY
        self._held: list[Chunk] = []
        self._attempts = 0

    def step(self, chunk: Chunk) -> str:
        """Take the next chunk; return a warning, at most once."""
        if self._attempts < MAX_ATTEMPTS:
            self._held.append(chunk)
        return self.flush() if sum(one.duration for one in self._held) >= STRETCH else ""

    def flush(self) -> str:
        """Judge the audio that is held."""
        held, self._held = self._held, []
        if not held:
            return ""
        rate = held[0].sample_rate
        samples = np.concatenate([one.samples for one in held])[-round(STRETCH * rate) :]
        offsets = measure_offsets(np.nan_to_num(samples, posinf=0, neginf=0), rate, self._slack)
        known = np.flatnonzero(np.isfinite(offsets))
        self._attempts += 1
        if len(known) == len(offsets) or offsets[known].any():
            self._attempts = MAX_ATTEMPTS
        return self._warning(offsets, known) if offsets[known].any() else ""

    def _warning(self, offsets: np.ndarray, known: np.ndarray) -> str:
        alike = np.abs(offsets[known, None] - offsets[known]) <= self._slack
        usual = known[np.lexsort((offsets[known], -alike.sum(axis=1)))[0]]
        apart = [
            f"{name} is {1000 * abs(offset):.0f} ms {'late' if offset > 0 else 'early'}"
            for name, offset in zip(self._names, offsets - offsets[usual], strict=True)
            if abs(offset) > self._slack
        ]
        return (
            f"against the sound in {self._names[usual]}, {', '.join(apart)}, so directions are "
            "wrong. The microphones must share one clock and start at the same sample: record "
            "them with one interface. Trimming by hand is not exact enough"
        )


def measure_offsets(samples: np.ndarray, sample_rate: int, slack: float) -> np.ndarray:
    """Return the seconds (channels,) by which each is later than one of them.

    They are 0 if within `slack`, and NaN for a channel that shares no clear sound with that one.
    """
    length = 1 << (2 * len(samples) - 1).bit_length()
    # Tapered, since the edges are a click that all the channels share.
    fade = np.interp(
        np.arange(len(samples)), np.array([0, 0.05, 0.95, 1]) * len(samples), [0, 1, 1, 0]
    )
    spectra = np.fft.rfft(samples.T * fade.astype(samples.dtype), length)
    low, high = (round(edge * length / sample_rate) for edge in BAND)
    spectra = spectra[:, :high]
    spectra[:, :low] = 0
    # Neither a dead channel nor one that crackles will do as the reference.
    reference = np.argsort(np.abs(spectra).sum(axis=1))[len(spectra) // 2]
    spectra /= np.abs(spectra) + 1e-30
    size = 1 << (2 * high).bit_length()
    correlations = np.abs(np.fft.irfft(spectra * spectra[reference].conj(), size))
    lags = np.fft.fftfreq(size) * length / sample_rate
    peaks, near = correlations.max(axis=1), correlations[:, np.abs(lags) <= slack].max(axis=1)
    offsets = np.where(peaks > RIVAL * near, lags[correlations.argmax(axis=1)], 0.0)
    return np.where(peaks > CLEAR * np.sqrt((correlations**2).mean(axis=1)), offsets, np.nan)
