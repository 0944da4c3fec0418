"""What the array's model predicts of a source, before any of its sound is heard."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays.angles import angles_of, unit_vectors
from ..arrays.geometry import MicrophoneArray, distances_between
from ..arrays.propagation import direct_path
from ..settings.units import SPEED_OF_SOUND
from .matrices import outer

# Beyond this, the cost grows far faster than the gain.
MOST_MICROPHONES = 8
GRID = np.radians(2)
REMEMBERED = 64
# How far the delay between two microphones may be from the model's, as a share of the longest.
DELAY_ERROR = 0.1
# Powers relative to the direct path's.
ECHO, MISMATCH, SENSOR_NOISE = 0.1, 0.02, 0.1


class Aim(NamedTuple):
    """A direction (3,) in the array's frame, and the direct path's response (microphones, bins)."""

    direction: np.ndarray
    response: np.ndarray


def spread_out(array: MicrophoneArray, usable: np.ndarray) -> tuple[int, ...]:
    """Return the usable channels; of too many, those that lie furthest apart."""
    distances = distances_between(array.microphones)
    chosen = [int(usable.argmax())]
    while len(chosen) < min(usable.sum(), MOST_MICROPHONES):
        chosen.append(int((usable * distances[chosen].min(axis=0)).argmax()))
    return tuple(sorted(chosen))


class Steering:
    """The model of an array's `channels`, at `frequencies` in Hz."""

    def __init__(
        self, array: MicrophoneArray, channels: tuple[int, ...], frequencies: np.ndarray
    ) -> None:
        self.channels = channels
        self._array, self._frequencies = array, frequencies
        distances = distances_between(array.microphones[list(channels)])[..., None]
        phases = 2 * np.pi * frequencies * distances / SPEED_OF_SOUND
        diffuse = np.sinc(phases / np.pi)
        self._trust = np.exp(-((DELAY_ERROR * phases) ** 2) / 2).astype(np.float32)
        white = np.eye(len(channels))[..., None]
        self.noise_prior = (diffuse + SENSOR_NOISE * white).astype(np.complex64)
        self._blur = (ECHO * diffuse + MISMATCH * white).astype(np.float32)
        self._response = lru_cache(REMEMBERED)(self._model)

    def aim(self, direction: np.ndarray) -> Aim:
        """Return the aim at a unit vector."""
        azimuth, elevation = (round(angle / GRID) * GRID for angle in angles_of(direction))
        return Aim(direction, self._response(azimuth, elevation))

    def voice_prior(self, aim: Aim) -> np.ndarray:
        """Return the covariance of a voice: its direct path, echoes and the model's errors."""
        return self._trust * outer(aim.response) + self._blur

    def _model(self, azimuth: float, elevation: float) -> np.ndarray:
        """Return the response at a mean power of 1, in phase with the first channel."""
        direction = unit_vectors(np.array([azimuth]), elevation)
        response = direct_path(self._array, self._frequencies, direction)[:, 0, self.channels].T
        size = np.sqrt(np.mean(np.abs(response) ** 2, axis=0)) + 1e-30
        turned = response * np.exp(-1j * np.angle(response[0])) / size
        return np.ascontiguousarray(turned, np.complex64)
