"""The live decision, on turns made by hand."""

import gc
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest
from meeting import Model, Turn, at_ends, chunks, in_turns, named, persons

from speaker_tracking import InputError, People, with_hindsight
from speaker_tracking.core.people.people import BACKLOG
from speaker_tracking.core.people.prints import Print
from speaker_tracking.core.people.roster import Roster
from speaker_tracking.core.people.stretches import Cutter, Stretch
from speaker_tracking.core.settings.people import PeopleConfig
from speaker_tracking.core.tracks import ROW, SOURCE

ROUND = (1, 1), (2, 2), (3, 3)
# Two swap seats, a stranger takes the third, and its owner comes back elsewhere.
CHANGES = in_turns(*ROUND, *ROUND, (2, 1), (1, 2), (4, 3), (3, 4), (4, 3))


@pytest.mark.parametrize("shared", [0.05, 0.4, 0.6])
def test_a_person_is_a_voice_however_much_all_voices_share(shared):
    assert at_ends(People(Model(shared)), CHANGES) == [turn.voice for turn in CHANGES]


def test_a_lone_voice_stays_one_person():
    people = People(Model())
    assert set(at_ends(people, in_turns(*[(1, 1)] * 6, *[(1, 2)] * 6))) == {1}
    assert people.known == [1]


def test_names_are_the_same_for_any_chunks_and_never_early():
    (times, rows), (_, others) = (named(People(Model()), CHANGES, size) for size in (0.06, 4.1))
    assert np.array_equal(rows["person_id"], others["person_id"])
    assert not rows["person_id"][times < CHANGES[0].start + 0.39].any()


def test_the_given_tracks_are_left_as_they_were():
    people = People(Model())
    for voices, tracks in chunks(in_turns((1, 1))):
        result = people.step(voices, tracks)
        assert not tracks.rows["person_id"].any()
    assert result.rows["person_id"].all()


def test_the_names_are_in_the_sources_too_and_so_outlast_hindsight():
    people, run, turns = People(Model()), [], in_turns((1, 2), (2, 1), (1, 2))
    for voices, tracks in chunks(turns):
        sources = np.zeros(len(tracks.rows), SOURCE)
        sources[list(ROW.names)] = tracks.rows[np.arange(len(sources)) ^ 1]
        sources["source"] = sources["heard_azimuth"] = sources["id"]
        sources["sounding"], sources["speech_probability"] = sources["active"], 1
        run.append(people.step(voices, replace(tracks, sources=sources)))
    rows = np.concatenate([tracks.rows for tracks in with_hindsight(run)])
    assert [person for person, _ in groupby(rows["person_id"][rows["active"]])] == [1, 2, 1]


def test_a_name_outlasts_a_short_silence_but_not_a_long_one():
    turns = [Turn(1, 1, 1, 4), Turn(1, 1, 9, 11), Turn(1, 1, 40, 42)]
    result = named(People(Model()), turns)
    assert persons(*result, turns[1]).all()
    assert persons(*result, turns[2])[[0, -1]].tolist() == [0, 1]


@pytest.mark.parametrize(("away", "person"), [(5, 1), (15, 0)])
def test_a_track_that_is_gone_keeps_its_name_only_for_a_while(away, person):
    people = People(Model())
    for voices, tracks in chunks([Turn(1, 1, 1, 4), Turn(2, 2, 4 + away, 5 + away)]):
        there = (tracks.rows["id"] == 2) | (tracks.times < 5) | (tracks.times > 5 + away)
        rows = people.step(voices, replace(tracks, rows=tracks.rows[there])).rows
    assert rows["person_id"][-2] == person


def test_a_chunk_may_hold_a_single_frame():
    assert named(People(Model()), [Turn(1, 1, 0.5, 1.5)], 0.02)[1]["person_id"][-1] == 1


def test_a_person_heard_elsewhere_leaves_their_track():
    _, rows = named(People(Model()), in_turns(*ROUND[:2] * 2, (1, 3)))
    assert rows["person_id"][-3:].tolist() == [0, 2, 1]


def roster_of_two():
    roster, (shared, *own) = Roster(PeopleConfig()), np.eye(4)
    for track in (1, 2):
        roster.judge(Stretch(track, 0, 3, whole=True), Print(0.6 * (shared + own[track]), 3))
    return roster, Print(0.6 * shared + 0.25 * (own[1] + own[2]) + 0.75 * own[0], 0.4)


@pytest.mark.parametrize(("track", "person"), [(1, 1), (2, 2), (3, 0)])
def test_place_decides_between_like_voices_and_without_it_nobody_is_named(track, person):
    roster, between = roster_of_two()
    roster.judge(Stretch(track, 4, 4.4), between)
    assert roster.verdicts[track].person == person


def test_a_name_once_won_stays_while_it_is_the_likeliest():
    (fresh, between), (named_before, _) = roster_of_two(), roster_of_two()
    named_before.judge(Stretch(3, 40, 40.4), Print(np.array([0.6, 0, 0.6, 0]), 0.4))
    for roster in (fresh, named_before):
        roster.judge(Stretch(3, 40, 40.8), Print(between.mean + np.array([0, 0, 0.02, 0]), 0.4))
    assert (fresh.verdicts[3].person, named_before.verdicts[3].person) == (0, 1)


def test_only_so_many_are_remembered_and_the_longest_unheard_goes():
    people = People(Model(), PeopleConfig(capacity=3))
    assert at_ends(people, in_turns(*ROUND, (1, 1), (4, 4), (2, 2))) == [1, 2, 3, 1, 4, 5]
    assert people.known == [1, 4, 5]


def prints_in_memory():
    return {one for one in gc.get_objects() if type(one) is Print}


def test_people_outlive_a_stream_until_they_are_forgotten():
    people, before = People(Model()), prints_in_memory()
    at_ends(people, in_turns(*ROUND))
    assert at_ends(people, in_turns((3, 1), (1, 2))) == [3, 1]
    assert len(prints_in_memory() - before) == 3
    people.forget()
    assert not prints_in_memory() - before
    assert people.known == []
    assert at_ends(people, in_turns((1, 1))) == [4]


def test_a_print_does_not_show_itself():
    assert "0.123" not in repr(Print(np.full(4, 0.123), 1.0))


@pytest.mark.parametrize("value", [0.0, np.nan, np.inf])
def test_a_useless_embedding_names_nobody(value):
    assert at_ends(People(lambda samples: np.full(8, value)), in_turns(*ROUND)) == [0, 0, 0]


def test_a_sure_stretch_is_not_heard_again_until_whole():
    usual, never_sure = Model(), Model()
    at_ends(People(usual), CHANGES)
    at_ends(People(never_sure, PeopleConfig(sure=1)), CHANGES)
    assert sum(usual.heard) < sum(never_sure.heard)


@pytest.mark.parametrize("forget", [False, True])
def test_a_stuck_model_delays_names_and_not_tracks(forget):
    model, free = Model(), threading.Event()
    *stream, last = chunks(in_turns(*ROUND * 8))
    with ThreadPoolExecutor(1) as worker:
        people = People(lambda samples: free.wait(60) and model(samples), executor=worker)
        names = [people.step(*chunk).rows["person_id"].any() for chunk in stream]
        if forget:
            people.forget()
        free.set()
        worker.submit(int).result()
        people.step(*last)
    assert not any(names) and len(model.heard) <= BACKLOG + 2
    assert len(people.known) == (0 if forget else 3)


def test_a_long_turn_is_cut_and_little_audio_is_held():
    cutter, whole, held = Cutter(PeopleConfig()), [], 0
    for voices, tracks in chunks([Turn(1, 1, 1, 12), Turn(1, 1, 20, 20.1)]):
        cutter.hear(voices)
        cutter.follow(tracks)
        whole += [stretch.duration for stretch, _ in cutter.cut() if stretch.whole]
        held = max([held, *(len(voice.samples) for voice in cutter._voices.values())])
    assert whole == pytest.approx([3.2, 3.2, 3.2, 1.5], abs=0.07)
    assert held < 3.5 * 16000


def test_nothing_is_held_of_a_track_that_has_ended():
    cutter = Cutter(PeopleConfig())
    for number, (voices, tracks) in enumerate(chunks([Turn(1, 1, 0.5, 1.5), Turn(2, 2, 3, 4)])):
        cutter.hear(voices[number > 2 :])
        cutter.follow(tracks)
        cutter.cut()
    assert list(cutter._voices) == [2]


def test_voices_may_come_after_their_tracks():
    people, late = People(Model()), []
    for voices, tracks in chunks(in_turns(*ROUND, (1, 1))):
        people.hear(late)
        rows, late = people.step([], tracks).rows, voices
    assert rows["person_id"][-3:].tolist() == [1, 2, 3]


def test_the_shortest_stretch_cannot_exceed_the_longest():
    with pytest.raises(InputError, match=r"people\.shortest"):
        PeopleConfig(shortest=2, longest=1)


def test_speech_under_another_voice_counts_for_less():
    cutter, worth = Cutter(PeopleConfig(overlap_worth=0.25, lead=0)), []
    for voices, tracks in chunks([Turn(1, 1, 1, 4), Turn(2, 2, 3, 5)]):
        cutter.hear(voices)
        cutter.follow(tracks)
        worth += [stretch.worth for stretch, _ in cutter.cut() if stretch.whole]
    assert worth == pytest.approx([2.25, 1.25], abs=0.03)
