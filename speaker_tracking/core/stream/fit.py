"""Measure how well speech fits the array's model.

Over half a second, each pair's phases are explained twice: by the one direction on the sphere that
suits all pairs best, and by whatever delay and sign suit that pair alone. Noise, echoes and other
voices lower both alike. A miswired or misplaced microphone lowers only the first.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays.angles import unit_vectors
from ..arrays.geometry import MicrophoneArray
from ..arrays.propagation import pair_phases
from ..features.features import Features
from ..features.subarray import split
from ..settings.units import SPEED_OF_SOUND

WINDOW = 0.512
CANDIDATES = 600
# Errors in a sound geometry grow with its size, so the band ends at this aperture in wavelengths.
MAX_APERTURE = 1.5
MIN_BINS = 8
# The least weight of features, and the least share of it that a delay explains, for a verdict.
MIN_WEIGHT, MIN_CLARITY = 30.0, 0.5
DELAYS = np.arange(-0.002, 0.002, 2e-5)
GOOD_FIT = 0.75
ALARM, MAX_DOUBT = 0.6, 3.0
# The longer all has been well, the more windows are passed over, up to this many in a row.
MAX_REST = 11


def spread_directions(count: int) -> np.ndarray:
    """Return unit vectors (count, 3) evenly over the sphere, on a Fibonacci spiral."""
    steps = np.arange(count)
    return unit_vectors(steps * np.pi * (3 - np.sqrt(5)), np.arcsin(1 - (2 * steps + 1) / count))


class Window(NamedTuple):
    """Features at magnitude 1 summed (pairs, bins) by their weights, and those weights (bins,)."""

    phases: np.ndarray
    weights: np.ndarray


class Windows:
    """Sums the lowest `bins` of the features' columns `pairs` over `duration` s at a time.

    While `resting` is above 0, it counts down the windows that are passed over.
    """

    def __init__(self, bins: int, pairs: np.ndarray, duration: float) -> None:
        self._bins, self._pairs, self._duration = bins, pairs, duration
        self._parts: list[tuple[np.ndarray, ...]] = []
        self._frames = self.resting = 0

    def step(self, features: Features) -> Iterator[Window]:
        """Yield the windows that these features complete."""
        length, counts, row = round(self._duration / features.frames.period), features.counts, 0
        while len(counts):
            taken, counts = counts[: length - self._frames], counts[length - self._frames :]
            rows = slice(row, row := row + int(taken.sum()))
            if not self.resting:
                self._parts.append(
                    (features.bins[rows], features.values[rows], features.weights[rows])
                )
            self._frames = (self._frames + len(taken)) % length
            if not self._frames and self.resting:
                self.resting -= 1
            elif not self._frames:
                yield self._summed()

    def _summed(self) -> Window:
        bins, values, weights = (np.concatenate(part) for part in zip(*self._parts, strict=True))
        self._parts = []
        rows = np.flatnonzero(bins < self._bins)
        bins, values, weights = bins[rows], values[rows][:, self._pairs], weights[rows]
        values *= weights[:, None] / (np.abs(values) + 1e-20)
        cells = (bins[:, None] + self._bins * np.arange(len(self._pairs))).ravel()
        real, imaginary = (
            np.bincount(cells, part.ravel(), self._bins * len(self._pairs))
            for part in (values.real, values.imag)
        )
        phases = (real + 1j * imaginary).astype(np.complex64).reshape(-1, self._bins)
        return Window(phases, np.bincount(bins, weights, self._bins))


def _few_pairs(array: MicrophoneArray) -> np.ndarray:
    """Return the indices of three or four pairs for each microphone, all of which have features."""
    count = len(array.microphones)
    chosen = np.zeros((count, count), bool)
    for channels in split(array.microphones):
        for step in (1, len(channels) // 2):
            chosen[channels, np.roll(channels, step)] = True
    first, second = array.pairs.T
    return np.flatnonzero((chosen | chosen.T)[first, second])


class FitMeter:
    """Gathers `doubt` (microphones,) from windows that fit badly, and sheds it in the others."""

    def __init__(self, array: MicrophoneArray, frequencies: np.ndarray) -> None:
        count = len(array.microphones)
        frequencies = frequencies[frequencies * array.aperture <= MAX_APERTURE * SPEED_OF_SOUND]
        self.columns = _few_pairs(array)
        self._pairs = array.pairs[self.columns]
        self._members = (self._pairs[:, :, None] == np.arange(count)).any(axis=1)
        self.bins = len(frequencies)
        self._windows = Windows(self.bins, self.columns, WINDOW)
        self.doubt = np.zeros(count)
        self._sound_for = 0
        if self.bins >= MIN_BINS:
            directions = spread_directions(CANDIDATES)
            if array.normal is not None and abs(array.normal[2]) > 0.99:
                directions = directions[directions[:, 2] > 0]  # the rest are their mirror images
            phases = [one[self.columns] for one in pair_phases(array, frequencies, directions)]
            # What `Window.phases` would be at weight 1, for each direction.
            self._model = np.ascontiguousarray(np.transpose(phases)).view(np.float32)
            delayed = np.exp(2j * np.pi * np.outer(DELAYS, frequencies))
            self._delayed = delayed.astype(np.complex64).view(np.float32)

    @property
    def misfits(self) -> bool:
        """Whether the doubt in any microphone is past explaining by chance."""
        return bool(self.doubt.max() > ALARM)

    def step(self, features: Features, usable: np.ndarray) -> None:
        """Take a chunk's features, and which microphones carry a signal of their own."""
        if self.bins < MIN_BINS:
            return
        for window in self._windows.step(features):
            if judged := self.judge(window, usable):
                fits, clarity = judged
                self.doubt = (self.doubt + clarity * (GOOD_FIT - fits)).clip(0, MAX_DOUBT)
                self._sound_for = 0 if self.doubt.any() else self._sound_for + 1
                self._windows.resting = min(self._sound_for * 3 // 4, MAX_REST)

    def judge(self, window: Window, usable: np.ndarray) -> tuple[np.ndarray, float] | None:
        """Return each microphone's fit, about 1 at best, and how clearly one source stood out.

        A window without such a source gives None.
        """
        weight, live = window.weights.sum(), usable[self._pairs].all(axis=1)
        if weight < MIN_WEIGHT:
            return None
        # Complex numbers as pairs of floats: a dot product then gives Re(a conj(b)).
        phases, members = window.phases.view(np.float32) * live[:, None], self._members[live]
        free = np.abs(phases[live] @ self._delayed.T).max(axis=1) @ members
        clarity = float((free / members.sum(axis=0).clip(min=1)).max() / weight)
        if clarity < MIN_CLARITY:
            return None
        best = (self._model.reshape(len(self._model), -1) @ phases.ravel()).argmax()
        bound = (self._model[best] * phases).sum(axis=1)[live] @ members
        return np.divide(bound, free, out=np.ones(len(free)), where=free > 0).clip(0, 1), clarity
