"""The decision with hindsight."""

import numpy as np
import pytest
from meeting import Model, Turn, chunks, in_turns
from signals import RATE

from speaker_tracking.core.people.census import Census
from speaker_tracking.core.people.clustering import BATCH, cluster
from speaker_tracking.core.people.prints import Print, take_print
from speaker_tracking.core.people.stretches import Stretch
from speaker_tracking.core.settings.people import PeopleConfig
from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import ROW, Tracks


def names_of(*streams, shared=0.4):
    census = Census(Model(shared), PeopleConfig())
    for number, turns in enumerate(streams):
        for voices, tracks in chunks(turns):
            census.add(voices, tracks, 100.0 * number)
    return census.finish()


@pytest.mark.parametrize("shared", [0.05, 0.4, 0.6])
def test_every_turn_has_its_person_from_its_first_frame(shared):
    turns = in_turns(*[(1, 1), (2, 2), (3, 3)] * 2, (2, 1), (1, 2), (4, 3), (3, 4), (4, 3))
    voices, tracks, starts, ends = np.transpose(turns)
    names = names_of(turns, shared=shared)
    for times in (starts, ends):
        assert np.array_equal(names.of(tracks.astype(int), times), voices)


def test_a_blip_goes_with_its_track_and_alone_has_no_person():
    names = names_of([Turn(1, 1, 1, 4), Turn(1, 1, 6, 6.1), Turn(2, 2, 8, 8.1)])
    assert names.of(np.array([1, 2, 7]), np.full(3, 6.0)).tolist() == [1, 0, 0]


def test_persons_span_streams():
    names = names_of(in_turns((1, 1), (2, 2)), in_turns((2, 1), (1, 2)))
    assert names.of(np.array([1, 1]), np.array([1.0, 101.0])).tolist() == [1, 2]


def test_a_turn_that_its_stream_cuts_off_keeps_its_time():
    census, turns = Census(Model(), PeopleConfig()), in_turns((1, 1), (2, 1))
    for voices, tracks in list(chunks(turns))[:6]:
        census.add(voices, tracks, 0.0)
    # The next stream's first chunk is too short for a frame.
    census.add([], Tracks(Frames(0, 0.02, np.zeros(0)), np.zeros(0, ROW)), 100.0)
    assert census.finish().of(np.array([1, 1]), np.array([2.0, 5.0])).tolist() == [1, 2]


def test_nothing_heard_names_nobody():
    assert names_of().of(np.array([1]), np.zeros(1)).tolist() == [0]


@pytest.mark.parametrize(
    ("cosine", "second", "persons"),
    [
        (0.58, Stretch(1, 5, 8), [1, 1]),
        (0.58, Stretch(2, 5, 8), [1, 2]),
        (0.7, Stretch(2, 5, 8), [1, 1]),
        (0.7, Stretch(2, 0, 3), [1, 2]),
    ],
)
def test_a_place_joins_doubtful_voices_and_speaking_at_once_parts_them(cosine, second, persons):
    prints = [Print(np.array([1.0, 0]), 3), Print(np.array([cosine, np.sqrt(1 - cosine**2)]), 3)]
    stretches = [
        Stretch(1, 0, 3, whole=True),
        Stretch(second.track, second.start, second.end, 0, True),
    ]
    assert cluster(stretches, prints, PeopleConfig()).tolist() == persons


def test_a_person_is_known_again_many_batches_later():
    random, count = np.random.default_rng(0), 3 * BATCH
    voices = np.r_[1:7, random.integers(2, 7, count), 1]
    stretches = [Stretch(1 + n % 4, 3 * n, 3 * n + 2, whole=True) for n in range(len(voices))]
    speech = (np.full(2 * RATE, voice + 0.9 * random.random(), np.float32) for voice in voices)
    prints = [take_print(Model(), samples, 2) for samples in speech]
    assert np.array_equal(cluster(stretches, prints, PeopleConfig()), voices)


def test_beyond_the_capacity_those_who_spoke_most_are_still_known():
    voices = [1, 2] * (BATCH // 2 - 1) + [3, 1, 2, 1, 3]
    stretches = [Stretch(n, 3 * n, 3 * n + 2, whole=True) for n in range(len(voices))]
    prints = [Print(np.eye(4)[voice], 2) for voice in voices]
    assert cluster(stretches, prints, PeopleConfig(capacity=2))[-3:].tolist() == [2, 1, 4]


def test_people_who_only_ever_say_a_word_are_not_all_one():
    turns = in_turns(*[(1, 1), (2, 2), (3, 3)] * 4, length=0.6)
    voices, tracks, starts, _ = np.transpose(turns)
    assert np.array_equal(names_of(turns).of(tracks.astype(int), starts), voices)
