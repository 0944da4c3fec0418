"""Get the compiled kernels ready: soon for a recording, and without holding up live audio."""

import subprocess
import sys
import threading
from collections.abc import Collection
from importlib import import_module
from typing import Any

import numpy as np

from .arrays.angles import DIRECTIONS
from .arrays.presets import PRESETS
from .compilation import switch
from .extractor import FeatureExtractor
from .features.features import Features
from .localization.localizer import Localization, Localizer
from .settings.config import Config
from .settings.localization import LocalizationConfig
from .settings.units import SAMPLE_RATE
from .timeline import Frames
from .tracker import Tracker

STAGES = ("features", "localization", "tracking")
# Seconds of audio that numpy gets through in a fraction of the time that compiling takes.
SHORT = 20.0
COMPILER = (sys.executable, "-m", __name__)


def exercise(stages: Collection[str] = STAGES) -> None:
    """Call the stages' kernels once, which loads or compiles them."""
    array, frames, none = PRESETS["locata"], Frames(0, 0.008, np.zeros(1)), np.zeros(0)
    if "features" in stages:
        # Over half a second of sound, to be resampled, so that every kernel is called.
        extractor = FeatureExtractor(array, SAMPLE_RATE // 2)
        extractor.step(np.sin(np.arange(17000).reshape(-1, 4)))
    if "localization" in stages:
        band = np.array([1000.0])
        features = Features(frames, band, np.zeros(1, int), none, np.zeros((0, 6)), none)
        Localizer(array, band, LocalizationConfig(elevations=1)).step(features)
    if "tracking" in stages:
        judged = Frames(0, frames.period, np.zeros(8), speech=np.zeros(8))
        Tracker(frames.period, Config()).step(Localization(judged, *np.zeros((2, 8, DIRECTIONS))))


class NotCachedError(Exception):
    """A kernel would have to be compiled."""


def load_cached(stage: str) -> bool:
    """Load a stage's kernels if that needs no compiling; True also when there are none."""
    if not switch.kernels_wanted():
        return True
    events: Any = import_module("numba.core.event")

    def refuse(*_: Any) -> None:
        raise NotCachedError

    listener = type("Refusal", (events.Listener,), {"on_start": refuse, "on_end": refuse})()
    try:
        with events.install_listener("numba:compile", listener):
            exercise([stage])
    except NotCachedError:
        return False
    return True


def prepare(duration: float | None) -> bool:
    """Get ready for so many seconds of audio; return whether the kernels will be compiled first.

    A short recording does not wait for the compiler: it runs on numpy.
    """
    switch.not_ready.clear()
    if all(map(load_cached, STAGES)):
        return False
    if duration and duration <= SHORT:
        switch.not_ready.update(STAGES)
    return not switch.not_ready


def compile_now() -> None:
    """Compile the first stage, and meanwhile in another process the rest, which take as long."""
    other = _start(*COMPILER, *STAGES[1:])
    try:
        exercise(STAGES[:1])
        other.wait()
    finally:
        other.kill()
    exercise()


def _start(*command: str) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


class BackgroundCompiler:
    """Compiles in another process while this one uses numpy, then switches over."""

    def __init__(self, stage: str) -> None:
        self._stage = stage
        switch.not_ready.add(stage)
        self._process = _start("nice", *COMPILER, stage)
        self._thread = threading.Thread(target=self._switch, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """End the compiler, if it still runs."""
        self._process.kill()
        self._thread.join()

    def _switch(self) -> None:
        if self._process.wait() == 0:
            # numba is imported by now, so loading takes less time than the queues cover.
            switch.not_ready.discard(self._stage)


if __name__ == "__main__":
    from .compilation import compiler

    exercise(sys.argv[1:])
    sys.exit(bool(compiler.uncached))
