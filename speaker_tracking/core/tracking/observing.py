"""Turn the localizer's result into the tracker's observations, in the fixed frame."""

from functools import lru_cache

import numpy as np

from ..arrays.angles import AZIMUTHS, DIRECTIONS, rotations, unit_vectors
from ..compilation.switch import compiled
from ..errors import InputError
from ..localization.localizer import Localization, Observations
from .state import Heard

LEVEL = unit_vectors(AZIMUTHS, 0.0)


def into_room(
    angles: np.ndarray, directions: np.ndarray, blur: np.ndarray, vertical: float, out: Heard
) -> None:
    """Fill the turns, directions and metrics of `out`, whose `starts` are given.

    `angles` (3, frames) are the array's roll, pitch and yaw, and `directions` are relative to it.
    """
    out.turns[:] = turns = rotations(*angles)
    by_row = turns.repeat(np.diff(out.starts), axis=0)
    out.directions[:] = np.einsum("rij,rj->ri", by_row, directions)
    blurs = turns @ blur @ turns.transpose(0, 2, 1) + np.diag([0, 0, vertical**2])
    out.metrics[:] = np.linalg.inv(blurs)


def observe(localization: Localization, use_evidence: bool, vertical: float) -> Heard:
    """Return the observations in the fixed frame.

    Level observations know nothing of elevation, and follow the array's yaw alone.
    """
    frames, given = localization.frames, localization.observations
    observed = localization.evidence if use_evidence else localization.weights
    if observed.shape != (len(frames), DIRECTIONS):
        raise InputError("the localization's frames or grid do not fit this tracker")
    _check_weights(observed)
    angles = np.array([frames.roll, frames.pitch, frames.yaw], float)
    if given is None or not use_evidence:
        frame, cell = np.nonzero(observed)
        counts = np.bincount(frame, minlength=len(frames))
        given, angles[:2] = Observations(counts, LEVEL[cell], observed[frame, cell], np.eye(3)), 0
    else:
        _check(given, len(frames))
    heard = Heard(
        starts=np.zeros(len(frames) + 1, np.int64),
        directions=np.empty((len(given.weights), 3)),
        weights=np.array(given.weights, float),
        totals=observed.sum(axis=1, dtype=float),
        turns=np.empty((len(frames), 3, 3)),
        metrics=np.empty((len(frames), 3, 3)),
        speech=np.array(frames.speech, float) if len(frames.speech) else np.full(len(frames), -1.0),
    )
    given.counts.cumsum(out=heard.starts[1:])
    run = into_room
    if compiled("tracking"):
        from .observing_kernel import into_room as run
    directions, blur = (np.array(part, float, order="C") for part in (given.directions, given.blur))
    run(angles, directions, blur, vertical, heard)
    return heard


def silence(frames: int, judged: bool) -> Heard:
    """Return frames in which nothing was heard; `judged` says whether a voice detector runs."""
    starts, none = np.zeros(frames + 1, np.int64), np.zeros(0)
    unturned, speech = np.tile(np.eye(3), (frames, 1, 1)), np.full(frames, 0.0 if judged else -1.0)
    return Heard(starts, np.zeros((0, 3)), none, np.zeros(frames), unturned, unturned, speech)


def _check_weights(weights: np.ndarray) -> None:
    if not 0 <= weights.min(initial=0) <= weights.max(initial=0) < 1e3:
        raise InputError("the localization holds negative, huge or NaN weights")


def _check(given: Observations, frames: int) -> None:
    """Refuse what would send a compiled kernel out of bounds, or spoil the tracks for good."""
    rows = int(given.counts.sum())
    shapes = given.counts.shape, given.directions.shape, given.weights.shape, given.blur.shape
    if shapes != ((frames,), (rows, 3), (rows,), (3, 3)) or given.counts.min(initial=0) < 0:
        raise InputError("the localization's observations do not fit its frames")
    _check_weights(given.weights)
    if not (np.abs(given.directions).max(initial=0) < 1.001 and _is_blur(*given.blur.flat)):
        raise InputError("the observations need unit vectors, and a blur of 1 or more")


@lru_cache(maxsize=1)
def _is_blur(*entries: float) -> bool:
    blur = np.reshape(entries, (3, 3))
    return bool((np.abs(blur) < 1e6).all() and np.linalg.eigvalsh(blur + blur.T)[0] >= 1)
