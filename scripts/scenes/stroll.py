"""A robot that walks past people: its path, its sway, its odometry and its footsteps."""

from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter, oaconvolve

from speaker_tracking.core.settings.units import SAMPLE_RATE

from .room import Room

WALKING_SHARE = 0.25
NEAREST = 0.8


class Stroll(NamedTuple):
    """The array's `places` and `orientation` (times, 3), and the `odometry` (times, 2) it reports.

    `paths` (talkers, times, 3) are the mouths', and `steps` the seconds at which a foot lands.
    """

    places: np.ndarray
    orientation: np.ndarray
    odometry: np.ndarray
    paths: np.ndarray
    steps: np.ndarray


def stroll(room: Room, times: np.ndarray, count: int, random: np.random.Generator) -> Stroll:
    """Return a straight or curved walk with a stop, among `count` people of whom some walk too."""
    step, stop = times[1] - times[0], random.uniform(0, times[-1])
    walks = (times > random.uniform(0, 4)) & (np.abs(times - stop) > random.uniform(-2, 3))
    walked = step * walks.cumsum()
    heading = random.uniform(-np.pi, np.pi) + random.choice([0, 0.1]) * random.normal() * walked
    course = (random.uniform(0.06, 0.18) * step * walks * np.exp(1j * heading)).cumsum()
    pace = random.uniform(0.7, 1.3)
    sway = np.sin(2 * np.pi * pace * walked)
    spots = course - course.mean() + random.uniform(0, 0.025) * sway * 1j * np.exp(1j * heading)
    # Odometry counts too far or too short, and its frame slowly turns.
    drift = np.exp(1j * random.normal(0, 0.001) * walked)
    counted = random.uniform(0.93, 1.07) * (np.diff(spots, prepend=spots[0]) * drift).cumsum()
    orientation = np.column_stack([0 * sway, 0 * sway, heading + random.uniform(0, 0.06) * sway])
    places = np.append(room.size[:2] / 2, room.place[2]) + _level(spots)

    paths: list[np.ndarray] = []
    while len(paths) < count:
        ends = random.uniform(0.3, room.size[:2] - 0.3, (2, 2))
        periods = random.uniform(15, 40)
        along = (random.random() < WALKING_SHARE) * np.sin(np.pi * times / periods) ** 2
        path = np.full((len(times), 3), random.uniform(1.0, 1.75))
        path[:, :2] = ends[0] + along[:, None] * (ends[1] - ends[0])
        apart = [np.linalg.norm((path - other)[:, :2], axis=1).min() for other in (places, *paths)]
        if min(apart) > NEAREST:
            paths.append(path)
    steps = times[1:][np.diff(np.floor(2 * pace * walked)) > 0]
    return Stroll(places, orientation, _level(counted)[:, :2], np.array(paths), steps)


def footsteps(steps: np.ndarray, shape: tuple[int, int], random: np.random.Generator) -> np.ndarray:
    """Return thumps (samples, microphones) that come through the body, relative to one voice."""
    beats, length = np.zeros(shape[0]), np.arange(SAMPLE_RATE // 5)
    beats[(steps * SAMPLE_RATE).astype(int)] = 10 ** random.uniform(-0.5, 0.2)
    envelope = oaconvolve(beats, np.exp(-length / random.uniform(200, 800)))[: shape[0]]
    rumble = lfilter([1], [1, -random.uniform(0.5, 0.9)], random.standard_normal(shape[0]))
    body = random.standard_normal((8, shape[1])) / np.sqrt(8)
    return oaconvolve((envelope * rumble / rumble.std())[:, None], body, axes=0)[: shape[0]]


def _level(spots: np.ndarray) -> np.ndarray:
    return np.column_stack([spots.real, spots.imag, np.zeros(len(spots))])
