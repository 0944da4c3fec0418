"""The public stages: the core's, with the voice detector found for them."""

import warnings
from typing import NamedTuple

import numpy as np

from .core import extractor, tracker
from .core.arrays.geometry import MicrophoneArray
from .core.detection.ear import Detector
from .core.features.features import Features
from .core.localization.localizer import Localization, Localizer
from .core.readings import Source
from .core.settings.config import Config
from .core.settings.features import FeatureConfig
from .core.settings.tracking import TrackingConfig
from .core.tracks import Tracks
from .models.detector import load_detector
from .models.runtime import ModelMissing


def find_detector(config: Config) -> tuple[Detector | None, str]:
    """Return the voice detector if the parameters want one; and what to say if it is missing."""
    if not (config.tracking.speech_only or config.features.detect_speech):
        return None, ""
    try:
        return load_detector(config.features.detector_model), ""
    except ModelMissing as error:
        return None, f"no voice detector, so any sound is tracked: {error}"


class FeatureExtractor(extractor.FeatureExtractor):
    """Section 2 of the paper.

    With `speech_only`, the voice detector fills `Frames.speech`. `detector_missing` says that it
    should, but cannot be had.
    """

    def __init__(
        self,
        array: MicrophoneArray,
        sample_rate: int,
        config: FeatureConfig | None = None,
        *,
        speech_only: bool = True,
    ) -> None:
        wanted = TrackingConfig(speech_only=speech_only)
        detector, notice = find_detector(
            Config(features=config or FeatureConfig(), tracking=wanted)
        )
        super().__init__(array, sample_rate, config, detector=detector)
        self.detector_missing = bool(notice)


class Tracker(tracker.Tracker):
    """Section 4 of the paper, and which sources speak, for frames `period` seconds apart.

    `config` is a whole Config, or only its `tracking`. Ids count from `first_id`. `sectors` may be
    set to those of another Config between steps.
    """

    def __init__(
        self, period: float, config: Config | TrackingConfig | None = None, first_id: int = 1
    ) -> None:
        if not isinstance(config, Config):
            config = Config(tracking=config or TrackingConfig())
        super().__init__(period, config, first_id, find_detector(config)[0])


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
        if notice := find_detector(config)[1]:
            warnings.warn(notice, stacklevel=2)
        speech_only = config.tracking.speech_only
        self.extractor = first = FeatureExtractor(
            array, sample_rate, config.features, speech_only=speech_only
        )
        self.localizer = Localizer(array, first.frequencies, config.localization)
        self.tracker = Tracker(first.period, config, first_id)

    def step(
        self,
        samples: np.ndarray,
        yaw: Source | None = None,
        *,
        orientation: Source | None = None,
        position: Source | None = None,
        robot_speaking: Source | None = None,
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

    def follow(self, features: Features) -> Result:
        """Take one chunk's features, from `extractor`."""
        localization = self.localizer.step(features)
        return Result(localization, self.tracker.step(localization))
