"""The second node: features in, CGMM weights and their peaks out."""

from typing import Any

from speaker_tracking_msgs.msg import Features, Localization

from ...core.localization.localizer import Localizer
from .. import conversions, topics
from ..stage import StageNode


class LocalizationNode(StageNode):
    """Takes the array and the band from the features, so it needs no geometry of its own."""

    def __init__(self) -> None:
        super().__init__("localization", ())
        self._localizer: Localizer | None = None
        self._publisher = self.create_publisher(Localization, topics.LOCALIZATION, topics.DEPTH)
        self.listen(Features, topics.FEATURES, self._on_features)

    def _on_features(self, message: Any) -> None:
        features, array = conversions.read_features(message)
        if self.starts_stream(message.frames, array, message.frequencies):
            self._localizer = None
        if self._localizer is None:
            self._localizer = Localizer(array, features.frequencies, self.config.localization)
        localization = self._localizer.step(features)
        peaks = self._localizer.peaks(localization)
        self._publisher.publish(conversions.localization_message(message, localization, peaks))


NODE = LocalizationNode
