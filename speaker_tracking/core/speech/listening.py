"""The voice detector on each source's own signal."""

import numpy as np

from ..arrays.geometry import MicrophoneArray
from ..detection.ear import WINDOW, Detector, Ear
from ..features.subarray import split
from ..settings.speech import SpeechConfig
from .beams import HOP, LOOK_BACK, Beams


class _Listener:
    def __init__(self, source: int, detector: Detector) -> None:
        self.source, self.ear = source, Ear(detector)
        self.tail, self.next_window = np.zeros((1, HOP), np.float32), 0


class Listening:
    """Keeps a detector's state for the source in each slot."""

    def __init__(self, array: MicrophoneArray, detector: Detector, config: SpeechConfig) -> None:
        self._beams = Beams(array, split(array.microphones)[0].tolist(), config)
        self._detector = detector
        self._listeners: dict[int, _Listener] = {}

    def step(
        self, samples: np.ndarray, rows: np.ndarray, rivals: np.ndarray, windows: np.ndarray
    ) -> np.ndarray:
        """Return the probability of speech for rows of SOURCE.

        `samples` (microphones, samples) are whole windows of one block. Each row is judged against
        its row of `rivals`, by one of the `windows`, which count from the first of the `samples`.
        """
        windows = windows + self._beams.windows
        self._beams.hear(samples)
        detected = np.zeros(len(rows))
        for source, slot in sorted(
            set(zip(rows["source"].tolist(), rows["slot"].tolist(), strict=True))
        ):
            if slot not in self._listeners or self._listeners[slot].source != source:
                self._listeners[slot] = _Listener(source, self._detector)
            own = np.flatnonzero(rows["source"] == source)
            detected[own] = self._listen(
                self._listeners[slot], rows.take(own), rivals.take(own), windows[own]
            )
        return detected

    def _listen(
        self, listener: _Listener, rows: np.ndarray, rivals: np.ndarray, windows: np.ndarray
    ) -> np.ndarray:
        heard = np.unique(windows[:, None] - np.arange(LOOK_BACK + 1))
        heard, listener.next_window = heard[heard >= listener.next_window], windows[-1] + 1
        aimed = windows.searchsorted(heard)
        ages = self._beams.windows - 1 - heard
        frames = self._beams.listen(ages, rows.take(aimed), rivals.take(aimed))
        tails = np.concatenate([listener.tail, frames[:, HOP:]])
        signal, listener.tail = frames[:, :HOP] + tails[:-1], tails[-1:]
        return listener.ear.step(signal.reshape(-1, WINDOW))[heard.searchsorted(windows)]
