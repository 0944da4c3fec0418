"""What one of the robot's turns teaches of its voice, and whether to believe it."""

import math
from typing import NamedTuple

import numpy as np

QUIET, SPEAKING, ANNOUNCED = 0, 1, 2

MEMORY = 8.0
LEAST_SOUND = 0.06
LEAST_PURITY = 0.9
# Seconds: how long the voice may take to start, how far its end may be from the sign's, the
# silence that counts as that end, and how long an unproven voice is cancelled.
START, EDGE, PAUSE, PATIENCE = 1.0, 1.0, 0.6, 12.0


class Signature(NamedTuple):
    """The robot's voice: its `covariance` (bins, channels, channels), each of trace 1 or 0.

    It holds for `microphones` (channels, 3) in metres, at `frequencies` (bins,) in Hz.
    """

    microphones: np.ndarray
    frequencies: np.ndarray
    covariance: np.ndarray


class Lesson:
    """One unbroken sign that the robot speaks, and the moments after it.

    Its sound is the robot's if it comes from one spot, with far less reverberation than a person
    in the room has, and if it ends when the sign does. `telling` marks the bins in which the
    array is wide enough to see that.
    """

    def __init__(self, telling: np.ndarray, channels: int) -> None:
        self._telling = telling
        self._sum = np.zeros((len(telling), channels, channels), complex)
        self._sound = self._heard = self._age = self._after = 0.0
        self._unheard = math.inf
        self._announced = self._in_time = False
        self.candidate: np.ndarray | None = None

    @property
    def deaf(self) -> bool:
        """Whether it is too early to tell the robot's voice from any other."""
        early = self._age < START or self._sound < 3 * LEAST_SOUND
        return early and self.candidate is None and not self._after

    @property
    def stuck(self) -> bool:
        """Whether the voice has gone on for too long to take the sign's word for it."""
        return self._heard > PATIENCE

    @property
    def over(self) -> bool:
        """Whether the verdict is in."""
        if self._unheard > PAUSE:
            return self._after > PAUSE / 2
        return self._after > EDGE + PAUSE and (self.stuck or not self._announced)

    @property
    def proven(self) -> bool:
        """Whether the candidate came and went with the sign."""
        return self.candidate is not None and self._in_time and self._unheard > PAUSE

    def step(
        self, spectra: np.ndarray, loud: np.ndarray, sign: int, heard: bool, duration: float
    ) -> None:
        """Take `duration` seconds of spectra (channels, frames, bins), and their loud bins.

        `heard` says whether they sounded like the candidate.
        """
        self._heard += heard * duration
        self._unheard = 0.0 if heard else self._unheard + duration
        if sign == QUIET:
            self._after += duration
            return
        self._announced, self._after = sign == ANNOUNCED, 0.0
        self._in_time = self._announced or self._unheard < 2 * EDGE
        self._age += duration
        if not loud.any():
            return
        # Weighted by power, so that the robot outweighs whoever talks over it.
        chosen = (spectra * loud).transpose(2, 0, 1)
        self._sum *= math.exp(-duration / MEMORY)
        self._sum += chosen @ chosen.conj().transpose(0, 2, 1)
        self._sound += duration * loud.mean()
        if self._sound > LEAST_SOUND:
            self._judge()

    def _judge(self) -> None:
        power = np.einsum("fii->f", self._sum).real
        covariance = self._sum / np.where(power > 0, power, 1)[:, None, None]
        # For a dominant eigenvalue, the norm is a close and cheap stand-in.
        purity = np.linalg.norm(covariance[self._telling & (power > 0)], axis=(1, 2))
        if len(purity) and np.median(purity) > LEAST_PURITY:
            self.candidate = covariance
        elif self._heard < START:
            self.candidate = None
