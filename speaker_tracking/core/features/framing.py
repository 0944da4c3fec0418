"""Streaming resampling and STFT, whose output does not depend on how the input is cut."""

import math

import numpy as np

from ..compilation.switch import compiled
from ..errors import InputError
from ..settings.units import SAMPLE_RATE

MIN_RATE, MAX_RATE = 8000, 192000
MAX_SAMPLE = 1e10
ZERO_CROSSINGS = 12
KAISER_BETA = 6.0


def check_rate(sample_rate: int) -> None:
    """Refuse a sample rate that the resampler does not take."""
    if not MIN_RATE <= sample_rate <= MAX_RATE or sample_rate != int(sample_rate):
        raise InputError(
            f"the sample rate is {sample_rate} Hz: give audio at {MIN_RATE} to {MAX_RATE} Hz"
        )


def sliding_windows(signals: np.ndarray, length: int) -> np.ndarray:
    """As numpy's `sliding_window_view`, without the checks that every live chunk would pay."""
    shape = len(signals), signals.shape[1] - length + 1, length
    signals = np.ascontiguousarray(signals)
    return np.ndarray(shape, signals.dtype, signals, 0, (*signals.strides, signals.itemsize))


def resample(samples: np.ndarray, taps: np.ndarray, down: int, phase: int, out: np.ndarray) -> None:
    """Fill `out` (channels, outputs) by the filters `taps` (up, length), from `phase` on."""
    up, length = taps.shape
    windows = sliding_windows(samples, length)
    for first in range(min(up, out.shape[1])):
        start, row = divmod(phase + first * down, up)
        out[:, first::up] = np.einsum("cnt,t->cn", windows[:, start::down], taps[row])


class Resampler:
    """Polyphase resampling to 16 kHz with no shift in time; scipy's cannot be streamed.

    `with_kernel` is for the first stage, which has its kernels ready before the audio comes.
    """

    def __init__(self, sample_rate: int, channels: int, with_kernel: bool = False) -> None:
        check_rate(sample_rate)
        self._with_kernel = with_kernel
        common = math.gcd(int(sample_rate), SAMPLE_RATE)
        self._up, self._down = SAMPLE_RATE // common, int(sample_rate) // common
        cutoff = min(1.0, self._up / self._down)
        reach = math.ceil(ZERO_CROSSINGS / cutoff)
        offsets = np.arange(1 - reach, reach + 1) - np.arange(self._up)[:, None] / self._up
        taps = np.sinc(cutoff * offsets) * np.i0(KAISER_BETA * np.sqrt(1 - (offsets / reach) ** 2))
        self._taps = taps / taps.sum(axis=1, keepdims=True)
        self._pending = np.zeros((channels, reach - 1))
        self._phase = 0

    def step(self, samples: np.ndarray) -> np.ndarray:
        """Take (channels, samples) and return the same at 16 kHz, as far as it is complete."""
        if self._up == self._down:
            return samples
        pending = np.concatenate([self._pending, samples], axis=1)
        length = self._taps.shape[1]
        count = max(0, -((self._phase - (pending.shape[1] - length + 1) * self._up) // self._down))
        output = np.empty((len(pending), count))
        run = resample
        if self._with_kernel and compiled("features"):
            from .framing_kernel import resample as run
        if count:
            run(np.ascontiguousarray(pending), self._taps, self._down, self._phase, output)
        used, self._phase = divmod(self._phase + count * self._down, self._up)
        self._pending = pending[:, used:]
        return output


class Stft:
    """Hamming-windowed spectra of half-overlapping frames."""

    def __init__(self, hop: int, channels: int) -> None:
        self._hop = hop
        # numpy keeps to single precision, which is faster, only in a transform that it scales.
        self._window = (2 * hop * np.hamming(2 * hop + 1)[:-1]).astype(np.float32)
        self._pending = np.zeros((channels, 0), np.float32)

    def cut(self, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Take (channels, samples); return frames (channels, frames, samples) and `audible`.

        A frame is audible unless half of it is constant in every channel: digital silence and
        DC say nothing of the room's noise.
        """
        pending = np.concatenate([self._pending, samples], axis=1, dtype=np.float32)
        hops = pending.shape[1] // self._hop
        if hops < 2:
            self._pending = pending
            return np.zeros((len(pending), 0, 2 * self._hop)), np.zeros(0, bool)
        self._pending = pending[:, (hops - 1) * self._hop :]
        halves = pending[:, : hops * self._hop].reshape(len(pending), hops, self._hop)
        probes = halves[..., :: self._hop // 16].copy()
        varies = (np.abs(probes - probes[..., :1]) > 1e-9 * np.abs(probes)).any(axis=(0, 2))
        frames = sliding_windows(pending, 2 * self._hop)[:, :: self._hop]
        return frames, varies[:-1] & varies[1:]

    def transform(self, frames: np.ndarray) -> np.ndarray:
        """Return spectra (channels, frames, bins); a block at a time stays in the CPU's cache."""
        return np.fft.rfft(frames * self._window, norm="forward")
