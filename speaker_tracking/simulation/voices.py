"""Dry speech from espeak-ng."""

import io
import shutil
import subprocess
from functools import lru_cache

import numpy as np
import soundfile

from ..core.errors import InputError
from ..core.features.framing import Resampler
from ..core.settings.units import SAMPLE_RATE

VOICES = ("en-us+m3", "en-gb+f3", "en-gb-scotland+m1", "en-us+f2", "en-gb-x-rp+m7", "en-029+f4")
PHRASES = (
    "could you look this way for a moment",
    "the blue box belongs on the second shelf",
    "we should measure the kitchen before lunch",
    "my train leaves at a quarter past six",
    "nobody watered the plants last weekend",
    "please follow me to the other window",
    "a small robot crossed the wooden floor",
    "there is fresh coffee in the next room",
    "she painted the garden fence in spring",
    "how many chairs do we need this evening",
    "the parcel came back without its label",
)


@lru_cache(maxsize=128)
def _phrase(voice: str, text: str) -> np.ndarray:
    if not shutil.which("espeak-ng"):
        raise InputError("espeak-ng makes the simulated voices: install it from your distribution")
    command = ["espeak-ng", "--stdout", "-v", voice, "-s", "160", text]
    wave = subprocess.run(command, capture_output=True, check=True).stdout
    return trimmed(*soundfile.read(io.BytesIO(wave)))


def speak(voice: int, duration: float, random: np.random.Generator) -> np.ndarray:
    """Return `duration` seconds of unbroken speech at 16 kHz and unit power."""
    length, parts = round(duration * SAMPLE_RATE), [np.zeros(0)]
    while sum(map(len, parts)) < length:
        text = PHRASES[random.integers(len(PHRASES))]
        parts += [_phrase(VOICES[voice % len(VOICES)], text), np.zeros(SAMPLE_RATE // 12)]
    fade = np.minimum(1, np.arange(length)[::-1] / 160)
    return np.concatenate(parts)[:length] * fade


def trimmed(samples: np.ndarray, rate: int) -> np.ndarray:
    """Return speech at 16 kHz and unit power, without the silence round it."""
    samples = Resampler(rate, 1).step(samples[None])[0]
    loud = np.flatnonzero(np.abs(samples) > 0.01 * np.abs(samples).max())
    samples = samples[loud[0] : loud[-1]]
    return samples / samples.std()
