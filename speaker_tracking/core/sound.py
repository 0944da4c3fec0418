"""The audio that goes with a run of frames."""

from typing import NamedTuple

import numpy as np

from .arrays.geometry import MicrophoneArray


class Sound(NamedTuple):
    """`samples` (frames x hop, microphones) are float32 at 16 kHz: each frame's newer half.

    A microphone that does not work is all zeros.
    """

    array: MicrophoneArray
    samples: np.ndarray
