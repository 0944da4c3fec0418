"""Measure CPU time and memory."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

from ..api import Pipeline
from ..core.arrays.angles import AZIMUTHS, unit_vectors
from ..core.arrays.geometry import MicrophoneArray
from ..core.settings.units import SAMPLE_RATE
from ..core.voices.separator import Separator
from ..formats.text.array_file import write_positions
from ..simulation.catalogue import demo_scene

CHUNK = 2731
# A child's ru_maxrss starts at its parent's size, so the child reports its own high-water mark.
MEASURED_COMMAND = """
import re, time
from speaker_tracking.entry_points import command_line
code = command_line()
print(time.process_time(), re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
raise SystemExit(code)
"""


def workload(microphones: int, seconds: float) -> tuple[MicrophoneArray, np.ndarray]:
    """Return a ring 9 cm across, and the demo's scene on it, repeated to length."""
    angles = np.linspace(0, 2 * np.pi, microphones, endpoint=False)
    array = MicrophoneArray(0.045 * unit_vectors(angles, 0.0))
    audio = replace(demo_scene(), array=array).render().astype(np.float32)
    return array, np.resize(
        audio / np.abs(audio).max() / 2, (round(seconds * SAMPLE_RATE), microphones)
    )


def time_stages(array: MicrophoneArray, audio: np.ndarray, repeats: int) -> list[float]:
    """Return each stage's speed, the cascade's, and the 99th percentile of a chunk in ms."""
    pipeline, marks = Pipeline(array, SAMPLE_RATE), []
    for start in list(range(0, len(audio), CHUNK)) * repeats:
        began = time.process_time()
        features = pipeline.extractor.step(audio[start : start + CHUNK])
        extracted = time.process_time()
        localization = pipeline.localizer.step(features)
        localized = time.process_time()
        pipeline.tracker.step(localization)
        marks.append((began, extracted, localized, time.process_time()))
    costs, duration = np.diff(marks), repeats * len(audio) / SAMPLE_RATE
    latency = 1000 * np.percentile(costs.sum(axis=1), 99)
    return [*(duration / costs.sum(axis=0)), duration / costs.sum(), latency]


def time_command(
    array: MicrophoneArray, audio: np.ndarray, repeats: int, flags: Sequence[str] = ()
) -> tuple[float, float]:
    """Return the speed of `track` with start-up, table and plot, and its peak memory in MB."""
    arguments = "in.wav", "--array=array.yaml", "--output=out.csv", "--plot=out.png", *flags
    command = [sys.executable, "-c", MEASURED_COMMAND, "track", *arguments]
    with tempfile.TemporaryDirectory() as folder:
        write_positions(Path(folder, "array.yaml"), array)
        with soundfile.SoundFile(Path(folder, "in.wav"), "w", SAMPLE_RATE, audio.shape[1]) as file:
            for _ in range(repeats):
                file.write(audio)
        output = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, check=True).stdout
    cpu, kilobytes = map(float, output.split()[-2:])
    return repeats * len(audio) / SAMPLE_RATE / cpu, kilobytes / 1024


def time_voices(array: MicrophoneArray, audio: np.ndarray) -> float:
    """Return the speed of separating the tracked voices, without that of tracking them."""
    pipeline, separator, cost = Pipeline(array, SAMPLE_RATE), Separator(array, SAMPLE_RATE), 0.0
    for start in range(0, len(audio), CHUNK):
        chunk = audio[start : start + CHUNK]
        tracks = pipeline.step(chunk).tracks
        began = time.process_time()
        separator.step(chunk, tracks)
        cost += time.process_time() - began
    return len(audio) / SAMPLE_RATE / cost


def time_srp_phat(array: MicrophoneArray, audio: np.ndarray) -> float:
    """Return the speed of pyroomacoustics' SRP-PHAT, at one estimate a chunk and no tracking."""
    import pyroomacoustics

    locator = pyroomacoustics.doa.SRP(array.microphones.T, SAMPLE_RATE, 256, azimuth=AZIMUTHS)
    began = time.process_time()
    for start in range(0, len(audio) - CHUNK, CHUNK):
        spectra = pyroomacoustics.transform.stft.analysis(audio[start : start + CHUNK], 256, 128)
        locator.locate_sources(spectra.transpose(2, 1, 0), freq_range=[187.5, 7500])
    return len(audio) / SAMPLE_RATE / (time.process_time() - began)
