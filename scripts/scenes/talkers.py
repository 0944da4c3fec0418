"""Where the people of a gathering are, and when they talk."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import binary_closing

from speaker_tracking.core.arrays.angles import unit_vectors
from speaker_tracking.core.settings.units import SAMPLE_RATE

from .member import DURATION, STEP, STEPS, TIMES, Voice
from .room import Room

BRIDGED_STEPS = 15
AUDIBLE_DB = -32
PAUSES = {"crowd": (0.05, 0.8), "walkers": (0.3, 3), "words": (0.8, 2.2), "crossing": (0.3, 1.1)}


def draw_paths(room: Room, count: int, gathering: str, random: np.random.Generator) -> np.ndarray:
    """Return the mouths' positions (talkers, steps, 3), of children and adults, near and far."""
    gaps = np.radians(35) + (2 * np.pi - count * np.radians(35)) * random.dirichlet([1] * count)
    gaps = gaps / 4 if gathering == "crossing" else gaps
    paces = {"walkers": (0.02, 0.08), "crossing": (0.04, 0.13)}.get(gathering)
    paths = []
    for start in random.uniform(0, 2 * np.pi) + np.cumsum(gaps):
        periods, phases = random.uniform(6, 30, (3, 1)), random.uniform(0, 2 * np.pi, (3, 1))
        sway = (periods * np.sin(2 * np.pi * TIMES / periods + phases)).mean(axis=0)
        azimuths = start + sway * (random.uniform(*paces) if paces else 0.001)
        path = room.place + random.uniform(0.7, 2.4) * unit_vectors(azimuths, 0.0)
        path[:, 2] = random.uniform(1.0, 1.75)
        paths.append(np.clip(path, 0.3, room.size - 0.3))
    return np.array(paths)


def talk(gathering: str, voices: Sequence[Voice], random: np.random.Generator) -> np.ndarray:
    """Return the dry voices (talkers, samples). In a crowd, and walking, nobody waits."""
    dry, free = np.zeros((len(voices), STEPS * STEP)), random.uniform(0.7, 2.5, len(voices))
    together, talker = gathering in ("crowd", "walkers", "crossing"), 0
    while free.min() < DURATION - 1.5:
        others = (talker + random.integers(1, max(len(voices), 2))) % len(voices)
        talker = int(free.argmin() if together else others)
        speech = voices[talker](0.5 if gathering == "words" else random.uniform(1.5, 5), random)
        part = dry[talker, round(free[talker] * SAMPLE_RATE) :][: len(speech)]
        part += speech[: len(part)]
        end = (
            free[talker]
            + len(speech) / SAMPLE_RATE
            + random.uniform(*PAUSES.get(gathering, (-0.4, 1.6)))
        )
        free[talker if together else slice(None)] = end
    return dry


def activity(dry: np.ndarray) -> np.ndarray:
    """Return whether a dry voice is speaking (steps,), short pauses included."""
    power = (dry.reshape(STEPS, STEP) ** 2).mean(axis=1)
    return binary_closing(power > 10 ** (AUDIBLE_DB / 10) * power.max(), np.ones(BRIDGED_STEPS))
