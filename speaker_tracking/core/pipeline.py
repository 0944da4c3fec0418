"""The three stages in a row."""

from typing import NamedTuple

import numpy as np

from .config import Config
from .features import FeatureExtractor, YawSource
from .geometry import MicrophoneArray
from .localization import Localization, Localizer
from .tracking import Tracker, Tracks


class Result(NamedTuple):
    """What one chunk of audio gave."""

    localization: Localization
    tracks: Tracks


class Pipeline:
    """Tracks speakers in one audio stream, sampled at `sample_rate` Hz."""

    def __init__(
        self,
        array: MicrophoneArray,
        sample_rate: int,
        config: Config | None = None,
        first_id: int = 1,
    ) -> None:
        config = config or Config()
        self.extractor = FeatureExtractor(array, sample_rate, config.features)
        self.localizer = Localizer(array, self.extractor.frequencies, config.localization)
        self.tracker = Tracker(self.extractor.period, config.tracking, first_id)

    def step(self, samples: np.ndarray, yaw: YawSource | None = None) -> Result:
        """Take the next chunk (samples, channels), of any length.

        `yaw` maps seconds since the first sample to the array's heading in radians.
        """
        localization = self.localizer.step(self.extractor.step(samples, yaw))
        return Result(localization, self.tracker.step(localization))
