"""People whose voices and tracks are known, and measures of what is separated from them."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from signals import RATE, SQUARE, plane_wave

from speaker_tracking import Separator
from speaker_tracking.core.arrays.angles import wrap
from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import ROW, Tracks
from speaker_tracking.simulation.voices import speak

PERIOD = 0.008


@dataclass(frozen=True)
class Person:
    """Speaks from `start` to `end`. The track is born `late` seconds after, and ends at `gone`."""

    azimuth: float
    start: float
    end: float
    late: float = 0.3
    gone: float = np.inf
    speed: float = 0.0


@cache
def dry(index, person, seconds):
    voice, first = np.zeros(round(seconds * RATE)), round(person.start * RATE)
    words = 0.05 * speak(index, person.end - person.start, np.random.default_rng(index))
    voice[first : first + len(words)] = words
    return voice


def hiss(audio, level=5e-4):
    return audio + level * np.random.default_rng(0).standard_normal(audio.shape)


def heard(people, seconds, array=SQUARE):
    """Return the audio in the open, and each voice as the first microphone hears it."""
    parts = [plane_wave(array, p.azimuth, dry(i, p, seconds)) for i, p in enumerate(people)]
    return hiss(sum(parts)), [part[:, 0] for part in parts]


def tracks_of(people, first=0.0, last=None, yaw=np.zeros_like, **frame_fields):
    """The frames that the audio between two times completes, with the tracks 3 degrees off."""
    begin, end = (max(0, round(time * RATE) // 128 - 1) for time in (first, last))
    times = (np.arange(begin, end) + 1) * PERIOD
    fields = {name: values(times) for name, values in frame_fields.items()}
    rows = np.zeros((len(times), len(people)), ROW)
    rows["frame"], alive = np.arange(len(times))[:, None], np.zeros(rows.shape, bool)
    for index, (own, person) in enumerate(zip(rows.T, people, strict=True)):
        own["id"], own["active"], own["level"] = index + 1, times < person.end, 0.1
        own["fixed_azimuth"] = wrap(np.radians(person.azimuth + 3 + person.speed * times))
        own["azimuth"] = wrap(own["fixed_azimuth"] - yaw(times))
        alive[:, index] = (times >= person.start + person.late) & (times < person.gone)
    return Tracks(Frames(begin, PERIOD, yaw(times), **fields), rows[alive])


def laid_out(voices, length):
    """Each id's samples, counted from the stream's first."""
    whole = {}
    for voice in voices:
        own = whole.setdefault(voice.id, np.zeros(length))
        own[voice.start : voice.start + len(voice.samples)] = voice.samples
    return whole


def separated(audio, tracks, array=SQUARE, config=None):
    separator = Separator(array, RATE, config)
    return laid_out(separator.step(audio, tracks) + separator.flush(), len(audio))


def fidelity(found, wanted, start=0.0, end=None):
    """The wanted signal over the error in dB: a wrong level or time counts as error."""
    part = slice(round(start * RATE), end and round(end * RATE))
    return 10 * np.log10(np.sum(wanted[part] ** 2) / np.sum((found[part] - wanted[part]) ** 2))
