"""A streaming STFT that can be undone: frame k is centred on sample k * hop at 16 kHz."""

import numpy as np

from ..features.framing import MAX_SAMPLE, Resampler
from ..settings.units import SAMPLE_RATE

# Hops of silence that empty the resampler and the last frame.
FLUSHING_HOPS = 3


class Transform:
    """Half-overlapping frames of `channels` at `sample_rate` Hz, under a sine window both ways."""

    def __init__(self, sample_rate: int, channels: int, hop: int) -> None:
        self._resampler = Resampler(sample_rate, channels)
        self._sample_rate, self._hop = sample_rate, hop
        self._window = np.sin(np.pi * np.arange(2 * hop) / (2 * hop))
        self._pending = np.zeros((channels, hop))
        self._next_frame = 0
        self._taken = 0.0

    @property
    def elapsed(self) -> float:
        """Seconds taken or skipped so far."""
        return self._taken / self._sample_rate

    def step(self, samples: np.ndarray) -> list[tuple[int, np.ndarray]]:
        """Take (samples, channels); return the complete frames' indices and (channels, bins)."""
        self._taken += len(samples)
        audio = np.asarray(samples, float).T
        audio = self._resampler.step(np.where(np.abs(audio) < MAX_SAMPLE, audio, 0))
        pending, frames = np.concatenate([self._pending, audio], axis=1), []
        while pending.shape[1] >= len(self._window):
            frame = pending[:, : len(self._window)] * self._window
            frames.append((self._next_frame, np.fft.rfft(frame)))
            pending, self._next_frame = pending[:, self._hop :], self._next_frame + 1
        self._pending = pending
        return frames

    def skip_to(self, seconds: float) -> list[tuple[int, np.ndarray]]:
        """Take silence up to a time. Of a long one, the frames in the middle are left out."""
        hop = self._hop * self._sample_rate / SAMPLE_RATE
        hops = int((seconds * self._sample_rate - self._taken) / hop)
        frames = []
        if hops > FLUSHING_HOPS:
            frames = self.flush()
            self._next_frame += hops - FLUSHING_HOPS
            self._taken += (hops - FLUSHING_HOPS) * hop
        return frames + self._silence(seconds * self._sample_rate - self._taken)

    def flush(self) -> list[tuple[int, np.ndarray]]:
        """Return the last frames that hold any of the audio."""
        return self._silence(FLUSHING_HOPS * self._hop * self._sample_rate / SAMPLE_RATE)

    def undo(self, spectrum: np.ndarray) -> np.ndarray:
        """Return the halves (2, hop) of a frame, to be added to its neighbours'."""
        return (np.fft.irfft(spectrum) * self._window).reshape(2, self._hop)

    def _silence(self, length: float) -> list[tuple[int, np.ndarray]]:
        return self.step(np.zeros((max(0, round(length)), len(self._pending))))
