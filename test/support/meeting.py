"""Turns made by hand, in which each sample says whose it is, and a model that reads that."""

from typing import NamedTuple

import numpy as np
from signals import RATE

from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import ROW, Tracks
from speaker_tracking.core.voices.separator import Voice

HOP, WIDTH = 320, 192
LAG = RATE * 96 // 1000


class Turn(NamedTuple):
    voice: int
    track: int
    start: float
    end: float


def in_turns(*seated, start=0.5, length=2.5, pause=0.7):
    """One turn for each (voice, track), one after the other."""
    starts = start + (length + pause) * np.arange(len(seated))
    return [Turn(*who, at, at + length) for who, at in zip(seated, starts, strict=True)]


class Model:
    """Like a real one: `shared` of a long print is in every voice, and a short one is noisier."""

    def __init__(self, shared=0.4):
        self.shared, self.heard = shared, []

    def __call__(self, samples):
        seconds = len(samples) / RATE
        self.heard.append(seconds)
        own = np.sqrt(0.85 - self.shared) * seconds / (seconds + 0.5) * _unit(int(samples.max()))
        known = np.sqrt(self.shared) * _unit(0) + own
        return known + np.sqrt(1 - known @ known) * _unit([1, *samples[-2:].view(np.uint32)])


def _unit(seed):
    vector = np.random.default_rng(seed).standard_normal(WIDTH)
    return vector / np.linalg.norm(vector)


def chunks(turns, seconds=1.0):
    """Yield voices and tracks, the voices as late as the separator's."""
    total, size = round((max(turn.end for turn in turns) + 1) * RATE / HOP), seconds * RATE / HOP
    ids = sorted({turn.track for turn in turns})
    for first in range(0, total, round(size)):
        frames = Frames(first, HOP / RATE, np.zeros(min(round(size), total - first)))
        begin, end = (max(0, (at + 1) * HOP - LAG) for at in (first, first + len(frames)))
        times = np.arange(begin, end) / RATE
        rows, voices = np.zeros((len(frames), len(ids)), ROW), np.zeros((len(ids), len(times)))
        rows["frame"], rows["id"] = np.arange(len(frames))[:, None], ids
        for voice, track, start, stop in turns:
            rows["active"][(start <= frames.times) & (frames.times < stop), ids.index(track)] = True
            spoken = (start <= times) & (times < stop)
            voices[ids.index(track), spoken] = voice + times[spoken] % 0.9
        voices = [Voice(i, begin, v.astype(np.float32)) for i, v in zip(ids, voices, strict=True)]
        yield voices, Tracks(frames, rows.ravel())


def named(people, turns, seconds=1.0):
    """Return the times and rows that `people` gives."""
    tracks = [people.step(*chunk) for chunk in chunks(turns, seconds)]
    return np.concatenate([t.times for t in tracks]), np.concatenate([t.rows for t in tracks])


def persons(times, rows, turn):
    """The person of each frame of a turn."""
    own = (rows["id"] == turn.track) & (turn.start <= times) & (times < turn.end)
    return rows["person_id"][own]


def at_ends(people, turns):
    """The person at the end of each turn."""
    result = named(people, turns)
    return [int(persons(*result, turn)[-1]) for turn in turns]
