"""A shoebox room as an array of any model hears it: image sources, then a diffuse tail."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy.signal import oaconvolve

from speaker_tracking.core.arrays.geometry import MicrophoneArray
from speaker_tracking.core.arrays.propagation import direct_path
from speaker_tracking.core.settings.units import SAMPLE_RATE, SPEED_OF_SOUND

EARLY_TAPS, LEAD_TAPS = 1024, 48
EARLY_TIME = 0.05
BLOCK = 1024
TAIL_WAVES = 48
IMAGES = np.array([cell for cell in product(range(-2, 3), repeat=3) if np.abs(cell).sum() <= 2])


@dataclass(frozen=True, eq=False)
class Room:
    """`size` and the array's `place` are (3,) in metres, and `reverberation` is T60 in seconds.

    `echo_gain` is what a talker sends toward the walls, relative to what reaches the array.
    """

    size: np.ndarray
    place: np.ndarray
    reverberation: float
    echo_gain: float

    @property
    def _absorbing_area(self) -> float:
        """By Sabine's formula."""
        return float(0.161 * self.size.prod() / self.reverberation)

    def hear(
        self,
        array: MicrophoneArray,
        dry: np.ndarray,
        path: np.ndarray,
        turns: np.ndarray,
        random: np.random.Generator,
        places: np.ndarray | None = None,
    ) -> np.ndarray:
        """Return (samples, microphones), the direct path at unit gain.

        `path` (blocks, 3) is the talker's position, and `turns` (blocks, 3, 3) the array's
        rotation, every `BLOCK` samples. An array that walks has `places` (blocks, 3).
        """
        places = np.broadcast_to(self.place if places is None else places, path.shape)
        distance = np.linalg.norm(path - places, axis=1).mean()
        late = self.echo_gain * distance * np.sqrt(16 * np.pi / self._absorbing_area)
        wet = oaconvolve(dry[:, None], late * self.tail(array, random), axes=0)
        window, posed = np.hanning(2 * BLOCK + 1)[:-1], np.full(15, np.inf)
        for block, start in enumerate(range(0, len(dry) - 2 * BLOCK, BLOCK)):
            part = dry[start : start + 2 * BLOCK]
            if part.any():
                now = path[block + 1], places[block + 1], turns[block + 1]
                pose = np.concatenate(now, axis=None)
                if np.abs(pose - posed).max() > 0.002:
                    posed, early = pose, self._early(array, *now)
                heard = oaconvolve((part * window)[:, None], early, axes=0)
                wet[start : start + len(heard)] += heard
        return wet[: len(dry)]

    def tail(self, array: MicrophoneArray, random: np.random.Generator) -> np.ndarray:
        """Return a diffuse response (taps, microphones): what `_early` leaves of unit energy."""
        times = np.arange(round(max(self.reverberation, 0.2) * SAMPLE_RATE)) / SAMPLE_RATE
        decay = 10 ** (-3 * times / self.reverberation)
        envelope = np.minimum(times / EARLY_TIME, 1) * decay / np.linalg.norm(decay)
        waves = np.fft.rfft(random.standard_normal((TAIL_WAVES, len(times))) * envelope)
        directions = random.standard_normal((TAIL_WAVES, 3))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        responses = direct_path(array, np.fft.rfftfreq(len(times), 1 / SAMPLE_RATE), directions)
        spectrum = np.einsum("wf,fwm->fm", waves, responses) / np.sqrt(TAIL_WAVES)
        return np.fft.irfft(spectrum, len(times), axis=0)

    def _early(
        self, array: MicrophoneArray, source: np.ndarray, place: np.ndarray, turn: np.ndarray
    ) -> np.ndarray:
        offsets = IMAGES * self.size + np.where(IMAGES % 2, self.size - source, source) - place
        distances, bounces = np.linalg.norm(offsets, axis=1), np.abs(IMAGES).sum(axis=1)
        surface = 2 * (self.size * np.roll(self.size, 1)).sum()
        reflection = np.exp(-self._absorbing_area / surface / 2)
        gains = (
            np.where(bounces, self.echo_gain * reflection**bounces, 1) * distances.min() / distances
        )
        delays = (distances - distances.min()) / SPEED_OF_SOUND
        frequencies = np.fft.rfftfreq(EARLY_TAPS, 1 / SAMPLE_RATE)
        shifts = np.exp(-2j * np.pi * np.outer(frequencies, delays + LEAD_TAPS / SAMPLE_RATE))
        responses = direct_path(array, frequencies, offsets / distances[:, None] @ turn)
        spectrum = np.einsum("fw,fwm->fm", shifts * gains * (delays < EARLY_TIME), responses)
        return np.fft.irfft(spectrum, axis=0)
