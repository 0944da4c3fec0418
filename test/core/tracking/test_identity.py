"""Who gets an id, given what the localizer and the voice detector say."""

from dataclasses import replace

import numpy as np
import pytest
from signals import assert_near, directions

from speaker_tracking import Config, InputError, Tracker
from speaker_tracking.core.arrays.angles import unit_vectors
from speaker_tracking.core.localization.localizer import Localization, Observations
from speaker_tracking.core.table import TrackTable
from speaker_tracking.core.timeline import Frames

PERIOD = 0.008


def heard(seconds, voices=(), noises=(), judged=True):
    """Each source is (azimuth, elevation, start, end)."""
    times = (1 + np.arange(round(seconds / PERIOD))) * PERIOD
    sources = np.array([*voices, *noises], float)
    on = (times[:, None] >= sources[:, 2]) & (times[:, None] < sources[:, 3])
    frame, source = np.nonzero(on)
    evidence = np.zeros((len(times), 72), np.float32)
    np.add.at(evidence, (frame, np.round(sources[source, 0] / 5).astype(int) + 35), 0.04)
    places = unit_vectors(*np.radians(sources[source, :2].T))
    observations = Observations(on.sum(axis=1), places, np.full(len(frame), 0.04), np.eye(3))
    speech = 0.02 + 0.96 * on[:, : len(voices)].any(axis=1) if judged else np.zeros(0)
    return Localization(
        Frames(0, PERIOD, 0 * times, speech=speech), evidence, evidence, observations
    )


def tracked(localization, **values):
    config = Config().updated({f"tracking.{name}": value for name, value in values.items()})
    return Tracker(PERIOD, config.tracking).step(localization)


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


def test_a_sound_that_wakes_above_a_speaker_gets_no_id_of_its_own():
    tracks = tracked(heard(14, [(40, 10, 7, 14), (40, 70, 8, 14)], [(40, 70, 0, 0.2)]))
    assert set(tracks.rows["id"]) == {1}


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
