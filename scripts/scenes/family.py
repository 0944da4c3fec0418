"""A wide random family of arrays, rooms and gatherings: what the defaults are chosen on."""

from collections.abc import Sequence

import numpy as np

from speaker_tracking.core.arrays.angles import rotations
from speaker_tracking.core.settings.units import SAMPLE_RATE

from .hardware import as_built, draw_array, noise, through_casing
from .member import DURATION, STEP, STEPS, TIMES, Member, Voice
from .room import BLOCK, Room
from .stroll import footsteps, stroll
from .talkers import activity, draw_paths, talk

ARRAYS = ("nao_v5", "ring", "nao_v5", "triangle", "locata", "nao_v4", "ring")
GATHERINGS = ("turns", "crowd", "walkers", "words", "noises")
# Two who cross as they talk; people under music; and a robot that walks past them.
FURTHER_GATHERINGS = ("crossing", "music", "stroll")
TALKERS = {"walkers": (1, 3), "words": (1, 7), "noises": (2, 3), "crossing": (2, 3)}
TALKERS |= {"music": (2, 3), "stroll": (2, 4)}


def draw(
    seed: int, index: int, voices: Sequence[Voice], sounds: Sequence[Voice], gathering: str = ""
) -> Member:
    """Return one member. Any 35 in a row hold every kind of array with every gathering.

    `sounds` are what is not speech: they play among people who take turns. A `gathering` that is
    named takes the place of the index's own.
    """
    random = np.random.default_rng([seed, index])
    gathering = gathering or GATHERINGS[index % len(GATHERINGS)]
    kind = "nao_v5" if gathering == "stroll" else ARRAYS[index % len(ARRAYS)]
    array, robot = draw_array(kind, random), kind.startswith("nao")
    built = as_built(array, random)
    size = random.uniform((4.5, 4, 2.5), (10, 8, 3.6))
    height = random.choice([0.55, 0.55, 1.3]) if robot else random.uniform(0.7, 1.2)
    place = np.append(size[:2] * random.uniform(0.35, 0.65, 2), height)
    room = Room(size, place, random.uniform(0.2, 0.8), random.uniform(0.5, 0.9))

    count = int(random.integers(*TALKERS.get(gathering, (2, 5))))
    noises = int(random.integers(1, 4)) if gathering == "noises" and sounds else 0
    noises += gathering == "music" and bool(sounds)
    paths = draw_paths(room, count + noises, gathering, random)
    walk = stroll(room, TIMES, count, random) if gathering == "stroll" else None
    paths, places = (walk.paths, walk.places) if walk else (paths, np.tile(place, (STEPS, 1)))
    chosen = [
        voices[number % len(voices)] for number in random.permutation(max(len(voices), count))
    ]
    dry = talk(gathering, chosen[:count], random)
    active = np.array([activity(voice) for voice in dry])
    play = _music if gathering == "music" else _interruptions
    dry = np.vstack([dry, *(play(sounds, random) for _ in range(noises))])
    offsets = paths[:count] - places
    distances = np.linalg.norm(offsets, axis=2)
    directions = offsets / distances[..., None]
    orientation = _gaze(directions, active, random) if robot else np.zeros((STEPS, 3))
    orientation = walk.orientation if walk else orientation

    blocks = np.arange(0, dry.shape[1], BLOCK) // STEP
    turns = rotations(*orientation[blocks].T)
    audio = sum(
        10 ** random.uniform(-0.15, 0.15)
        * room.hear(built, voice, path[blocks], turns, random, places[blocks])
        for voice, path in zip(dry, paths, strict=True)
    )
    if walk:
        audio += footsteps(walk.steps, (STEPS * STEP, len(array.microphones)), random)
    audio = through_casing(audio + noise(room, built, robot, random), random)
    name = f"{gathering}/{index:03d}_{kind}"
    audio *= 0.5 / np.abs(audio).max()
    odometry = walk.odometry if walk else np.zeros((0, 2))
    return Member(name, array, audio, orientation, directions, active, distances, odometry)


def _interruptions(sounds: Sequence[Voice], random: np.random.Generator) -> np.ndarray:
    """Return one kind of sound, now and then, somewhat fainter than a voice."""
    dry, sound = np.zeros(STEPS * STEP), sounds[int(random.integers(len(sounds)))]
    for start in random.integers(len(dry), size=random.integers(1, 4)):
        played = sound(2, random)[: len(dry) - start]
        dry[start : start + len(played)] = played
    return 10 ** random.uniform(-0.5, 0) * dry


def _music(pieces: Sequence[Voice], random: np.random.Generator) -> np.ndarray:
    """Return one piece that plays to the end, at most as loud as a voice."""
    dry, start = np.zeros(STEPS * STEP), int(random.integers(4 * SAMPLE_RATE))
    played = pieces[int(random.integers(len(pieces)))](DURATION, random)[: len(dry) - start]
    dry[start : start + len(played)] = played
    return 10 ** random.uniform(-0.4, 0) * dry


def _gaze(directions: np.ndarray, active: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """A head that is level, or raised, or turns to whoever has been talking alone."""
    orientation, manner = np.zeros((STEPS, 3)), random.integers(3)
    orientation[:, 1] = -random.uniform(0, 0.6) if manner == 1 else 0
    target = np.zeros(3)
    for step in range(1, STEPS if manner == 2 else 0):
        talking = np.flatnonzero(active[:, max(step - 25, 0) : step].all(axis=1))
        if len(talking) == 1:
            x, y, z = directions[talking[0], step]
            target = np.clip([0, -np.arcsin(z), np.arctan2(y, x)], (0, -0.67, -2), (0, 0.5, 2))
        change = np.clip(0.2 * (target - orientation[step - 1]), -0.04, 0.04)
        orientation[step] = orientation[step - 1] + change
    return orientation
