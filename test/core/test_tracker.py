"""The tracker on simulated audio."""

import numpy as np
import pytest
from signals import SQUARE, assert_near, directions, track

from speaker_tracking import Config, load_config
from speaker_tracking.evaluation.metrics import score
from speaker_tracking.simulation.scene import Scene, Talker


def run(talkers, duration, config=None):
    scene = Scene(SQUARE, talkers, duration)
    table = track(SQUARE, scene.render(), config)
    return table, score(scene.truth(), table)


@pytest.mark.parametrize(
    ("config", "error"),
    [(Config(), 2.5), (load_config("paper"), 11)],  # the paper's weights trail a fast walker
    ids=["default", "paper"],
)
def test_a_walk_through_180_degrees_keeps_one_id(config, error):
    table, result = run([Talker(90, [(0.5, 9.5)], speed=20)], 9.5, config)
    assert set(table.ids) == {1}
    assert result.missed < 10
    assert result.mean_error < error


def test_a_pause_keeps_the_id_and_ends_the_activity():
    table, result = run([Talker(30, [(0.5, 2.5), (22, 24)])], 24)
    assert set(table.ids) == {1}
    paused = (table.times > 3) & (table.times < 22)
    assert paused.sum() > 2300
    assert not table.active[paused].any()
    assert result.onset < 0.3


def test_a_track_ends_after_its_lifetime():
    config = Config().updated({"tracking.lifetime": 2})
    table, _ = run([Talker(30, [(0.5, 2.5), (6, 8)])], 8, config)
    assert table.times[table.ids == 1].max() == pytest.approx(4.5, abs=0.25)
    assert list(directions(table, 6)) == [2]


def test_crossing_speakers_keep_their_ids():
    talkers = [Talker(-60, [(0.5, 8)], speed=15), Talker(60, [(1, 8)], speed=-15)]
    table, result = run(talkers, 8)
    assert result.switches == 0
    assert_near(directions(table, 7.5), [56, -56], 5)


def test_a_newcomer_does_not_take_a_silent_persons_id():
    talkers = [Talker(0, [(0.5, 3), (7, 9)]), Talker(45, [(4, 6)])]
    assert_near(directions(run(talkers, 9)[0]), [0, 45])


@pytest.mark.parametrize("seed", range(4))
def test_the_onset_of_another_voice_does_not_move_a_silent_track(seed):
    talkers = [Talker(0, [(0.6, 1.8)]), Talker(90, [(2.1, 5)])]
    table = track(SQUARE, Scene(SQUARE, talkers, 5, seed=seed).render())
    assert_near(np.degrees(table.at(4.9).azimuths), [0, 90], 2)


def test_the_longest_silent_track_gives_way():
    talkers = [Talker(120 * i, [(0.5 + 2 * i, 2 + 2 * i)]) for i in range(3)]
    table, _ = run(talkers, 6, Config().updated({"tracking.max_tracks": 2}))
    assert list(table.at(6).ids) == [2, 3]
