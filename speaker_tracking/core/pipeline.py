"""The stages in a row."""

from typing import NamedTuple

import numpy as np

from .arrays.geometry import MicrophoneArray
from .detection.ear import Detector
from .features.extractor import Features
from .localization.localizer import Localization, Localizer
from .settings.config import Config
from .tracker import Tracker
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
        detector: Detector | None,
    ) -> None:
        self.localizer = Localizer(array, frequencies, config.localization)
        self.tracker = Tracker(period, config, first_id, detector)

    def follow(self, features: Features) -> Result:
        """Take one chunk's features."""
        localization = self.localizer.step(features)
        return Result(localization, self.tracker.step(localization))
