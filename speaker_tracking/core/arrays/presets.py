"""The arrays that are known by name. docs/arrays.md says which numbers are assumed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from .boards import BOARDS
from .geometry import MicrophoneArray, Sphere

CORNERS = ("rear left", "rear right", "front left", "front right")

_NAO_V5 = MicrophoneArray(
    np.array(
        [
            [-0.0215, 0.0558, 0.0774],
            [-0.0215, -0.0558, 0.0774],
            [0.0206, 0.0309, 0.0986],
            [0.0206, -0.0309, 0.0986],
        ]
    ),
    CORNERS,
    Sphere(
        radius=0.0658,
        centre=(0.007, 0.0, 0.0462),
        normals=(
            (-0.440, 0.806, 0.396),
            (-0.497, -0.768, 0.404),
            (0.207, 0.479, 0.853),
            (0.172, -0.487, 0.856),
        ),
    ),
)
_NAO_V4 = MicrophoneArray(
    np.array(
        [
            [-0.0195, 0.0606, 0.0331],
            [-0.0195, -0.0606, 0.0331],
            [0.0489, 0.0, 0.076],
            [-0.046, 0.0, 0.0814],
        ]
    ),
    ("left", "right", "front", "rear"),
    Sphere(0.062, (0.0, 0.0, 0.039)),
)
_PEPPER = MicrophoneArray(
    np.array(
        [
            [-0.0267, 0.0343, 0.2066],
            [-0.0267, -0.0343, 0.2066],
            [0.0313, 0.0343, 0.2066],
            [0.0313, -0.0343, 0.2066],
        ]
    ),
    CORNERS,
)
_LOCATA = MicrophoneArray(
    np.array(
        [
            [0.023, 0.031, 0.042],
            [-0.027, 0.036, 0.038],
            [-0.030, -0.034, 0.037],
            [0.025, -0.035, 0.039],
        ]
    ),
    ("front left", "rear left", "rear right", "front right"),
)

_KNOWN = {
    "nao_v4": ("NAO V4", _NAO_V4),
    "nao_v5": ("NAO V5", _NAO_V5),
    "nao_v6": ("NAO V6", _NAO_V5),
    "pepper": ("Pepper", _PEPPER),
    "locata": ("LOCATA's robot head, the paper's four microphones", _LOCATA),
} | BOARDS
PRESETS = {name: array for name, (_, array) in _KNOWN.items()}
DESCRIPTIONS = {name: description for name, (description, _) in _KNOWN.items()}
# AudioBuffer's channel_map for each robot; where several share one, the first is assumed.
CHANNEL_MAPS = {
    "nao_v4": (0, 2, 1, 4),
    "nao_v5": (3, 5, 0, 2),
    "nao_v6": (3, 5, 0, 2),
    "pepper": (3, 5, 0, 2),
    "locata": (0, 3, 5, 2),
}


def match_channel_map(
    channel_map: Sequence[int], array: MicrophoneArray | None
) -> tuple[MicrophoneArray, list[int]]:
    """Return the array for a `channel_map`, and the channel of each of its microphones.

    The whole map decides: the constants 0 and 2 are side microphones on a V4 but front ones on
    a V5. The user's own array takes the channels as they come, and so does a robot's preset that
    disagrees with the map, with a notice.
    """
    labels = [int(label) for label in channel_map]
    names = [name for name in CHANNEL_MAPS if array is None or array is PRESETS[name]]
    for name in sorted(names, key=lambda name: list(CHANNEL_MAPS[name]) != labels):
        if sorted(CHANNEL_MAPS[name]) == sorted(labels):
            return PRESETS[name], [labels.index(label) for label in CHANNEL_MAPS[name]]
    if array is None:
        raise InputError(f"channel_map {labels} is of no known robot: set array to an array file")
    if names:
        notice = (
            f"channel_map {labels} is not that of {names[0]}, {list(CHANNEL_MAPS[names[0]])}: "
            f"the channels are taken as {', '.join(array.names)}"
        )
        array = replace(array, notice=notice)
    return array, list(range(len(labels)))
