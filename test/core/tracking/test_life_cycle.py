"""Each transition of a source, and each departure from the paper, on observations made by hand."""

import numpy as np
import pytest
from made import heard, sources_at, tracked
from signals import assert_near


def walker(start, speed):
    return lambda times: start + speed * times


def births(*sources, seconds=10, **values):
    return tracked(heard(seconds, sources), **values).sources["source"].max(initial=0)


def test_a_source_is_born_sleeps_returns_and_ends():
    tracks = tracked(heard(20, [(30, 0, 1, 3), (30, 0, 8, 9)]), lifetime=6, sleep_after=2)
    states = [sources_at(tracks, time)[["source", "awake"]].tolist() for time in (0.9, 1.1, 4.5, 6)]
    assert states == [[], [(1, True)], [(1, True)], [(1, False)]]
    states = [sources_at(tracks, time)[["source", "awake"]].tolist() for time in (8.1, 14.5, 15.5)]
    assert states == [[(1, True)], [(1, False)], []]


def test_a_faint_sound_is_no_source():
    assert births((0, 0, 1, 5, 0.002)) == 0
    assert births((0, 0, 1, 5, 0.002), birth_level=0.001) == 1


def test_a_faint_copy_of_a_loud_source_is_its_echo():
    both = (0, 0, 1, 5, 0.2), (120, 0, 1.2, 5, 0.02)
    assert (births(*both), births(*both, echo_margin=0)) == (1, 2)


def test_an_echo_does_not_keep_a_source_awake():
    tracks = tracked(heard(6, [(120, 0, 0.2, 1), (0, 0, 1, 6, 0.2), (120, 0, 1, 6, 0.02)]))
    assert sources_at(tracks, 5)["awake"].tolist() == [False, True]


def test_sound_from_everywhere_is_no_source():
    everywhere = np.random.default_rng(0).uniform(-180, 180, 1250)
    assert births((lambda _: everywhere, 0, 1, 9, 0.02)) == 0


def test_an_unlikely_sequence_is_no_source():
    assert births((0, 0, 1, 5), birth_likelihood=100) == 0


def test_the_edge_of_a_wide_sound_neither_is_a_source_nor_moves_one():
    tracks = tracked(heard(4, [(0, 0, 0.2, 4), (13, 0, 2, 4, 0.02)]), clutter=30)
    assert_near(np.degrees(sources_at(tracks, 4)["azimuth"]), [0], 3)


def test_someone_who_stood_is_not_looked_for_elsewhere():
    assert births((0, 0, 0.2, 3), (8, 0, 20, 21), seconds=21) == 1
    assert births((0, 0, 0.2, 3), (35, 0, 20, 21), seconds=21) == 2


def test_a_sleeper_does_not_drift_on_the_error_of_its_velocity():
    tracks = tracked(heard(20, [(walker(0, 8), 0, 0.2, 0.8)]))
    assert abs(np.degrees(np.diff([sources_at(tracks, t)["azimuth"][0] for t in (4, 20)]))) < 3


def test_someone_who_walked_is_looked_for_further_on():
    paused = (walker(-100, 12), 0, 0.2, 7), (walker(-70, 12), 0, 11, 12)
    assert (births(*paused, seconds=12), births(*paused, seconds=12, roaming=0)) == (1, 2)


@pytest.mark.parametrize("seconds", [4, 7, 14])
def test_a_stranger_opposite_does_not_get_a_walkers_id(seconds):
    sources = (walker(-100, 140 / seconds), 0, 0, seconds), (-140, 0, seconds + 5, seconds + 6)
    assert tracked(heard(seconds + 6, sources)).rows["id"][-2:].tolist() == [1, 2]


def test_a_sleeper_takes_no_sound_and_is_not_moved():
    tracks = tracked(heard(12, [(0, 0, 0.2, 2), (10, 0, 6, 12, 0.002)]))
    (row,) = sources_at(tracks, 11)
    assert row["evidence"] > 0.001 and row["clutter"] == pytest.approx(0.002)
    assert_near([np.degrees(row["azimuth"])], [0], 0.5)


def test_caution_keeps_a_source_from_the_sound_of_one_that_passes():
    passing = heard(7, [(0, 0, 0.2, 3.7), (walker(-60, 15), 0, 0.2, 7)])
    errors = [abs(sources_at(tracked(passing, **v), 5)["azimuth"][0]) for v in ({}, {"caution": 0})]
    assert errors[0] < errors[1] / 2


def test_a_walker_is_reported_ahead_by_the_lag():
    walk = heard(5, [(walker(0, 10), 0, 0.2, 5)])
    (now,), (ahead,) = (sources_at(tracked(walk, lag=lag), 5) for lag in (0, 0.5))
    assert_near(np.degrees([now["azimuth"], now["angular_velocity"]]), [50, 10], 1)
    assert ahead["azimuth"] == pytest.approx(now["azimuth"] + 0.5 * now["angular_velocity"])


def test_blips_give_way_to_each_other_before_a_source_that_sounded_long():
    blips = [(-150 + 25 * n, 0, 6 + 0.6 * n, 6.1 + 0.6 * n) for n in range(12)]
    kept = sources_at(tracked(heard(14, [(170, 0, 0, 5), *blips]), max_tracks=1), 14)["source"]
    assert (len(kept), kept[0], kept[-1]) == (9, 1, 13)
