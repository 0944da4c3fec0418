"""Each step of hindsight, on what a live tracker might have found, made by hand."""

from dataclasses import replace

import numpy as np
import pytest

from speaker_tracking import Config, InputError, with_hindsight
from speaker_tracking.core.arrays.angles import wrap
from speaker_tracking.core.settings.config import DECLARATIONS
from speaker_tracking.core.table import TrackTable
from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import ROW, SOURCE, Tracks

PERIOD = 0.008
TIMES = (np.arange(2500) + 1) * PERIOD
STILL = Frames(0, PERIOD, 0 * TIMES)
LATE, OVERHANG, LAG = 0.05, 0.14, Config().tracking.lag


def during(*spans):
    return np.any([(start <= TIMES) & (end > TIMES) for start, end in spans], axis=0)


def source(number, degrees, *turns, **fields):
    """A source that is found late, lags, hangs on, and is heard 4 degrees astray."""
    rows, azimuths = np.zeros(len(TIMES), SOURCE), np.radians(degrees + 0 * TIMES)
    rows["frame"], rows["source"], rows["id"] = np.arange(len(TIMES)), number, number
    rows["evidence"], rows["speech_probability"] = 0.02 * during(*turns), 0.9
    rows["sounding"] = rows["active"] = during(*[(a + LATE, b + OVERHANG) for a, b in turns])
    rows["awake"] = during(*[(start, end + 1) for start, end in turns])
    azimuths = np.interp(TIMES - LAG, TIMES, azimuths)
    noise = np.radians(4) * np.random.default_rng(number).standard_normal(len(TIMES))
    rows["heard_azimuth"] = wrap(azimuths + noise)
    rows["fixed_azimuth"] = wrap(azimuths)
    rows["distance"] = rows["distance_std"] = np.nan
    for name, values in fields.items():
        rows[name] = values
    rows["active"] &= rows["id"] > 0
    return rows[turns[0][0] <= TIMES]


def live(*sources, frames=STILL):
    rows = np.sort(np.concatenate(sources, dtype=SOURCE), order=["frame", "source"])
    return Tracks(frames, rows[rows["id"] > 0][list(ROW.names)].astype(ROW), rows)


def revised(*sources, frames=STILL, config=None):
    (tracks,) = with_hindsight([live(*sources, frames=frames)], config)
    return tracks


def turns_of(tracks):
    """Each turn's id, start and end."""
    found = []
    for track in np.unique(tracks.rows["id"]):
        times = tracks.times[tracks.rows["active"] & (tracks.rows["id"] == track)]
        runs = np.split(times, np.flatnonzero(np.diff(times) > 1.5 * PERIOD) + 1)
        found += [(track, run[0], run[-1]) for run in runs]
    return found


def errors(tracks, track, degrees, field="fixed_azimuth"):
    rows = tracks.rows[tracks.rows["active"] & (tracks.rows["id"] == track)]
    return np.degrees(abs(wrap(rows[field] - np.radians(degrees + 0 * TIMES)[rows["frame"]])))


def test_turns_start_and_end_with_the_speech_and_have_no_gaps():
    tracks = revised(source(1, 30, (1, 2), (2.3, 4), (6, 8)))
    np.testing.assert_allclose(turns_of(tracks), [(1, 1, 4), (1, 6, 8)], atol=0.05)
    assert tracks.times[-1] == TIMES[-1]


def test_a_blip_is_dropped_and_ids_are_in_order_of_first_speech():
    tracks = revised(source(1, 0, (1, 1.04)), source(5, 90, (6, 7)), source(9, -90, (3, 3.4)))
    np.testing.assert_allclose(turns_of(tracks), [(1, 3, 3.4), (2, 6, 7)], atol=0.05)


def test_the_whole_turn_decides_whether_it_is_speech():
    slow = source(1, 0, (1, 5), id=TIMES > 3.3, speech_probability=TIMES > 3.3)
    bark = source(2, 90, (8, 11), speech_probability=TIMES < 9.7)
    tracks = revised(slow, bark)
    np.testing.assert_allclose(turns_of(tracks), [(1, 1, 5)], atol=0.05)
    left_out = tracks.sources[tracks.sources["left_out"]]
    assert not left_out["active"].any()
    assert len(left_out) * PERIOD == pytest.approx(3, abs=0.1)
    assert np.degrees(left_out["fixed_azimuth"].mean()) == pytest.approx(90, abs=1)
    everything = Config().updated({"tracking.speech_only": False})
    assert len(turns_of(revised(slow, bark, config=everything))) == 2


def test_a_source_that_was_never_proven_a_voice_gets_no_id():
    assert not len(revised(source(1, 0, (1, 5), id=0, speech_probability=0.6)).rows)


def test_without_a_detector_every_track_stays():
    assert len(turns_of(revised(source(1, 0, (1, 5), speech_probability=np.nan)))) == 1


def test_a_turn_whose_sound_lasts_is_not_cut_short():
    tracks = revised(source(1, 30, (1, 2), evidence=0.02 * during((1, 2 + OVERHANG))))
    assert turns_of(tracks)[0][2] == pytest.approx(2 + OVERHANG, abs=0.01)


def test_the_live_ids_stand_where_the_motion_says_nothing():
    tracks = revised(source(1, np.where(TIMES < 5, 0, 40), (1, 3), (8, 10)))
    assert [turn[0] for turn in turns_of(tracks)] == [1, 1]


def test_a_turn_too_soft_to_wake_its_source_counts():
    assert len(turns_of(revised(source(1, 0, (1, 3), (8, 10), awake=TIMES < 5)))) == 2


def test_an_ignored_source_stays_ignored():
    tracks = revised(source(1, 0, (1, 5), id=0, ignored=True))
    assert (len(tracks.rows), tracks.sources["left_out"].any()) == (0, False)


def test_directions_are_smoothed_without_lag_through_180_degrees_and_turned_with_the_head():
    path, frames = 120 + 20 * TIMES, Frames(0, PERIOD, np.radians(10 * TIMES))
    tracks = revised(source(1, path, (1, 9)), frames=frames)
    assert errors(tracks, 1, path).mean() < 1
    assert errors(tracks, 1, path - 10 * TIMES, "azimuth").mean() < 1
    speeds = tracks.rows["angular_velocity"][tracks.rows["active"]]
    assert np.degrees(np.median(speeds)) == pytest.approx(20, abs=1)


def test_a_walkers_fragments_are_joined_and_a_stranger_is_not():
    path = -100 + 20 * TIMES
    tracks = revised(source(1, path, (0, 3)), source(2, path, (4.5, 7)), source(3, -140, (12, 15)))
    assert [turn[0] for turn in turns_of(tracks)] == [1, 1, 2]


def test_a_crossing_that_was_taken_for_a_bounce_is_undone():
    path = 12 * (TIMES - 5)
    tracks = revised(source(1, -abs(path), (1, 9)), source(2, abs(path), (1.5, 9)))
    np.testing.assert_allclose(turns_of(tracks), [(1, 1, 9), (2, 1.5, 9)], atol=0.05)
    assert max(errors(tracks, 1, path).max(), errors(tracks, 2, -path).max()) < 3


@pytest.mark.parametrize("stood", [True, False])
def test_a_distance_is_carried_back_to_the_turns_that_came_from_that_place(stood):
    frames = replace(STILL, position=np.outer(0.15 * TIMES, [1, 0, 0]))
    toward = np.where((TIMES > 6) | stood, 2 + 1.5j, 0.5 + 1.5j) - 0.15 * TIMES
    distances = {"distance": np.where(TIMES > 14, abs(toward), np.nan), "distance_std": 0.2}
    heard = source(1, np.angle(toward, deg=True), (1, 4), (10, 16), **distances)
    rows = revised(heard, frames=frames).rows
    known = np.isfinite(rows["distance"])
    assert TIMES[rows["frame"][known][0]] == pytest.approx(1 if stood else 10, abs=0.1)
    places = rows["distance"] * np.exp(1j * rows["fixed_azimuth"])
    np.testing.assert_allclose(places[known], toward[rows["frame"][known]], atol=0.1)


def test_tracks_without_their_sources_gain_too():
    tracks = live(source(4, 30, (1, 2), (2.3, 4)), source(7, 90, (6, 6.04)))
    (tracks,) = with_hindsight([Tracks(tracks.frames, tracks.rows)])
    np.testing.assert_allclose(turns_of(tracks), [(1, 1, 4)], atol=0.05)
    assert errors(tracks, 1, 30).max() < 0.1


def chunks(tracks, size):
    for first in range(0, len(TIMES), size):
        parts = [
            rows[rows["frame"] // size == first // size] for rows in (tracks.rows, tracks.sources)
        ]
        for rows in parts:
            rows["frame"] -= first
        yield Tracks(Frames(first, PERIOD, STILL.yaw[first : first + size]), *parts)


def test_the_chunks_make_no_difference():
    tracks = live(source(1, 10 * TIMES, (0, 2), (5, 20)), source(2, -90, (3, 6)))
    whole, cut = (
        TrackTable.joined(map(TrackTable.of, with_hindsight(chunks(tracks, size))))
        for size in (len(TIMES), 21)
    )
    assert len(whole.times) > 4000
    np.testing.assert_equal(vars(whole), vars(cut))


def test_nothing_gives_nothing_and_two_streams_are_refused():
    assert list(with_hindsight([])) == []
    with pytest.raises(InputError, match="one stream"):
        with_hindsight([live(source(1, 0, (1, 2)))] * 2)


@pytest.mark.parametrize("seed", range(12))
def test_any_run_and_any_settings_give_a_sound_table(seed):
    """Brief and crowded turns up to both ends, with each parameter at its default or a limit."""
    random, sources = np.random.default_rng(seed), []
    for number in range(1, 5):
        turns = np.sort(random.uniform(-1, 21, 24)).reshape(-1, 2)
        path = np.cumsum(random.normal(0, 1, len(TIMES)))
        sources.append(source(number, path, *turns, evidence=random.choice([0, 0.1])))
    values = {
        name: float(random.choice([one.default, one.default, *one.limits]))
        for name, one in DECLARATIONS.items()
        if name.startswith("hindsight.")
    }
    rows = revised(*sources, config=Config().updated(values)).rows
    assert (np.diff(rows["frame"] * 1000 + rows["id"]) > 0).all()
    assert np.isfinite(rows[["azimuth", "elevation", "angular_velocity"]].tolist()).all()
    firsts = np.unique(rows["id"], return_index=True)[1]
    assert rows["id"][np.sort(firsts)].tolist() == list(range(1, len(firsts) + 1))
    assert rows["active"][firsts].all()
