"""Ask the caller's functions what the robot did in each frame, and check their answers."""

from collections.abc import Callable

import numpy as np

from .errors import InputError
from .own_voice.lesson import ANNOUNCED, QUIET, SPEAKING

# Maps seconds since the first sample (frames,) to a reading for each.
Source = Callable[[np.ndarray], np.ndarray]


def read_angles(
    yaw: Source | None, orientation: Source | None, times: np.ndarray, last: np.ndarray
) -> np.ndarray:
    """Return roll, pitch and yaw (1 + frames, 3), from the `last` on; what is not given stays."""
    if yaw is not None and orientation is not None:
        raise InputError("give yaw or orientation, not both")
    angles = last[None].repeat(len(times) + 1, axis=0)
    if yaw is not None and len(times):
        angles[1:, 2] = yaw(times)
    if orientation is not None and len(times):
        given = np.asarray(orientation(times))
        if given.shape not in ((3,), (len(times), 3)):
            raise InputError("orientation must give roll, pitch and yaw for every time")
        angles[1:] = given
    if not np.isfinite(angles).all():
        raise InputError("the yaw, pitch or roll is NaN or infinite: give finite angles")
    return angles


def read_places(source: Source | None, times: np.ndarray) -> np.ndarray:
    """Return x, y and z (frames, 3); empty where the source gives nothing."""
    given = np.asarray(source(times) if source and len(times) else (), float)
    if not given.size:
        return np.zeros(0)
    if given.shape not in ((2,), (3,), (len(times), 2), (len(times), 3)):
        raise InputError("position must give x, y and perhaps z for every time")
    places = np.zeros((len(times), 3))
    places[:, : given.shape[-1]] = given
    return places


def read_signs(source: Source | None, times: np.ndarray) -> np.ndarray:
    """Return what is said of the robot's speech (frames,)."""
    if source is None or not len(times):
        return np.full(len(times), QUIET)
    signs = np.asarray(source(times))
    known = (signs == QUIET) | (signs == SPEAKING) | (signs == ANNOUNCED)
    if signs.shape not in ((), times.shape) or not np.all(known):
        raise InputError("robot_speaking must give true or false for every time")
    return np.full(len(times), signs, int)
