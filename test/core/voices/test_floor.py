"""Who has the floor, their stream, and the turns."""

from itertools import pairwise

import numpy as np
import pytest
from signals import RATE, SQUARE
from talk import Person, fidelity, heard, tracks_of

from speaker_tracking import Separator
from speaker_tracking.core.voices.current import CurrentVoice
from speaker_tracking.core.voices.floor import Floor
from speaker_tracking.core.voices.turns import Turns


def current_voice(people, seconds, chunk=0.08):
    """Return the stream, each voice, and how far behind the stream is after each chunk."""
    (audio, wanted), parts, behind = heard(people, seconds), [], {}
    separator, current = Separator(SQUARE, RATE), CurrentVoice(1.0)
    for first, last in pairwise(np.arange(0, seconds, chunk).round(3)):
        tracks = tracks_of(people, first, last)
        current.follow(tracks)
        voices = separator.step(audio[round(first * RATE) : round(last * RATE)], tracks)
        part = current.step(voices, separator.complete)
        assert part.start == sum(map(len, parts))
        parts.append(part.samples)
        behind[last] = last - (part.start + len(part.samples)) / RATE
    return np.concatenate(parts), wanted, behind


@pytest.mark.parametrize("chunk", [0.05, 4])
def test_the_floor_outlasts_a_breath_and_a_louder_voice_but_not_a_pause(chunk):
    floor, left = Floor(), []
    for first in np.arange(0, 4, chunk):
        tracks = tracks_of([Person(0, 0.5, 2.5, 0), Person(90, 1, 3.5, 0)], first, first + chunk)
        rows = tracks.rows
        rows["level"] = rows["id"]
        rows["active"] &= (rows["id"] == 2) | (np.abs(tracks.times - 1.5) > 0.12)
        left += floor.step(tracks)
        assert floor.taken == (0.5 < floor.now < 3.8) or abs(floor.now - 3.8) < 0.02
    assert left == [(1, pytest.approx(2.5, abs=0.01))]
    assert (floor.speaker, floor.spoke_until) == (2, pytest.approx(3.5, abs=0.01))


@pytest.mark.parametrize("strongest", [1, 2])
def test_of_two_who_begin_at_once_the_stronger_has_the_floor(strongest):
    floor, tracks = Floor(), tracks_of([Person(0, 1, 2, 0), Person(90, 1, 2, 0)], 0, 2)
    tracks.rows["level"] = tracks.rows["id"] == strongest
    assert (floor.step(tracks), floor.speaker) == ([], strongest)


def test_each_speaker_is_heard_from_the_first_word_and_without_delay():
    stream, wanted, behind = current_voice([Person(40, 1, 2, 0.5), Person(-60, 2.4, 4, 0.5)], 6.1)
    for own, start, end in (wanted[0], 1, 2), (wanted[1], 2.4, 4):
        assert fidelity(stream, own, start, start + 0.3) > 10
        assert fidelity(stream, own, start, end) > 10
    assert max(behind[1.6], behind[3.2]) < 0.1
    assert behind[6.0] == pytest.approx(1, abs=0.02)


def test_who_interrupts_gets_the_floor_only_when_the_other_stops():
    stream, wanted, _ = current_voice([Person(40, 0.5, 2.5), Person(-60, 1.2, 4)], 4)
    assert fidelity(stream, wanted[0], 1.2, 2.5) > 7
    assert fidelity(stream, wanted[1], 2.5, 3.7) > 10


@pytest.mark.parametrize("chunk", [0.05, 4])
def test_only_a_pause_of_300_ms_ends_a_turn(chunk):
    turns = Turns()
    for first in np.arange(0, 4, chunk):
        tracks = tracks_of([Person(0, 1, 3.5, 0), Person(90, 0.5, 1.5, 0)], first, first + chunk)
        paused = (np.abs(tracks.times - 1.3) < 0.1) | (np.abs(tracks.times - 2.5) < 0.2)
        tracks.rows["active"] &= ~paused
        turns.add(tracks, 10)
    expected = [(10.5, 11.5, 2), (11, 12.3, 1), (12.7, 13.5, 1)]
    np.testing.assert_allclose(turns.in_order(), expected, atol=0.01)
    first = turns.in_order()[0]
    assert first.end - first.start == pytest.approx(1)
