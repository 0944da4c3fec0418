"""One drawn scene with its truth, and the steps in which its time is counted."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from speaker_tracking.core.arrays.geometry import MicrophoneArray
from speaker_tracking.core.settings.units import SAMPLE_RATE

DURATION = 24
STEP = 320
STEPS = DURATION * SAMPLE_RATE // STEP
TIMES = np.arange(STEPS) * STEP / SAMPLE_RATE

# Takes a length in seconds, and returns about that much of one person's speech at 16 kHz.
Voice = Callable[[float, np.random.Generator], np.ndarray]


@dataclass(frozen=True, eq=False)
class Member:
    """`array` is what the user is told. The rest but `audio` has a row every `STEP` samples.

    `orientation` (steps, 3) is roll, pitch and yaw. `directions` (talkers, steps, 3) are in the
    fixed frame, and `active` (talkers, steps) is taken from the dry voices' energy.
    `distances` (talkers, steps) are in metres. `odometry` (steps, 2) is where a robot that walks
    believes itself to be, and is empty for one that stands.
    """

    name: str
    array: MicrophoneArray
    audio: np.ndarray
    orientation: np.ndarray
    directions: np.ndarray
    active: np.ndarray
    distances: np.ndarray
    odometry: np.ndarray
