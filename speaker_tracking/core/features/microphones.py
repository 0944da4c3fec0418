"""Find the microphones that are dead or merely copy another."""

import numpy as np

DEAD_RATIO = 10 ** (-25 / 10)
REVIVED_RATIO = 10 ** (-15 / 10)
COPY_COHERENCE = 1 - 1e-6
TWIN_COHERENCE = 1 - 1e-10
# One frame in this many is used: its neighbours add little.
STEP = 8


class MicrophoneMonitor:
    """Judges each channel, by the `frames` that it has heard since the last time.

    `usable` marks the channels that carry a signal of their own. `twins` marks those that equal
    another; they stay usable, since a simulated speaker without noise does that too.
    """

    def __init__(self, channels: int, collinear: bool) -> None:
        self._collinear = collinear
        self._heard: list[np.ndarray] = []
        self.frames = 0
        self.dead = np.zeros(channels, bool)
        self.copy_of = np.full(channels, -1)
        self.twins = np.zeros(channels, bool)
        self.usable = np.ones(channels, bool)

    def hear(self, spectra: np.ndarray) -> None:
        """Take audible spectra (channels, frames, bins)."""
        self._heard.append(spectra[:, -self.frames % STEP :: STEP])
        self.frames += spectra.shape[1]

    def judge(self) -> None:
        """Renew the verdicts."""
        flat = np.concatenate(self._heard, axis=1, dtype=complex).reshape(len(self.dead), -1)
        products, self._heard, self.frames = flat @ flat.conj().T, [], 0
        power = products.diagonal().real
        alike = np.abs(products.real) >= COPY_COHERENCE * np.sqrt(power * power[:, None])
        if power.min() > REVIVED_RATIO * power.max() and np.count_nonzero(alike) == len(power):
            # All is well, as it nearly always is.
            self.dead[:], self.copy_of[:], self.twins[:], self.usable[:] = False, -1, False, True
            return
        # The second loudest, so that one crackling channel does not make the rest look dead.
        loudest, runner_up = np.sort(power)[[-1, -2]]
        alone = len(power) == 2 or runner_up < 1e-9 * loudest
        ratio = np.where(self.dead, REVIVED_RATIO, DEAD_RATIO)
        self.dead = power <= ratio * (loudest if alone else runner_up)
        size, limit = np.abs(products.real), np.sqrt(np.outer(power, power))
        self.twins = (size > TWIN_COHERENCE * limit).sum(axis=1) > 1
        # A speaker straight ahead makes some pairs alike, but all only along a line.
        live = (~self.dead).nonzero()[0]
        self.copy_of[:] = -1
        if len(live) > 2 and not self._collinear and alike[live][:, live].all():
            self.copy_of[live[1:]] = live[0]
        self.usable = ~self.dead & (self.copy_of < 0)
