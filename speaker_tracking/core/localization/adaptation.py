"""What the mixture learns slowly: the trust in each frequency, and where people usually are."""

import numpy as np

from .mixture import State

BLOCK_FRAMES = 32
MEMORY = 8.0
BANDWIDTH = 600.0
PRIOR_FEATURES = 3.0
LEAST_TRUST, MOST_TRUST = 0.15, 1.5
MAX_PHASES = 4


class Adaptation:
    """`precision` is the one that the bins start from, at `frequencies` in Hz.

    `habit` (cells,) is the weights' average over the last seconds.
    """

    def __init__(
        self, precision: float, frequencies: np.ndarray, microphones: int, cells: int
    ) -> None:
        self.habit = np.zeros(cells)
        self._precision = precision
        offsets = (frequencies[:, None] - frequencies) / BANDWIDTH
        self._pooling = np.where(np.abs(offsets) < 0.5, np.cos(np.pi * offsets) ** 2, 0)
        # A Gaussian's exponent averages a half for each phase. Those of many microphones share
        # the same echoes, and do not count in full.
        self._expected = min(microphones - 1, MAX_PHASES) / 2

    def step(self, state: State, prior: np.ndarray, period: float) -> None:
        """Renew the state after a block of frames `period` seconds apart; `prior` is the grid's."""
        kept = np.exp(-BLOCK_FRAMES * period / MEMORY)
        # The M step for each bin's variance.
        explained, misfit = state.residuals @ self._pooling
        relative = self._precision * misfit / self._expected
        trust = (explained + PRIOR_FEATURES) / (relative + PRIOR_FEATURES)
        state.precisions[:] = self._precision * trust.clip(LEAST_TRUST, MOST_TRUST)
        state.residuals[:] *= kept

        # Without this, the entropy term starves a faint talker beside loud ones.
        self.habit += (1 - kept) * (state.weights - self.habit)
        habit = self.habit * (prior > 0)
        state.prior[:] = (prior + habit / habit.sum()) / 2
