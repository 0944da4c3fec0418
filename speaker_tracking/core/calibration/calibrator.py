"""Audio in, a mended array out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays.geometry import MeasuredResponses, MicrophoneArray
from ..errors import InputError
from ..extractor import FeatureExtractor
from ..settings.features import FeatureConfig
from ..stream.fit import GOOD_FIT, MIN_BINS, MIN_WEIGHT, FitMeter, Window, Windows
from .arrivals import measure_arrivals
from .refinement import Acoustics, refine
from .walk import match_order, trace_walk

WINDOW = 0.256
MAX_WINDOWS = 1200


class Calibration(NamedTuple):
    """The mended `array`, and how it was found.

    `order` gives the guess's microphone on each channel; if `ambiguous`, the way of the walk
    decided it. `azimuths` (windows,) and the mean `elevation` are the talker's, in radians. The
    fits are about 1 at best, and NaN for an array too wide to judge.
    """

    array: MicrophoneArray
    order: np.ndarray
    ambiguous: bool
    azimuths: np.ndarray
    elevation: float
    fit_before: float
    fit_after: float


class Calibrator:
    """Listens to one stream of audio, whose array is about `guess`."""

    def __init__(self, guess: MicrophoneArray, sample_rate: int) -> None:
        if isinstance(guess.model, MeasuredResponses):
            raise InputError("this array has measured responses: give positions or a sphere")
        if guess.facing is not None and not guess.is_line:
            raise InputError(
                "a walk round an upright plane cannot tell its rows apart: lay the array flat, "
                "and describe it so, while you calibrate"
            )
        self._guess, every_pair = guess, FeatureConfig(subarrays=False)
        self._extractor = FeatureExtractor(guess, sample_rate, every_pair)
        self._frequencies = self._extractor.frequencies
        self._summer = Windows(len(self._frequencies), np.arange(len(guess.pairs)), WINDOW)
        self._windows: list[Window] = []
        self._faulty = np.zeros(len(guess.microphones))

    @property
    def has_enough(self) -> bool:
        """Whether more audio would be ignored."""
        return len(self._windows) >= MAX_WINDOWS

    def step(self, samples: np.ndarray) -> None:
        """Take the next chunk (samples, channels)."""
        for window in self._summer.step(self._extractor.step(samples)):
            monitor = self._extractor.monitor
            self._faulty += np.where(monitor.twins | ~monitor.usable, 1, -1)
            if window.weights.sum() >= MIN_WEIGHT and not self.has_enough:
                self._windows.append(window)

    def result(self, elevation: float | None = None) -> Calibration:
        """Return the calibration, or refuse the recording; `elevation` is the talker's."""
        guess, faulty = self._guess, np.flatnonzero(self._faulty > 0)
        if len(faulty):
            raise InputError(
                f"{', '.join(guess.names[index] for index in faulty)}: dead, or a copy of another "
                "channel. Mend that first, or pick the others with --channels"
            )
        times, polarities = measure_arrivals(self._windows, guess, self._frequencies)
        weights = np.sum([window.weights for window in self._windows], axis=0)
        acoustics = Acoustics(guess, self._frequencies, weights)
        layout = acoustics.layout(guess)
        walk = trace_walk(times, layout)
        order, azimuths, doubt, ambiguous = match_order(walk, layout)
        ordered = replace(guess.subset(order.tolist()), polarities=polarities)
        array, elevation = refine(ordered, acoustics, walk.times, azimuths, doubt, elevation)
        before, after = self._fit(guess), self._fit(array)
        if after < GOOD_FIT:
            raise InputError(
                f"no array near the guess fits this recording, the best to {after:.0%}: check the "
                "guess and the channels, and record one person in a quiet room"
            )
        azimuths = azimuths + (guess.facing or 0.0)
        return Calibration(array, order, ambiguous, azimuths, elevation, before, after)

    def _fit(self, array: MicrophoneArray) -> float:
        """Return the mean fit of each window's worst microphone."""
        meter, usable = FitMeter(array, self._frequencies), np.ones(len(array.microphones), bool)
        if meter.bins < MIN_BINS:
            return np.nan
        parts = (
            Window(phases[meter.columns, : meter.bins], weights[: meter.bins])
            for phases, weights in self._windows
        )
        fits = [judged[0].min() for part in parts if (judged := meter.judge(part, usable))]
        return float(np.mean(fits)) if fits else np.nan
