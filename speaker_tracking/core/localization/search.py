"""Keep the mixture in step with an array that turns, and with the microphones that work."""

import numpy as np

from ..arrays.angles import GRID_STEP, rotations
from ..arrays.geometry import MicrophoneArray
from ..arrays.grid import Grid, penalties_for, prior_for
from ..timeline import Frames
from .cgmm import State

# A frame with fewer rows than this may lack a microphone by chance.
TELLING_ROWS = 8


class Search:
    """`prior` (cells,) is the grid's, for the microphones that work now.

    A situation is a pose in steps of the grid, and a bit for each microphone that works.
    """

    def __init__(self, array: MicrophoneArray, grid: Grid) -> None:
        self._array, self._grid = array, grid
        self._pair_bits = (1 << array.pairs).sum(axis=1).astype(np.uint16)
        self._per_radian = np.array([not grid.level, not grid.level, 1])[:, None] / GRID_STEP
        self._pose, self._live = [0, 0, 0], 2 ** len(array.microphones) - 1
        self.prior = prior_for(grid, array, np.arange(len(array.microphones)))

    def situations(self, frames: Frames, values: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """Return (4, frames), given the features' values and the row where each frame starts."""
        situations = np.empty((4, len(frames)), int)
        situations[:3] = np.rint(self._per_radian * [frames.roll, frames.pitch, frames.yaw])
        # The microphones with features in the last frame that had several.
        bits = np.zeros(values.size + 1, np.uint16)
        np.multiply(values != 0, self._pair_bits, out=bits[:-1].reshape(values.shape))
        heard = np.bitwise_or.reduceat(bits, starts * values.shape[1])[:-1]
        telling = (starts[1:] - starts[:-1] >= TELLING_ROWS) & (heard > 0)
        situations[3] = np.concatenate([[self._live], heard[telling]])[telling.cumsum()]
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
        places = self._grid.directions * self._grid.stretch[:, None]
        nearness = places @ (after.T @ before) @ places.T - self._grid.stretch**2 / 2
        source = nearness.argmax(axis=1)
        moved, habit[:] = state.weights[source], habit[source]
        state.weights[:], self._pose = moved / moved.sum(), pose
        state.penalties[:] = penalties_for(self._grid, self._array, after)

    def _restrict(self, live: int, state: State) -> None:
        """Search only where the microphones whose bits are set can tell directions apart."""
        indices = np.flatnonzero((live >> np.arange(len(self._array.microphones))) % 2)
        prior, self._live = prior_for(self._grid, self._array, indices), live
        if not np.array_equal(prior, self.prior):
            state.prior[:] = self.prior = prior
