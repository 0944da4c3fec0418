"""Fit the microphones' places and delays to the arrival times, staying near the guess."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from ..arrays.angles import unit_vectors
from ..arrays.geometry import MicrophoneArray, Sphere
from ..arrays.propagation import direct_path
from ..settings.units import SPEED_OF_SOUND

SECTOR = np.radians(10)
USUAL_ELEVATION = np.radians(20)
# Standard deviations: of the talker's mean elevation, unknown or known, and about it of a steady
# walk and of an uneven one.
HEIGHT, KNOWN_HEIGHT, *SWAYS = np.radians([30, 2, 6, 18])
# Relative to the array's size: of a sector's arrivals, of the guess's places, and of its size.
NOISE, LEAST_DOUBT, MAX_GROWTH = 0.02, 0.03, 0.3
# A delay under these seconds, or this share of the array's size, may come from an uneven walk.
LEAST_DELAY, LEAST_RELATIVE_DELAY = 1e-5, 0.1
DELAY_COST = 5.0


class Acoustics:
    """The arrival times that a model gives, measured by `weights` over `frequencies` in Hz."""

    def __init__(
        self, array: MicrophoneArray, frequencies: np.ndarray, weights: np.ndarray
    ) -> None:
        self.angles = np.linspace(0, np.pi, 181)
        self._paths: np.ndarray | None = None
        if isinstance(array.model, Sphere):
            radius = array.model.radius
            probe = MicrophoneArray(radius * np.eye(3)[:2], model=Sphere(radius))
            responses = direct_path(probe, frequencies, unit_vectors(self.angles, 0.0))[..., 0]
            phases = np.unwrap(np.angle(responses), axis=0)
            wavenumbers = 2 * np.pi * frequencies / SPEED_OF_SOUND
            self._paths = -(weights * wavenumbers) @ phases / (weights @ wavenumbers**2) / radius

    def arrivals(self, points: np.ndarray, directions: np.ndarray) -> np.ndarray:
        """Return seconds (directions, microphones) after their mean, for places at `points`."""
        paths = -directions @ points.T
        if self._paths is not None:
            radii = np.linalg.norm(points, axis=1)
            angles = np.arccos((-paths / radii).clip(-1, 1))
            paths = radii * np.interp(angles, self.angles, self._paths)
        return (paths - paths.mean(axis=1, keepdims=True)) / SPEED_OF_SOUND

    def layout(self, array: MicrophoneArray) -> np.ndarray:
        """Return the `Walk.layout` that this array would give."""
        azimuths = np.arange(0, 2 * np.pi, SECTOR)
        times = self.arrivals(array.places, unit_vectors(azimuths, USUAL_ELEVATION))
        layout = 2 * times.T @ unit_vectors(azimuths, 0.0)[:, :2] / len(azimuths)
        if array.facing is None:
            return layout
        return layout @ [[-np.sin(array.facing)], [np.cos(array.facing)]]


class Solution(NamedTuple):
    """`places` in metres, `delays` in seconds, and the talker's mean elevation in radians."""

    places: np.ndarray
    delays: np.ndarray
    elevation: float
    cost: float


def refine(
    guess: MicrophoneArray,
    acoustics: Acoustics,
    times: np.ndarray,
    azimuths: np.ndarray,
    doubt: float,
    elevation: float | None,
) -> tuple[MicrophoneArray, float]:
    """Return the mended array, and the elevation at which the talker then is.

    `guess` is in the channels' order, and its shape is off by `doubt` of its size.
    """
    sectors = np.round(azimuths / SECTOR)
    used, counts = np.unique(sectors, return_counts=True)
    medians = np.array([np.median(times[sectors == sector], axis=0) for sector in used])
    problem = _Problem(
        guess, acoustics, medians, used * SECTOR, counts, max(doubt, LEAST_DOUBT), elevation
    )

    everyone = np.ones(len(guess.microphones), bool)
    solutions = [problem.solve(~everyone, sway) for sway in SWAYS]
    free = problem.solve(everyone, SWAYS[0])
    least = max(LEAST_DELAY, LEAST_RELATIVE_DELAY * problem.size / SPEED_OF_SOUND)
    near = np.abs(free.delays[:, None] - free.delays) < least
    on_time = near[np.lexsort((free.delays, -near.sum(axis=1)))[0]]
    if not on_time.all():
        solutions.append(problem.solve(~on_time, SWAYS[0]))
    solution = min(solutions, key=lambda one: one.cost)

    model, centre = guess.model, guess.microphones.mean(axis=0)
    if isinstance(model, Sphere):
        radius = round(float(np.linalg.norm(solution.places[0])), 4)
        model, centre = Sphere(radius, model.centre), np.array(model.centre)
    microphones, delays = (centre + solution.places).round(4) + 0.0, solution.delays.round(6) + 0.0
    return replace(guess, microphones=microphones, model=model, delays=delays), solution.elevation


class _Problem:
    """Least squares over the places, the delays, and the talker's direction in each sector."""

    def __init__(
        self,
        guess: MicrophoneArray,
        acoustics: Acoustics,
        times: np.ndarray,
        azimuths: np.ndarray,
        counts: np.ndarray,
        doubt: float,
        elevation: float | None,
    ) -> None:
        # What the elevation leaves open of the size is settled by how good the guess's shape is.
        # A line's speakers are taken as level when tracked, so they are here too.
        settled = elevation is not None or guess.is_line
        self._growth = MAX_GROWTH if settled else min(3 * doubt, MAX_GROWTH)
        self._height = (0.0, HEIGHT) if elevation is None else (elevation, KNOWN_HEIGHT)
        self._acoustics, self._times, self._doubt = acoustics, times, doubt
        self._azimuths = azimuths + (guess.facing or 0.0)
        self._places, self._on_sphere = guess.places, isinstance(guess.model, Sphere)
        _, extents, axes = np.linalg.svd(self._places)
        self.size = float(np.linalg.norm(extents) / np.sqrt(len(self._places)))
        # A line stays a line, and a flat array flat.
        rank = 1 if guess.is_line else 3 if guess.normal is None else 2
        self._axes = np.eye(3) if self._on_sphere else axes[:rank]
        self._trust = np.sqrt(counts.clip(max=5) / 5)[:, None] / (
            NOISE * self.size / SPEED_OF_SOUND
        )

    def _directions(
        self, turns: np.ndarray, elevation: float, sway: np.ndarray, scale: np.ndarray
    ) -> np.ndarray:
        """Return the talker's directions (sectors, 3).

        The sway must explain as much at any size and elevation, or the fit would favour a large
        array under a steep talker.
        """
        if len(self._axes) == 3:
            return unit_vectors(self._azimuths + turns, elevation + sway / scale)
        if len(self._axes) == 1:
            turns = 0 * turns  # they could stand in for any change of size
        shrinking = 1 - np.tan(USUAL_ELEVATION) * sway[:, None]
        return unit_vectors(self._azimuths + turns, elevation) * shrinking

    def solve(self, late: np.ndarray, unevenness: float) -> Solution:
        """Return the best fit in which only the channels marked `late` have a delay.

        Its cost is a negative log-likelihood, in which each freedom is paid for.
        """
        count, sectors = len(late), len(self._azimuths)
        # All but the azimuths and the delays are in standard deviations, and so are their priors.
        sizes = 1, 1, count * len(self._axes), sectors, sectors, late.sum()
        priors, splits = sum(sizes[:4]), np.cumsum(sizes)[:-1]

        def explained(values: np.ndarray) -> tuple[Solution, np.ndarray]:
            growth, height, shifts, sway, turns, lateness = np.split(values, splits)
            shifted = (
                self._places + self._doubt * self.size * shifts.reshape(count, -1) @ self._axes
            )
            if self._on_sphere:
                shifted *= self.size / np.linalg.norm(shifted, axis=1, keepdims=True)
            scale = np.exp(self._growth * growth)
            points, delays = shifted * scale, np.zeros(count)
            delays[late] = lateness * self.size / SPEED_OF_SOUND
            elevation = float(self._height[0] + self._height[1] * height[0])
            directions = self._directions(turns, elevation, unevenness * sway, scale)
            times = self._acoustics.arrivals(points, directions) + delays - delays.mean()
            return Solution(points, delays, elevation, 0.0), times

        def residuals(values: np.ndarray) -> np.ndarray:
            errors = (explained(values)[1] - self._times) * self._trust
            # The last term only settles what the arrivals leave open.
            return np.concatenate([errors.ravel(), values[:priors], 0.1 * values[priors:]])

        start = np.zeros(sum(sizes))
        start[1] = USUAL_ELEVATION / HEIGHT  # level is a saddle for a flat array
        result = least_squares(residuals, start, loss="soft_l1", f_scale=2, ftol=1e-5, max_nfev=100)
        freedom = sectors * np.log(unevenness / SWAYS[0]) + DELAY_COST * late.sum()
        return explained(result.x)[0]._replace(cost=result.cost + freedom)
