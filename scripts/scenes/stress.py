"""Two people close together in reverberant rooms, heard by an array that is not as described."""

from dataclasses import replace
from itertools import product

import numpy as np

from speaker_tracking.core.arrays.geometry import MicrophoneArray
from speaker_tracking.core.arrays.presets import PRESETS
from speaker_tracking.simulation.scene import Scene, Talker

GAIN_ERROR_DB = 3.0
POSITION_ERROR = 0.003


def stress_scenes(seed: int) -> dict[str, Scene]:
    """Two standing people, 6 dB unequal, by reverberation time and separation."""
    random = np.random.default_rng(seed)
    scenes = {}
    for reverberation, apart in product((0.2, 0.4, 0.6, 0.9), (20, 45, 90)):
        azimuth, low, high = random.uniform(-180, 180), *random.uniform(0, 30, 2)
        talkers = [
            Talker(azimuth, [(1, 4), (9, 14), (17, 19.5)], elevation=low),
            Talker(azimuth + apart, [(5, 8), (11, 16)], elevation=high, gain_db=-6),
        ]
        scenes[f"apart_{apart}/t60_{reverberation}"] = Scene(
            PRESETS["locata"], talkers, 20, reverberation, seed=int(random.integers(1000))
        )
    return scenes


def render_imperfect(scene: Scene) -> np.ndarray:
    """Render with each microphone 3 mm out of place, and gains up to 3 dB off."""
    random = np.random.default_rng(scene.seed)
    shifts = random.standard_normal(scene.array.microphones.shape)
    shifts *= POSITION_ERROR / np.linalg.norm(shifts, axis=1, keepdims=True)
    audio = replace(scene, array=MicrophoneArray(scene.array.microphones + shifts)).render()
    return audio * 10 ** (random.uniform(-GAIN_ERROR_DB, GAIN_ERROR_DB, len(shifts)) / 20)
