"""Gatherings in rounds, between which people swap seats, leave, arrive and come back."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile

from speaker_tracking.core.arrays.angles import rotations
from speaker_tracking.core.errors import InputError
from speaker_tracking.core.features.framing import Resampler
from speaker_tracking.core.settings.units import SAMPLE_RATE

from .hardware import as_built, draw_array, noise, through_casing
from .member import STEP, STEPS, Member, Voice
from .room import BLOCK, Room
from .talkers import activity, draw_paths, talk

ROUNDS = 3
# The steps of silence in which people move.
INTERVAL = 150
PEOPLE = 8
# The number of seats and the manner of talking. Some have no change, and one only a walker.
GATHERINGS = (
    *[(3, "turns"), (2, "turns"), (4, "turns"), (3, "turns")],
    *[(2, "walkers"), (3, "turns"), (1, "walkers")],
)
CHANGES = ("none", "swap", "stranger", "return")
AUDIBLE_DB, BREATH = -25, 0.05


def draw(seed: int, index: int, speech: Sequence[np.ndarray]) -> Member:
    """Return one gathering, in a room and with an array as the family has them.

    `speech` holds a minute or so of each of `PEOPLE` persons, at 16 kHz and unit power. The
    member's talkers are those persons, and one who is absent is never active.
    """
    random = np.random.default_rng([seed, index])
    kind = ("nao_v5", "nao_v5", "ring", "nao_v5", "locata")[index % 5]
    count, manner = GATHERINGS[index % len(GATHERINGS)]
    array, robot = draw_array(kind, random), kind.startswith("nao")
    built = as_built(array, random)
    size = random.uniform((4.5, 4, 2.5), (10, 8, 3.6))
    place = np.append(size[:2] * random.uniform(0.35, 0.65, 2), random.uniform(0.55, 1.2))
    room = Room(size, place, random.uniform(0.2, 0.7), random.uniform(0.5, 0.9))
    paths = draw_paths(room, count + 1, manner, random)
    voices = [_reader(one) for one in speech]

    steps = STEPS + INTERVAL
    rounds = np.zeros((ROUNDS, steps * STEP, len(array.microphones)))
    mouths = np.ones((PEOPLE, ROUNDS, steps, 3))
    active = np.zeros((PEOPLE, ROUNDS, steps), bool)
    turns = rotations(*np.zeros((3, -(-STEPS * STEP // BLOCK))))
    blocks = np.arange(len(turns)) * BLOCK // STEP
    for number, seats in enumerate(_seatings(count, random)):
        dry = talk(manner, [voices[person] for person in seats.values()], random)
        for (seat, person), voice in zip(seats.items(), dry, strict=True):
            heard = room.hear(built, voice, paths[seat][blocks], turns, random)
            rounds[number, : len(heard)] += 10 ** random.uniform(-0.15, 0.15) * heard
            mouths[person, number, :STEPS] = paths[seat] - place
            active[person, number, :STEPS] = activity(voice)

    audio = rounds.reshape(-1, rounds.shape[2])
    audio += np.resize(noise(room, built, robot, random), audio.shape)
    audio = through_casing(audio, random)
    offsets = mouths.reshape(PEOPLE, -1, 3)
    distances = np.linalg.norm(offsets, axis=2)
    return Member(
        f"{manner}/{index:03d}_{kind}",
        array,
        0.5 * audio / np.abs(audio).max(),
        np.zeros((ROUNDS * steps, 3)),
        offsets / distances[..., None],
        active.reshape(PEOPLE, -1),
        distances,
        np.zeros((0, 2)),
    )


def invite(folder: Path | None, seed: int, index: int) -> list[np.ndarray]:
    """Return the speech for one gathering, from a folder with a subfolder for each person."""
    people = sorted(folder.iterdir()) if folder else []
    if len(people) < PEOPLE:
        raise InputError(f"a gathering needs a folder with the recordings of {PEOPLE} people")
    chosen = np.random.default_rng([seed, index, 1]).permutation(len(people))[:PEOPLE]
    return [np.concatenate([*map(_utterance, sorted(people[n].iterdir()))]) for n in chosen]


def _utterance(file: Path) -> np.ndarray:
    """Return a recording at unit power, with only a breath of the silence round it."""
    samples, rate = soundfile.read(file, always_2d=True)
    samples = Resampler(rate, 1).step(samples.T[:1])[0]
    steps = samples[: len(samples) // STEP * STEP].reshape(-1, STEP)
    power = (steps**2).mean(axis=1)
    loud = np.flatnonzero(power > 10 ** (AUDIBLE_DB / 10) * power.max())
    speech = steps[loud[0] : loud[-1] + 1]
    return np.append(speech / speech.std(), np.zeros(round(BREATH * SAMPLE_RATE)))


def _seatings(count: int, random: np.random.Generator) -> list[dict[int, int]]:
    """Return who has which seat in each round. One of the `count` + 1 seats is always free."""
    seatings, strangers = [{seat: seat for seat in range(count)}], iter(range(count, PEOPLE))
    settled = random.random() < 0.25
    while len(seatings) < ROUNDS:
        seats = dict(seatings[-1])
        for change in random.choice(CHANGES, 0 if settled else 2, replace=False):
            one, *others = random.permutation(list(seats)).tolist()
            if change == "swap" and others:
                seats[one], seats[others[0]] = seats[others[0]], seats[one]
            elif change == "stranger":
                seats[one] = next(strangers)
            elif change == "return":
                away = [who for who in seatings[0].values() if who not in seats.values()]
                (free,) = set(range(count + 1)) - seats.keys()
                seats[free] = [*away, seats.pop(one)][0]
        seatings.append(seats)
    return seatings


def _reader(speech: np.ndarray) -> Voice:
    """Return a voice that reads on, since words heard twice would be too easy to know."""
    position = 0

    def read(duration: float, random: np.random.Generator) -> np.ndarray:
        nonlocal position
        first, position = position, position + round(duration * SAMPLE_RATE)
        return speech.take(np.arange(first, position), mode="wrap")

    return read
