"""Learn the robot's own voice while it is said to speak, and find it in the audio ever after."""

import math

import numpy as np

from ..arrays.geometry import distances_between
from ..power import TINY, total_power
from ..settings.units import SPEED_OF_SOUND, smoothing_rate
from .lesson import ANNOUNCED, QUIET, SPEAKING, Lesson, Signature

__all__ = ["ANNOUNCED", "QUIET", "SPEAKING", "STUCK", "OwnVoice", "Signature"]

STUCK = "the robot is said to speak without end: a new voice is not cancelled until that stops"

TICK = 0.128
LOUD_RATIO, BARE_RATIO = 6.0, 4.0
# Power along the signature over that in a mean other direction: the voice alone, and mostly.
MATCH_RATIO, MUTE_RATIO = 27.0, 2.0
MATCH_SHARE, LEAST_MATCHES = 0.25, 0.03
SIDE_LOBES = 3e-5
HOLD = 0.3
ECHO_DECAY, ECHO_MARGIN = 0.2, 3.0
ALIKE = 0.9


class Canceller:
    """Finds the bins that a voice with a known covariance, or its reverberation, dominates."""

    def __init__(self, telling: np.ndarray, period: float) -> None:
        self._telling = telling
        self._rate, self._hold = smoothing_rate(ECHO_DECAY, period), round(HOLD / period)
        self._recent = np.zeros(len(telling))
        self._since = self._hold
        self._aimed: tuple[np.ndarray | None, ...] = None, None
        self._direction = self._echo = np.zeros(0)

    def step(
        self, spectra: np.ndarray, covariance: np.ndarray, whitener: np.ndarray, floor: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the voice's bins (frames, bins), its frames, and those with its pauses too."""
        if covariance is not self._aimed[0] or whitener is not self._aimed[1]:
            self._aim(covariance, whitener)
        white = np.einsum("fij,jtf->itf", whitener, spectra, order="C")
        power = total_power(white)
        along = np.abs(np.einsum("fi,itf->tf", self._direction, white)) ** 2
        across = (power - along) / (len(spectra) - 1)

        floor = floor * (floor < 1 / TINY)  # a known voice is found from the start
        loud = (power > LOUD_RATIO * floor) & self._telling
        matches = (loud & (along > MATCH_RATIO * across)).sum(axis=1)
        heard = matches > MATCH_SHARE * loud.sum(axis=1) + LEAST_MATCHES * self._telling.sum()
        muted, speaking = np.zeros(power.shape, bool), np.zeros(len(power), bool)
        if self._since >= 3 * self._hold and not heard.any():
            self._recent[:] = 0
            return muted, heard, speaking
        direct = along > MUTE_RATIO * across
        for frame in range(len(power)):
            if self._since >= 3 * self._hold:
                self._recent[:] = 0
            self._since = 0 if heard[frame] else self._since + 1
            speaking[frame] = self._since < self._hold
            direct[frame] &= speaking[frame]
            self._recent += self._rate * (along[frame] * direct[frame] - self._recent)
            if self._since < 3 * self._hold:
                muted[frame] = across[frame] < self._echo * self._recent
        # Across the signature lies only noise, or side lobes of the voice's other bins.
        expected = BARE_RATIO * floor + SIDE_LOBES * along.sum(axis=1, keepdims=True)
        bare = (len(spectra) * across < expected) | ~self._direction.any(axis=1)
        return muted | direct | (bare & speaking[:, None]), heard, speaking

    def _aim(self, covariance: np.ndarray, whitener: np.ndarray) -> None:
        """Find the voice's direction among the whitened channels, and its share of echo."""
        self._aimed = covariance, whitener
        direction = np.einsum("fij,fj->fi", whitener, _principal(covariance))
        direction /= np.linalg.norm(direction, axis=1, keepdims=True) + TINY
        white = whitener @ covariance @ whitener.conj().transpose(0, 2, 1)
        along = np.einsum("fi,fij,fj->f", direction.conj(), white, direction).real
        across = (np.einsum("fii->f", white).real - along) / (covariance.shape[1] - 1)
        self._direction, self._echo = direction.conj(), ECHO_MARGIN * across / (along + TINY)


def _principal(covariance: np.ndarray) -> np.ndarray:
    """Return unit eigenvectors (bins, channels), by power iteration from the loudest channel."""
    loudest = np.einsum("fii->fi", covariance).real.argmax(axis=1)
    vectors = covariance[np.arange(len(covariance)), :, loudest]
    for _ in range(3):
        vectors = np.einsum("fij,fj->fi", covariance, vectors)
    return vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + TINY)


class OwnVoice:
    """`signature` is what has been learnt, or None; `lessons` counts its changes."""

    def __init__(self, microphones: np.ndarray, frequencies: np.ndarray, period: float) -> None:
        self._layout = microphones, frequencies
        aperture = distances_between(microphones).max()
        # Any sound is alike in all microphones while they are under a quarter wave apart.
        lowest = min(SPEED_OF_SOUND / aperture / 4, frequencies[len(frequencies) // 2])
        self._telling, self._period = frequencies >= lowest, period
        self._tick = math.ceil(TICK / period)
        self._frames = 0
        self.lessons = 0
        self.clear()

    @property
    def doubts(self) -> bool:
        """Whether the sign seems stuck."""
        return self._lesson is not None and self._lesson.stuck and self.signature is None

    def clear(self) -> None:
        """Forget the voice."""
        self.signature: Signature | None = None
        self._lesson: Lesson | None = None
        self._gathered: list[tuple[np.ndarray, ...]] = []
        self._known, self._learning = (Canceller(self._telling, self._period) for _ in range(2))

    def restore(self, signature: Signature) -> bool:
        """Take a signature that was learnt before, unless it is for another array or band."""
        fits = all(
            mine.shape == given.shape and np.allclose(mine, given, atol=1e-4)
            for mine, given in zip(self._layout, signature[:2], strict=True)
        )
        if fits:
            self.signature = signature
        return fits

    def step(
        self, spectra: np.ndarray, signs: np.ndarray, whitener: np.ndarray, floor: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the bins (frames, bins) to leave out, and the frames in which the robot speaks.

        `spectra` are (channels, frames, bins), and `signs` (frames,) are as given.
        """
        muted, speaking = np.zeros(spectra.shape[1:], bool), np.zeros(len(signs), bool)
        start = 0
        while start < len(signs):
            if self._lesson is None and signs[start]:
                self._lesson, self._frames = Lesson(self._telling, len(spectra)), 0
            if self._lesson is None:
                stop = start + (int((signs[start:] > 0).argmax()) or len(signs))
            else:
                stop = start + self._tick - self._frames
            part = slice(start, stop)
            if self.signature is not None:
                found = self._known.step(
                    spectra[:, part], self.signature.covariance, whitener, floor
                )
                muted[part], _, speaking[part] = found
            if self._lesson is not None:
                known = self.signature is not None
                learnt = self._learn(self._lesson, spectra[:, part], signs[part], whitener, floor)
                if not known:
                    muted[part], speaking[part] = learnt
            start = stop
        return muted, speaking

    def _learn(
        self,
        lesson: Lesson,
        spectra: np.ndarray,
        signs: np.ndarray,
        whitener: np.ndarray,
        floor: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Take frames within one tick; return what `step` would, by this lesson alone."""
        heard, speaking = np.zeros(len(signs), bool), np.full(len(signs), lesson.deaf)
        muted = np.full(spectra.shape[1:], lesson.deaf)
        if lesson.candidate is not None:
            found, heard, held = self._learning.step(spectra, lesson.candidate, whitener, floor)
            if not lesson.stuck:
                muted, speaking = found, held
        self._gathered.append(
            (spectra.swapaxes(0, 1), total_power(spectra) > LOUD_RATIO * floor, signs, heard)
        )
        self._frames += len(signs)
        if self._frames == self._tick:
            spectra, loud, signs, heard = map(np.concatenate, zip(*self._gathered, strict=True))
            lesson.step(
                spectra.swapaxes(0, 1), loud, signs[-1], heard.sum() > 1, self._tick * self._period
            )
            self._gathered, self._frames = [], 0
            if lesson.over:
                self._conclude(lesson)
        return muted, speaking

    def _conclude(self, lesson: Lesson) -> None:
        """Refine the signature by a proven lesson; one that contradicts it takes its place."""
        self._lesson, covariance = None, lesson.candidate
        if covariance is None or not lesson.proven:
            return
        if self.signature is not None:
            known = self.signature.covariance
            likeness = np.abs((_principal(known) * _principal(covariance).conj()).sum(axis=1))
            if np.median(likeness[self._telling]) > ALIKE:
                covariance = covariance + known
                covariance /= np.einsum("fii->f", covariance).real[:, None, None] + TINY
        self.signature = Signature(*self._layout, covariance)
        self.lessons += 1
