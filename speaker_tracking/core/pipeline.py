"""The stages in a row."""

import warnings
from typing import NamedTuple

import numpy as np

from .arrays.geometry import MicrophoneArray
from .features import voice
from .features.extractor import AngleSource, FeatureExtractor, Features
from .localization.localizer import Localization, Localizer
from .settings.config import Config
from .tracking.tracker import Tracker
from .tracks import Tracks


class Result(NamedTuple):
    """What one chunk of audio gave."""

    localization: Localization
    tracks: Tracks


class BackEnd:
    """Every stage after the features, which are at `frequencies` in Hz and `period` s apart."""

    def __init__(
        self,
        array: MicrophoneArray,
        frequencies: np.ndarray,
        period: float,
        config: Config,
        first_id: int,
    ) -> None:
        self.localizer = Localizer(array, frequencies, config.localization)
        self.tracker = Tracker(period, config.tracking, first_id)

    def follow(self, features: Features) -> Result:
        """Take one chunk's features."""
        localization = self.localizer.step(features)
        return Result(localization, self.tracker.step(localization))


class Pipeline(BackEnd):
    """Tracks speakers in one audio stream, sampled at `sample_rate` Hz."""

    def __init__(
        self,
        array: MicrophoneArray,
        sample_rate: int,
        config: Config | None = None,
        first_id: int = 1,
    ) -> None:
        config = config or Config()
        self.extractor = FeatureExtractor(
            array, sample_rate, config.features, speech_only=config.tracking.speech_only
        )
        if self.extractor.detector_missing:
            warnings.warn(voice.MISSING, stacklevel=2)
        super().__init__(array, self.extractor.frequencies, self.extractor.period, config, first_id)

    def step(
        self,
        samples: np.ndarray,
        yaw: AngleSource | None = None,
        *,
        orientation: AngleSource | None = None,
        position: AngleSource | None = None,
        robot_speaking: AngleSource | None = None,
    ) -> Result:
        """Take the next chunk (samples, channels), of any length.

        `yaw` maps seconds since the first sample to the array's heading in radians. For an array
        that also tilts, give `orientation`, which maps them to (times, 3): roll, pitch and yaw.
        `position` maps them to (times, 2 or 3): the array's x, y and perhaps z in metres.
        `robot_speaking` maps them to whether the robot is said to speak.
        """
        features = self.extractor.step(
            samples, yaw, orientation=orientation, position=position, robot_speaking=robot_speaking
        )
        return self.follow(features)
