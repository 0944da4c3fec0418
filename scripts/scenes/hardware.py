"""Arrays as they are described and as they are built, with their noise."""

from dataclasses import replace

import numpy as np
from scipy.signal import lfilter, oaconvolve

from speaker_tracking.core.arrays.angles import unit_vectors
from speaker_tracking.core.arrays.geometry import MicrophoneArray, Sphere
from speaker_tracking.core.arrays.presets import PRESETS

from .member import STEP, STEPS
from .room import Room


def draw_array(kind: str, random: np.random.Generator) -> MicrophoneArray:
    """Return a preset, or a `ring` or `triangle` of some size."""
    if kind in PRESETS:
        return PRESETS[kind]
    count, radius = 3, random.uniform(0.08, 0.15)
    if kind == "ring":
        count, radius = random.choice([4, 4, 4, 6]), 0.03 * 4 ** random.random()
    azimuths = 2 * np.pi * (np.arange(count) / count + random.random())
    return MicrophoneArray(radius * unit_vectors(azimuths, 0.0))


def as_built(array: MicrophoneArray, random: np.random.Generator) -> MicrophoneArray:
    """Up to 10 % too large or small, and each microphone out by up to 4 % of the aperture."""
    scale, error = random.uniform(0.9, 1.1), random.uniform(0, 0.04) * array.aperture
    shifts = error / np.sqrt(3) * random.standard_normal(array.microphones.shape)
    if not isinstance(array.model, Sphere):
        return MicrophoneArray(scale * array.microphones + shifts)
    sphere = array.model
    normals = np.array(sphere.normals or (array.microphones - sphere.centre) / sphere.radius)
    moved = tuple(map(tuple, normals + shifts / sphere.radius))
    return replace(array, model=Sphere(scale * sphere.radius, sphere.centre, moved))


def noise(
    room: Room, array: MicrophoneArray, robot: bool, random: np.random.Generator
) -> np.ndarray:
    """The room's murmur, the microphones' hiss and a robot's fan, relative to one voice."""
    shape = STEPS * STEP, len(array.microphones)

    def through(response: np.ndarray) -> np.ndarray:
        rumble = lfilter([1], [1, -random.uniform(0.6, 0.95)], random.standard_normal(shape[0]))
        sound = oaconvolve(rumble[:, None], response, axes=0)[: shape[0]]
        return sound / sound.std()

    murmur = sum(through(room.tail(array, random)) for _ in range(4)) / 2
    noise = 10 ** -random.uniform(0.4, 1.4) * murmur + 0.01 * random.standard_normal(shape)
    if robot:
        duct = random.standard_normal((16, shape[1])) * np.exp(-np.arange(16) / 4)[:, None]
        noise += 10 ** -random.uniform(0.2, 0.75) * through(duct)
    return noise


def through_casing(audio: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Give each microphone its own gain, and a phase error that grows with frequency."""
    channels = audio.shape[1]
    ripple = random.uniform(0, 0.07) * random.standard_normal((6, channels))
    taps = np.diff(ripple, axis=0, prepend=0, append=0)
    taps[0] += 1
    gains = 10 ** random.uniform(-0.1, 0.1, channels)
    return oaconvolve(audio, taps * gains, axes=0)[: len(audio)]
