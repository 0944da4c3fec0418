"""Say what is wrong with a stream's audio."""

from functools import lru_cache

import numpy as np

from ..arrays.geometry import MicrophoneArray
from ..errors import InputError
from ..extractor import FeatureExtractor
from ..features.features import Features
from .clock import Chunk
from .fit import FitMeter

CLIPPING_LEVEL, CLIPPED_SHARE = 0.99, 0.002
QUIET_DBFS, QUIET_TIME = -70, 3.0
MISFIT = (
    "the audio does not fit the array, so directions may be wrong: check the array and the order "
    "of the channels, or let `speaker-tracking calibrate` find the fault"
)


class Inspector:
    """Watches the audio that `extractor` takes, and the features that it gives."""

    def __init__(self, array: MicrophoneArray, extractor: FeatureExtractor) -> None:
        self._array, self._extractor = array, extractor
        self._fit = FitMeter(array, extractor.frequencies)
        self._invalid, self._quiet_for = 0, 0.0

    def step(self, chunk: Chunk, features: Features) -> dict[str, str]:
        """Return the chunk's problems by subject."""
        size = np.abs(chunk.samples)
        peak, clipping = size.max(initial=0), np.zeros(size.shape[1], bool)
        if peak >= CLIPPING_LEVEL:
            # Float audio may pass full scale unharmed.
            clipping = ((size >= CLIPPING_LEVEL) & (size <= 1)).mean(axis=0) > CLIPPED_SHARE
        self._quiet_for = self._quiet_for + chunk.duration if peak < 10 ** (QUIET_DBFS / 20) else 0
        self._fit.step(features, self._extractor.monitor.usable)
        problems = self._microphone_problems(clipping)
        if self._fit.misfits:
            problems["fit"] = MISFIT
        if chunk.notice:
            problems = {"channels": chunk.notice}  # the others would follow from it
        if self._extractor.invalid_samples > self._invalid:
            self._invalid = self._extractor.invalid_samples
            problems["samples"] = "the audio has NaN or infinite samples, which count as silence"
        return problems

    def _microphone_problems(self, clipping: np.ndarray) -> dict[str, str]:
        monitor, problems = self._extractor.monitor, {}
        live = tuple(np.flatnonzero(monitor.usable).tolist())
        going_on = "tracking goes on" if len(live) > 1 else "too few are left to track"
        copies = (monitor.copy_of >= 0) | (monitor.twins & ~monitor.dead)
        for subject, marked, mend in (
            ("dead microphone", monitor.dead, f"check the cable; {going_on}"),
            ("identical channels", copies, "the source copies a signal, which spoils directions"),
            ("clipping", clipping, "lower the input gain"),
        ):
            if marked.any():
                names = ", ".join(self._array.names[index] for index in np.flatnonzero(marked))
                problems[subject] = f"{subject} ({names}): {mend}"
        if 1 < len(live) < len(monitor.dead) and (caveat := _caveat_without(self._array, live)):
            problems["line"] = f"the working microphones leave a line: {caveat}"
        if self._quiet_for > QUIET_TIME:
            problems["level"] = f"level too low, under {QUIET_DBFS} dBFS: unmute or raise the gain"
        return problems


@lru_cache(maxsize=4)
def _caveat_without(array: MicrophoneArray, live: tuple[int, ...]) -> str:
    """Return the warning that applies only now that no more than the `live` microphones hear."""
    try:
        return "" if array.is_line else array.subset(live).caveat
    except InputError as error:
        return str(error)
