"""Distances, from bearings and a path made by hand."""

import numpy as np
import pytest
from made import heard, sources_at, tracked
from signals import assert_near


def ahead(times):
    return np.outer(0.12 * times, [1, 0, 0])


def seen(x, y, speed=0.0, path=ahead, noise=0.0, seed=0):
    """The azimuth of someone at x, y who walks along y."""

    def azimuths(times):
        errors = np.random.default_rng(seed).normal(0, noise, 99)
        exact = np.degrees(np.arctan2(y + speed * times, x - path(times)[:, 0]))
        return exact + np.interp(times, np.arange(99), errors)

    return azimuths


@pytest.mark.parametrize(("x", "y", "elevation"), [(1.5, 1.2, 0), (2, -3, 0), (1, 2, 30)])
def test_walking_past_someone_tells_their_distance(x, y, elevation):
    tracks = tracked(heard(25, [(seen(x, y), elevation, 0, 25)], position=ahead))
    assert np.isnan(sources_at(tracks, 1)[["distance", "distance_std"]].tolist()).all()
    (row,) = sources_at(tracks, 25)
    truth = np.hypot(x - 3, y) / np.cos(np.radians(elevation))
    assert row["distance"] == pytest.approx(truth, rel=0.05)
    assert 0.05 < row["distance_std"] / truth < 0.3


def test_the_deviation_covers_the_errors():
    scores = []
    for seed in range(20):
        x, y = np.random.default_rng(seed).uniform(1, 2.5, 2)
        sources = [(seen(x, y, noise=1.5, seed=seed), 0, 0, 25)]
        (row,) = sources_at(tracked(heard(25, sources, position=ahead)), 25)
        scores.append(abs(row["distance"] - np.hypot(x - 3, y)) / row["distance_std"])
    assert np.mean(np.array(scores) < 2) >= 0.9


def test_a_silent_persons_bearing_follows_the_walk_and_they_keep_their_id():
    sources = [(seen(2, 1.3), 0, 0, 12), (seen(2, 1.3), 0, 26, 27)]
    tracks = tracked(heard(27, sources, position=ahead))
    assert_near(np.degrees(sources_at(tracks, 25)["azimuth"]), [np.degrees(np.arctan2(1.3, -1))], 8)
    assert set(tracks.rows["id"]) == {1}


@pytest.mark.parametrize(
    "azimuth",
    [seen(6, 0), seen(2, -3, speed=0.4), lambda times: 60 + 40 * np.sin(times / 2)],
    ids=["straight ahead", "crossing", "to and fro"],
)
def test_no_distance_where_the_motion_cannot_tell_it(azimuth):
    rows = tracked(heard(20, [(azimuth, 0, 0, 20)], position=ahead)).rows
    assert len(rows) and np.isnan(rows["distance"]).all()


def test_a_robot_that_stands_gets_the_same_as_one_with_no_position():
    sources = [(lambda times: 10 * times, 0, 0, 3), (-90, 0, 4, 6)]
    plain = tracked(heard(6, sources)).rows
    placed = tracked(heard(6, sources, position=lambda times: 5 + 0 * ahead(times))).rows
    for name in plain.dtype.names:
        np.testing.assert_array_equal(plain[name], placed[name])
    assert np.isnan(placed["distance"]).all()
