"""Who gets an id, given what the localizer and the voice detector say."""

from dataclasses import replace

import numpy as np
import pytest
from made import heard, sources_at, tracked
from signals import assert_near, directions

from speaker_tracking import InputError
from speaker_tracking.core.table import TrackTable

RADIO_AND_PEOPLE = heard(12, [(0, 20, 2, 4), (90, 30, 5, 7), (0, 20, 8, 10)], [(-120, 0, 0, 12)])


def test_a_radio_gets_no_id_while_people_talk():
    tracks = tracked(RADIO_AND_PEOPLE)
    assert_near(directions(TrackTable.of(tracks)), [0, 90], 1)
    assert set(tracks.rows["id"]) == {1, 2}
    assert tracks.rows["speech_probability"][-2:].min() > 0.7


def test_any_sound_is_tracked_on_request_and_still_judged():
    tracks = tracked(RADIO_AND_PEOPLE, speech_only=False)
    assert_near(directions(TrackTable.of(tracks)), [-120, 0, 90], 1)
    radio, *people = tracks.rows["speech_probability"][-3:]
    assert radio < 0.3 < 0.7 < min(people)


def test_without_a_detector_any_sound_is_tracked():
    rows = tracked(heard(1, noises=[(40, 0, 0.2, 1)], judged=False)).rows
    assert set(rows["id"]) == {1}
    assert np.isnan(rows["speech_probability"]).all()


def test_a_first_word_is_caught():
    tracks = tracked(heard(2, [(40, 30, 1, 1.4)]))
    assert 1 < tracks.times[tracks.rows["active"]][0] < 1.2


def test_noises_take_no_persons_place():
    barks = [
        (azimuth, 0, 2 + index, 2.5 + index) for index, azimuth in enumerate(range(50, 181, 25))
    ]
    table = TrackTable.of(tracked(heard(10, [(0, 0, 0, 1), (0, 0, 9, 10)], barks), max_tracks=1))
    assert list(directions(table, 9)) == [1]


def test_strangers_get_their_own_ids_and_directions():
    calls = [(index * 150 % 330 - 150, 20, 2 * index, 2 * index + 0.5) for index in range(11)]
    table = TrackTable.of(tracked(heard(22, calls)))
    assert_near(directions(table), [call[0] for call in calls], 1)


def test_a_woken_track_ends_its_word_on_the_speaker():
    table = TrackTable.of(tracked(heard(6, [(0, 20, 0, 0.5), (10, 20, 4, 4.5)])))
    assert_near(directions(table, 4.4, 4.5), [10], 2)
    assert_near(np.degrees(table.at(6).azimuths), [10], 4)


@pytest.mark.parametrize(
    "change",
    [
        {"counts": np.full(125, 3)},
        {"weights": np.full(125, np.nan)},
        {"directions": np.full((125, 3), np.inf)},
        {"blur": np.zeros((3, 3))},
    ],
)
def test_bad_observations_are_refused(change):
    good = heard(1, [(0, 0, 0, 2)])
    with pytest.raises(InputError, match=r"observations|weights"):
        tracked(replace(good, observations=good.observations._replace(**change)))


def last_active(tracks):
    return tracks.times[tracks.rows["active"]][-1]


@pytest.mark.parametrize("hold", [0.5, 2, 5])
def test_a_speaker_is_held_as_long_as_asked(hold):
    assert last_active(tracked(heard(9, [(0, 0, 1, 3)]), hold=hold)) == pytest.approx(
        3 + hold, abs=0.02
    )


def test_a_gap_between_words_is_bridged_and_a_turn_ends_soon():
    words = [(0, 0, start, start + 0.3) for start in np.arange(1, 3, 0.4)]
    tracks = tracked(heard(5, words))
    assert tracks.rows["active"][(tracks.times > 1.3) & (tracks.times < 2.9)].all()
    assert 2.9 < last_active(tracks) < 3.3


def test_a_place_that_made_a_noise_is_heard_soon_after_someone_speaks_from_it():
    tracks = tracked(heard(14, [(0, 0, 10.5, 14)], [(0, 0, 0, 10)]))
    assert sources_at(tracks, 9)["left_out"].all()
    assert 10.5 < tracks.times[0] < 11.5
    assert not sources_at(tracks, 12)["left_out"].any()


def test_a_verdict_fades():
    def delay(pause):
        return (
            tracked(heard(12 + pause, [(0, 0, 10 + pause, 40)], [(0, 0, 0, 10)])).times[0] - pause
        )

    assert delay(15) < 10.2 < 10.3 < delay(0)


def test_a_speaker_who_turns_into_a_noise_falls_silent_and_loses_the_id():
    tracks = tracked(heard(12, [(0, 0, 0, 1)], [(0, 0, 1, 12)]), lifetime=4)
    assert last_active(tracks) < 4
    assert tracks.times[-1] == pytest.approx(last_active(tracks) + 4, abs=0.02)


def test_the_pauses_between_words_do_not_count_against_a_voice():
    words = heard(8, [(0, 0, start, start + 0.1) for start in np.arange(1, 8, 0.4)])
    late = replace(words, frames=replace(words.frames, speech=0.001 + 0.8 * words.frames.speech))
    odds = [tracked(late, speech__faint=faint).sources["speech_probability"] for faint in (0.05, 0)]
    assert odds[0].mean() > odds[1].mean()


def test_a_sound_under_a_speaker_takes_longer_to_prove_a_voice():
    both = heard(4, [(0, 0, 0, 4)], [(90, 0, 2, 2.25)])
    assert set(tracked(both).rows["id"]) == {1}
    assert set(tracked(both, speech__leakage=0).rows["id"]) == {1, 2}


def test_no_speaker_gives_way_while_all_speak():
    rows = tracked(heard(4, [(0, 0, 0, 4), (90, 0, 1, 4)]), max_tracks=1).rows
    assert set(rows["id"]) == {1}


TELEVISION = heard(6, [(40, 0, 0, 6), (75, 0, 2, 4)])


@pytest.mark.parametrize(
    "sectors", [{"ignore": "30..50"}, {"only": "60..20"}, {"only": "0..90", "ignore": "20..50"}]
)
def test_an_ignored_source_is_followed_and_gets_no_id(sectors):
    tracks = tracked(TELEVISION, **{f"sectors__{name}": text for name, text in sectors.items()})
    assert directions(TrackTable.of(tracks)) == {1: pytest.approx(75, abs=1)}
    rows = sources_at(tracks, 5)
    assert rows[["ignored", "left_out"]].tolist() == [(True, False), (False, False)]


@pytest.mark.parametrize(("frame", "left"), [("room", 40), ("array", 75)])
def test_sectors_stand_in_the_room_or_turn_with_the_array(frame, left):
    turned = replace(TELEVISION.frames, yaw=TELEVISION.frames.yaw - np.radians(35))
    tracks = tracked(
        replace(TELEVISION, frames=turned), sectors__ignore="30..50", sectors__frame=frame
    )
    assert_near(directions(TrackTable.of(tracks)), [left], 1)


def test_a_speaker_who_enters_an_ignored_sector_loses_the_id():
    tracks = tracked(heard(6, [(lambda times: 10 * times, 0, 0, 6)]), sectors__ignore="30..90")
    assert tracks.times[-1] == pytest.approx(2.8, abs=0.2)


@pytest.mark.parametrize("text", ["30", "30-60", "10..10", "0..400", "left..right"])
def test_a_bad_sector_is_refused(text):
    with pytest.raises(InputError, match=f"sectors.ignore has '{text}'"):
        tracked(TELEVISION, sectors__ignore=text)
