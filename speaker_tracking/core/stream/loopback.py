"""Tell by a board's loopback channels how far its channels have rotated.

ReSpeaker's Pi HATs send eight channels in turn, the microphones first. Their driver may start
anywhere in that cycle. A loopback channel is silent, or repeats the sound that is being played.
"""

import numpy as np

from ..arrays.geometry import MicrophoneArray

CYCLE = 8
# A channel with under this share of the power of the loudest microphone is none.
SILENT = 0.01
# Two channels whose difference has under this share of their power carry one signal.
SAME = 1e-4


def rotations(array: MicrophoneArray) -> list[list[int]]:
    """Return the microphones' channels after each rotation from 0 on; none for other boards."""
    channels = array.channels
    if array.source_channels != CYCLE or not max(channels) < len(channels) <= CYCLE - 2:
        return []
    return [[(channel + turn) % CYCLE for channel in channels] for turn in range(CYCLE)]


def rotation_notice(samples: np.ndarray, array: MicrophoneArray, picked: list[int]) -> str:
    """Return a warning if, in all the board's (samples, channels), the `picked` ones are amiss."""
    choices = rotations(array)
    if not choices or samples.shape[1] != CYCLE or not np.isfinite(samples).all():
        return ""
    turn = _rotation(samples.astype(float), choices)
    if turn in (None, choices.index(picked) if picked in choices else 0):
        return ""
    if not turn:
        return "the board's channels are not rotated this time: leave out channels (--channels)"
    return (
        f"the board's channels are rotated by {turn}, as its loopback channels show, so directions "
        f"are wrong: set channels (--channels {','.join(map(str, choices[turn]))}). The driver may "
        "rotate them anew at each start"
    )


def _rotation(samples: np.ndarray, choices: list[list[int]]) -> int | None:
    """Return the one choice that leaves out no microphone and takes in no loopback, if any."""
    if not len(samples):
        return None
    power = samples.var(axis=0)
    as_next = (samples - np.roll(samples, -1, axis=1)).var(axis=0) < SAME * power
    copied = as_next | np.roll(as_next, 1)
    for turn, microphones in enumerate(choices):
        spare = copied | (power < SILENT * power[microphones].max())
        if np.array_equal(np.flatnonzero(~spare), sorted(microphones)):
            return turn
    return None
