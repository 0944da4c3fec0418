"""The benchmark's audio, and each stage's CPU time on it."""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..api import Pipeline
from ..core.arrays.angles import AZIMUTHS, unit_vectors
from ..core.arrays.geometry import MicrophoneArray
from ..core.settings.units import SAMPLE_RATE
from ..core.voices.separator import Separator
from ..simulation.scene import demo_scene

CHUNK = 2731


class Workload(NamedTuple):
    """Audio (samples, microphones) at 16 kHz, to be heard `repeats` times in a row."""

    array: MicrophoneArray
    audio: np.ndarray
    repeats: int = 1

    @property
    def seconds(self) -> float:
        """The length of it all."""
        return self.repeats * len(self.audio) / SAMPLE_RATE


def simulated(microphones: int, seconds: float, repeats: int = 1) -> Workload:
    """Return a ring 9 cm across, and the demo's scene on it, repeated to length."""
    angles = np.linspace(0, 2 * np.pi, microphones, endpoint=False)
    array = MicrophoneArray(0.045 * unit_vectors(angles, 0.0))
    audio = replace(demo_scene(), array=array).render().astype(np.float32)
    audio = np.resize(audio / np.abs(audio).max() / 2, (round(seconds * SAMPLE_RATE), microphones))
    return Workload(array, audio, repeats)


def time_stages(work: Workload) -> list[float]:
    """Return the speed of each of the three stages, of their cascade, and of the separator.

    The 99th percentile of the cascade's time for a chunk follows, in ms.
    """
    pipeline, separator = Pipeline(work.array, SAMPLE_RATE), Separator(work.array, SAMPLE_RATE)
    marks = []
    for start in list(range(0, len(work.audio), CHUNK)) * work.repeats:
        chunk, began = work.audio[start : start + CHUNK], time.process_time()
        features, extracted = pipeline.extractor.step(chunk), time.process_time()
        localization, localized = pipeline.localizer.step(features), time.process_time()
        tracks, tracked = pipeline.tracker.step(localization), time.process_time()
        separator.step(chunk, tracks)
        marks.append((began, extracted, localized, tracked, time.process_time()))
    *stages, voices = np.diff(marks).T
    cascade = np.sum(stages, axis=0)
    speeds = [work.seconds / costs.sum() for costs in (*stages, cascade, voices)]
    return [*speeds, 1000 * np.percentile(cascade, 99)]


def time_srp_phat(work: Workload) -> float:
    """Return the speed of pyroomacoustics' SRP-PHAT, at one estimate a chunk and no tracking."""
    import pyroomacoustics

    array, audio, _ = work
    locator = pyroomacoustics.doa.SRP(array.microphones.T, SAMPLE_RATE, 256, azimuth=AZIMUTHS)
    began = time.process_time()
    for start in range(0, len(audio) - CHUNK, CHUNK):
        spectra = pyroomacoustics.transform.stft.analysis(audio[start : start + CHUNK], 256, 128)
        locator.locate_sources(spectra.transpose(2, 1, 0), freq_range=[187.5, 7500])
    return len(audio) / SAMPLE_RATE / (time.process_time() - began)
