"""All that follows the localizer: sources, then which of them speak."""

import numpy as np

from .arrays.angles import DIRECTIONS
from .detection.ear import Detector
from .errors import InputError
from .localization.localizer import Localization
from .settings.config import Config
from .settings.units import SAMPLE_RATE
from .speech.judge import Judge
from .timeline import Frames
from .tracking.sources import Sources
from .tracks import ROW, Tracks

# Of more lost frames than this, only the first are gone through: by then every source sleeps.
MAX_COASTED_FRAMES = 500


class Tracker:
    """For frames `period` seconds apart. Ids count from `first_id`; `sectors` may be changed."""

    def __init__(
        self, period: float, config: Config, first_id: int = 1, detector: Detector | None = None
    ) -> None:
        if first_id < 1:
            raise InputError(f"first_id is {first_id}: ids start at 1 or above")
        self.sectors, self._period, self._next_frame = config.sectors, period, 0
        self._sources = Sources(period, config.tracking, config.distance)
        self._judge = Judge(self._sources.slots, config.tracking, config.speech, detector, first_id)

    @property
    def next_id(self) -> int:
        """The id that the next new speaker will get."""
        return self._judge.next_id

    def step(self, localization: Localization) -> Tracks:
        """Track through the frames. Any that went missing before them count as silent."""
        frames, sound = localization.frames, localization.sound
        if frames.period != self._period:
            raise InputError("the localization's frames do not fit this tracker")
        length = len(frames) * round(frames.period * SAMPLE_RATE)
        if sound and not (
            sound.samples.shape == (length, len(sound.array.microphones))
            and np.isfinite(sound.samples).all()
        ):
            raise InputError("the sound must be finite, and as long as the localization's frames")
        if (missed := min(frames.first - self._next_frame, MAX_COASTED_FRAMES)) > 0:
            lost = Frames(self._next_frame, self._period, np.zeros(missed))
            sources = self._sources.step(Localization(lost, *np.zeros((2, missed, DIRECTIONS))))
            self._judge.step(sources, lost, None, self.sectors, lost=True)
        sources = self._sources.step(localization)
        self._judge.step(sources, frames, sound, self.sectors)
        self._next_frame = frames.first + len(frames)
        order = np.lexsort((sources["id"], sources["frame"]))
        named = sources.take(order[sources["id"][order] > 0])
        return Tracks(frames, named[list(ROW.names or ())].astype(ROW), sources)
