"""Stage 3: observations in, sources out."""

import numpy as np

from ..compilation.switch import compiled
from ..localization.localizer import Localization
from ..settings.distance import DistanceConfig
from ..settings.tracking import TrackingConfig
from ..tracks import SOURCE
from .following import follow
from .observing import observe
from .state import SLOT, State, settings_for

# Beyond `max_tracks`, for the sources that are not voices.
SPARE_SLOTS = 8


class Sources:
    """Follows whatever makes a sound, in frames `period` seconds apart."""

    def __init__(self, period: float, config: TrackingConfig, distance: DistanceConfig) -> None:
        self.slots = config.max_tracks + SPARE_SLOTS
        self._settings = settings_for(config, distance, period)
        self._state = State(
            slots=np.zeros(self.slots, SLOT),
            unexplained=np.zeros((max(2, round(config.birth_window / period)), 4)),
            clutter_level=np.zeros(1),
            births=np.zeros(1, np.int64),
        )
        self._position = np.zeros((0, 3))

    def step(self, localization: Localization) -> np.ndarray:
        """Return a row of SOURCE for each source in each frame, with nothing said of speech."""
        heard = observe(localization, self._settings.use_evidence)
        if len(position := localization.frames.position):
            before = self._position if len(self._position) else position[:1]
            heard.steps[:], self._position = np.diff(position, 1, 0, before)[:, :2], position[-1:]
        out = np.zeros(len(heard.times) * self.slots, SOURCE)
        run = follow
        if compiled("tracking"):
            from .following_kernel import follow as run
        return out[: run(heard, self._state, self._settings, out)]
