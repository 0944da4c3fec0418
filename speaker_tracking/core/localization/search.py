"""Keep the mixture in step with an array that turns, and with the microphones that work."""

import numpy as np

from ..arrays.angles import DIRECTIONS, GRID_STEP, rotations
from ..arrays.geometry import MicrophoneArray
from ..arrays.grid import Grid, penalties_for, prior_for
from ..features.features import Features
from .mixture import State


class Search:
    """`prior` (cells,) is the grid's, for the microphones that work now.

    A situation is a pose in steps of the grid, and a bit for each microphone that works.
    """

    def __init__(self, array: MicrophoneArray, grid: Grid) -> None:
        self._array, self._grid = array, grid
        self._bits = 1 << np.arange(len(array.microphones))
        self._per_radian = np.array([not grid.level, not grid.level, 1])[:, None] / GRID_STEP
        self._pose, self._live = [0, 0, 0], self._bits.sum()
        self.prior = prior_for(grid, array, np.arange(len(array.microphones)))

    def situations(self, features: Features) -> np.ndarray:
        """Return each frame's situation (4, frames)."""
        frames, live = features.frames, features.live
        situations = np.empty((4, len(frames)), int)
        situations[:3] = np.rint(self._per_radian * [frames.roll, frames.pitch, frames.yaw])
        situations[3] = self._bits.sum() if live is None else live @ self._bits
        return situations

    def enter(self, situation: list[int], state: State, habit: np.ndarray) -> None:
        """Change the state, and the weights' long average `habit`, to suit a situation."""
        *pose, live = situation
        if pose != self._pose:
            self._turn(pose, state, habit)
        if live != self._live:
            self._restrict(live, state)

    def _turn(self, pose: list[int], state: State, habit: np.ndarray) -> None:
        """The grid turns with the array, so the weights move the other way to stay in the room."""
        before, after = rotations(*np.transpose([self._pose, pose]) * GRID_STEP)
        source = _nearest(self._grid, after.T @ before)
        moved, habit[:] = state.weights[source], habit[source]
        state.weights[:], self._pose = moved / moved.sum(), pose
        state.penalties[:] = penalties_for(self._grid, self._array, after)

    def _restrict(self, live: int, state: State) -> None:
        """Search only where the microphones whose bits are set can tell directions apart."""
        indices = np.flatnonzero(live & self._bits)
        prior, self._live = prior_for(self._grid, self._array, indices), live
        if not np.array_equal(prior, self.prior):
            state.prior[:] = self.prior = prior


def _nearest(grid: Grid, rotation: np.ndarray) -> np.ndarray:
    """Return the cell (cells,) that lies nearest to each, once that is turned."""
    places = grid.directions * grid.stretch[:, None]
    turned, found = places @ rotation, []
    # The nearest is no farther than where a cell came from, so only like heights are tried.
    reach = np.linalg.norm(turned - places, axis=1).max() + 1e-9
    for part in np.array_split(turned, len(places) // DIRECTIONS + 1):
        low, high = part[:, 2].min() - reach, part[:, 2].max() + reach
        near = np.flatnonzero((low <= places[:, 2]) & (places[:, 2] <= high))
        found.append(near[(part @ places[near].T - grid.stretch[near] ** 2 / 2).argmax(axis=1)])
    return np.concatenate(found)
