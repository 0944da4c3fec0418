"""The candidate directions: every one that an array can tell from the others."""

import math
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from .angles import AZIMUTHS, DIRECTIONS, GRID_STEP, angles_of, unit_vectors
from .geometry import USUAL_ELEVATION, MeasuredResponses, MicrophoneArray

RING_STEP = math.radians(10)
IN_PLANE = math.radians(4)
# To a flat array that is smaller than its model, talkers merely seem raised. One that is larger
# hears longer delays than any direction has, so a last ring lies this far beyond the horizon.
OVERSIZE = 1.06
MAX_BLUR = 3.0
TIE_BREAK, TIE_RANGE = 0.4, math.radians(45)


class Grid(NamedTuple):
    """Unit vectors (cells, 3) in the array's frame, ring after ring of equal elevation.

    `stretch` (cells,) scales a cell's delays, and `neighbours` (2, cells) lie beside it.
    """

    directions: np.ndarray
    stretch: np.ndarray
    neighbours: np.ndarray

    @property
    def level(self) -> bool:
        """Whether this is the ring of `AZIMUTHS` alone."""
        return len(self.directions) == DIRECTIONS and not self.directions[:, 2].any()


def grid_for(array: MicrophoneArray, spatial: bool) -> Grid:
    """Return directions 5 degrees apart in rings 10 degrees apart, or else the level ring."""
    rings = [(0.0, 1.0)]
    if spatial and not array.is_line:
        rings = [(elevation, 1.0) for elevation in RING_STEP * np.arange(-9, 10)]
        rings += [(0.0, OVERSIZE)] * (array.model is None and array.normal is not None)
    parts, cells = [], 0
    for elevation, stretch in rings:
        count = max(1, round(DIRECTIONS * math.cos(elevation)))
        azimuths = AZIMUTHS[0] + GRID_STEP * DIRECTIONS / count * np.arange(count)
        ring = unit_vectors(azimuths, elevation)
        kept = _known(array, ring) if len(rings) > 1 else np.ones(count, bool)
        own = cells + np.cumsum(kept) - 1
        beside = [np.where(np.roll(kept, side), np.roll(own, side), own) for side in (1, -1)]
        parts.append((ring[kept], np.full(count, stretch)[kept], np.transpose(beside)[kept]))
        cells += kept.sum()
    directions, stretches, neighbours = map(np.concatenate, zip(*parts, strict=True))
    return Grid(directions, stretches, np.ascontiguousarray(neighbours.T, np.uint16))


def prior_for(grid: Grid, array: MicrophoneArray, live: np.ndarray) -> np.ndarray:
    """Return each cell's prior (cells,) when only the microphones with indices `live` hear.

    People are seldom overhead, where echoes seem to be. A line gives one angle, which is read
    as a level azimuth on the side that it faces.
    """
    azimuths, elevations = angles_of(grid.directions)
    prior = np.cos(elevations) ** 2 + 1e-3
    try:
        hearing = array.subset(live.tolist())
    except InputError:  # one above the other, and so of no use
        hearing = array
    if hearing.facing is not None and (hearing.is_line or grid.level):
        prior *= (elevations == 0) & (np.cos(azimuths - hearing.facing) > -1e-6)
    return (prior / prior.sum()).astype(np.float32)


def penalties_for(grid: Grid, array: MicrophoneArray, rotation: np.ndarray) -> np.ndarray:
    """Return a weak pull (cells,) toward the usual elevation, for an array turned by `rotation`.

    Near the plane of a head's microphones, directions tens of degrees apart sound almost alike,
    and a slight error in the model would pick one of the ends. A flat array has no such ties left.
    """
    elevations = angles_of(grid.directions @ rotation.T)[1]
    away = np.minimum(np.abs(elevations - USUAL_ELEVATION), TIE_RANGE)
    return (TIE_BREAK * (array.normal is None) * away).astype(np.float32)


def blur_of(array: MicrophoneArray) -> np.ndarray:
    """Return the shape (3, 3) of a direction's error: it is wide where the array is thin."""
    centred = array.microphones - array.microphones.mean(axis=0)
    (thinnest, middle, _), axes = np.linalg.eigh(centred.T @ centred)
    excess = np.clip(middle / max(thinnest, 1e-12), 1, MAX_BLUR**2) - 1
    return np.eye(3) + excess * np.outer(axes[:, 0], axes[:, 0])


def _known(array: MicrophoneArray, directions: np.ndarray) -> np.ndarray:
    """Return where the array's model holds; of two mirror images, the likelier."""
    azimuths, elevations = angles_of(directions)
    if isinstance(array.model, MeasuredResponses):
        low, high = array.model.elevations.min(), array.model.elevations.max()
        return np.abs(elevations - elevations.clip(low, high)) < RING_STEP / 2 + 1e-9
    if array.normal is None:
        return np.ones(len(directions), bool)
    if array.facing is not None:
        return np.cos(azimuths - array.facing) > -1e-6
    depths = directions @ array.normal
    mirrored = angles_of(directions - 2 * np.outer(depths, array.normal))[1]
    likelier = np.abs(elevations - USUAL_ELEVATION) <= np.abs(mirrored - USUAL_ELEVATION)
    return likelier | (np.abs(depths) < IN_PLANE)
