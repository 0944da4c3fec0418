"""A wide random family of arrays, rooms and gatherings: what the defaults are chosen on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import binary_closing
from scipy.signal import lfilter, oaconvolve

from ..core.arrays.angles import rotations, unit_vectors
from ..core.arrays.geometry import MicrophoneArray, Sphere
from ..core.arrays.presets import PRESETS
from ..core.settings.units import SAMPLE_RATE
from .room import BLOCK, Room
from .stroll import footsteps, stroll

DURATION = 24
STEP = 320
STEPS = DURATION * SAMPLE_RATE // STEP
BRIDGED_STEPS = 15
AUDIBLE_DB = -32
ARRAYS = ("nao_v5", "ring", "nao_v5", "triangle", "locata", "nao_v4", "ring")
GATHERINGS = ("turns", "crowd", "walkers", "words", "noises")
# Two who cross as they talk; people under music; and a robot that walks past them.
FURTHER_GATHERINGS = ("crossing", "music", "stroll")
TALKERS = {"walkers": (1, 3), "words": (1, 7), "noises": (2, 3), "crossing": (2, 3)}
TALKERS |= {"music": (2, 3), "stroll": (2, 4)}
PAUSES = {"crowd": (0.05, 0.8), "walkers": (0.3, 3), "words": (0.8, 2.2), "crossing": (0.3, 1.1)}
TIMES = np.arange(STEPS) * STEP / SAMPLE_RATE

# Takes a length in seconds, and returns about that much of one person's speech at 16 kHz.
Voice = Callable[[float, np.random.Generator], np.ndarray]


@dataclass(frozen=True, eq=False)
class Member:
    """`array` is what the user is told. The rest but `audio` has a row every `STEP` samples.

    `orientation` (steps, 3) is roll, pitch and yaw. `directions` (talkers, steps, 3) are in the
    fixed frame, and `active` (talkers, steps) is taken from the dry voices' energy.
    `distances` (talkers, steps) are in metres. `odometry` (steps, 2) is where a robot that walks
    believes itself to be, and is empty for one that stands.
    """

    name: str
    array: MicrophoneArray
    audio: np.ndarray
    orientation: np.ndarray
    directions: np.ndarray
    active: np.ndarray
    distances: np.ndarray
    odometry: np.ndarray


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
    array, robot = _array(kind, random), kind.startswith("nao")
    built = _as_built(array, random)
    size = random.uniform((4.5, 4, 2.5), (10, 8, 3.6))
    height = random.choice([0.55, 0.55, 1.3]) if robot else random.uniform(0.7, 1.2)
    place = np.append(size[:2] * random.uniform(0.35, 0.65, 2), height)
    room = Room(size, place, random.uniform(0.2, 0.8), random.uniform(0.5, 0.9))

    count = int(random.integers(*TALKERS.get(gathering, (2, 5))))
    noises = int(random.integers(1, 4)) if gathering == "noises" and sounds else 0
    noises += gathering == "music" and bool(sounds)
    paths = _paths(room, count + noises, gathering, random)
    walk = stroll(room, TIMES, count, random) if gathering == "stroll" else None
    paths, places = (walk.paths, walk.places) if walk else (paths, np.tile(place, (STEPS, 1)))
    chosen = [
        voices[number % len(voices)] for number in random.permutation(max(len(voices), count))
    ]
    dry = _talk(gathering, chosen[:count], random)
    active = np.array([_activity(voice) for voice in dry])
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
    audio = _through_casing(audio + _noise(room, built, robot, random), random)
    name = f"{gathering}/{index:03d}_{kind}"
    audio *= 0.5 / np.abs(audio).max()
    odometry = walk.odometry if walk else np.zeros((0, 2))
    return Member(name, array, audio, orientation, directions, active, distances, odometry)


def _array(kind: str, random: np.random.Generator) -> MicrophoneArray:
    if kind in PRESETS:
        return PRESETS[kind]
    count, radius = 3, random.uniform(0.08, 0.15)
    if kind == "ring":
        count, radius = random.choice([4, 4, 4, 6]), 0.03 * 4 ** random.random()
    azimuths = 2 * np.pi * (np.arange(count) / count + random.random())
    return MicrophoneArray(radius * unit_vectors(azimuths, 0.0))


def _as_built(array: MicrophoneArray, random: np.random.Generator) -> MicrophoneArray:
    """Up to 10 % too large or small, and each microphone out by up to 4 % of the aperture."""
    scale, error = random.uniform(0.9, 1.1), random.uniform(0, 0.04) * array.aperture
    shifts = error / np.sqrt(3) * random.standard_normal(array.microphones.shape)
    if not isinstance(array.model, Sphere):
        return MicrophoneArray(scale * array.microphones + shifts)
    sphere = array.model
    normals = np.array(sphere.normals or (array.microphones - sphere.centre) / sphere.radius)
    moved = tuple(map(tuple, normals + shifts / sphere.radius))
    return replace(array, model=Sphere(scale * sphere.radius, sphere.centre, moved))


def _paths(room: Room, count: int, gathering: str, random: np.random.Generator) -> np.ndarray:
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


def _talk(gathering: str, voices: Sequence[Voice], random: np.random.Generator) -> np.ndarray:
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


def _activity(dry: np.ndarray) -> np.ndarray:
    power = (dry.reshape(STEPS, STEP) ** 2).mean(axis=1)
    return binary_closing(power > 10 ** (AUDIBLE_DB / 10) * power.max(), np.ones(BRIDGED_STEPS))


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


def _noise(
    room: Room, array: MicrophoneArray, robot: bool, random: np.random.Generator
) -> np.ndarray:
    """The room's murmur, the microphones' hiss and a robot's fan, relative to one voice."""
    shape = STEPS * STEP, len(array.microphones)

    def through(response: np.ndarray) -> np.ndarray:
        rumble = lfilter([1], [1, -random.uniform(0.6, 0.95)], random.standard_normal(shape[0]))
        sound = oaconvolve(rumble[:, None], response, axes=0)[: shape[0]]
        return sound / sound.std()

    murmur = sum(through(room.tail(array, random)) for _ in range(4)) / 2
    noise = 10 ** -random.uniform(0.4, 1.4) * murmur + 0.01 * random.standard_normal(shape)
    if robot:
        duct = random.standard_normal((16, shape[1])) * np.exp(-np.arange(16) / 4)[:, None]
        noise += 10 ** -random.uniform(0.2, 0.75) * through(duct)
    return noise


def _through_casing(audio: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Give each microphone its own gain, and a phase error that grows with frequency."""
    channels = audio.shape[1]
    ripple = random.uniform(0, 0.07) * random.standard_normal((6, channels))
    taps = np.diff(ripple, axis=0, prepend=0, append=0)
    taps[0] += 1
    gains = 10 ** random.uniform(-0.1, 0.1, channels)
    return oaconvolve(audio, taps * gains, axes=0)[: len(audio)]
