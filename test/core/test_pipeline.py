import numpy as np
import pytest
from signals import (
    RATE,
    SQUARE,
    as_driver,
    assert_near,
    assert_same_tracks,
    dialogue,
    directions,
    speech,
    track,
    turning_scene,
)

from speaker_tracking import Config, MicrophoneArray, Pipeline, Tracker, load_array, load_config
from speaker_tracking.core.compilation import switch
from speaker_tracking.evaluation.metrics import score

CONFIGS = pytest.mark.parametrize(
    "config", [Config(), load_config("paper")], ids=["default", "paper"]
)


def ring(count):
    angles = 2 * np.pi * np.arange(count) / count
    return MicrophoneArray(0.05 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]))


@CONFIGS
@pytest.mark.parametrize("seed", range(3))
def test_chunking_changes_nothing(config, seed):
    audio, random = as_driver(dialogue()), np.random.default_rng(seed)
    whole = Pipeline(SQUARE, 48000, config).step(audio)
    cuts = np.cumsum(random.choice([0, 1, 100, 383, 4096, 8192], 150))
    pipeline = Pipeline(SQUARE, 48000, config)
    parts = [pipeline.step(part) for part in np.split(audio, cuts[cuts < len(audio)])]
    weights = np.vstack([part.localization.weights for part in parts])
    np.testing.assert_allclose(weights, whole.localization.weights, atol=1e-6)
    rows = np.concatenate([part.tracks.rows for part in parts])
    assert len(rows) > 0
    for name in ("id", "active", "azimuth"):
        np.testing.assert_allclose(rows[name], whole.tracks.rows[name], atol=1e-6)


@pytest.mark.parametrize("count", [2, 3, 4, 6, 8, 12])
def test_any_number_of_microphones(count):
    assert_near(directions(track(ring(count), speech(ring(count), 72))), [72])


@pytest.mark.parametrize("azimuth", [-177.5, -141, -92.5, -33, 12.5, 61, 107.5, 153])
def test_azimuth_is_not_stuck_to_the_grid(azimuth):
    assert_near(directions(track(SQUARE, speech(SQUARE, azimuth))), [azimuth], 1.5)


def test_a_line_of_microphones_reports_the_front_side():
    line = MicrophoneArray([[0, -0.06, 0], [0, 0, 0], [0, 0.06, 0]])
    assert "collinear" in line.caveat
    assert_near(directions(track(line, speech(line, 150))), [30])


@CONFIGS
@pytest.mark.parametrize("count", [3, 4])
def test_kernels_agree_with_numpy(config, count):
    pytest.importorskip("numba")
    scene, audio = turning_scene()
    array, audio = MicrophoneArray(scene.array.microphones[:count]), audio[: 4 * RATE, :count]
    results = []
    for fast in (True, False):
        previous = switch.use_kernels(fast)
        try:
            assert switch.compiled("tracking") == fast
            pipeline = Pipeline(array, RATE, config)
            features = pipeline.extractor.step(audio, scene.yaw)
            results.append(
                (
                    features,
                    pipeline.localizer.step(features),
                    track(array, audio, config, yaw=scene.yaw),
                )
            )
        finally:
            switch.use_kernels(previous)
    (features, maps, table), (expected_features, expected_maps, expected_table) = results
    np.testing.assert_array_equal(features.bins, expected_features.bins)
    np.testing.assert_allclose(features.values, expected_features.values, atol=1e-5)
    np.testing.assert_allclose(maps.weights, expected_maps.weights, atol=1e-3)
    np.testing.assert_allclose(maps.evidence, expected_maps.evidence, atol=1e-3)
    assert_same_tracks(table, expected_table, 0.05)


def test_tracks_stay_in_the_room_while_the_head_turns():
    scene, audio = turning_scene()
    rows = Pipeline(scene.array, RATE).step(audio, scene.yaw).tracks.rows
    assert set(rows["id"]) == {1, 2}
    for track_id, azimuth in ((1, 60), (2, -60)):
        fixed = np.degrees(rows["fixed_azimuth"][rows["id"] == track_id])
        assert np.percentile(np.abs(fixed - azimuth), 98) < 5
    result = score(scene.truth(), track(scene.array, audio, yaw=scene.yaw))
    assert result.missed < 8
    assert score(scene.truth(), track(scene.array, audio)).switches > result.switches == 0


def test_weights_turn_against_the_array():
    config = Config().updated({"localization.idle_share": 0})
    pipeline = Pipeline(SQUARE, RATE, config)
    pipeline.step(np.vstack([speech(SQUARE, 40), np.zeros((512, 4))]))
    turned = pipeline.step(np.zeros((512, 4)), lambda times: np.radians(30) + 0 * times)
    assert -175 + 5 * turned.localization.weights[-1].argmax() == 10


def test_lost_audio_keeps_time_and_identity():
    audio = speech(SQUARE, 40, 4)
    pipeline = Pipeline(load_array("locata"), RATE)
    pipeline.step(audio[: 2 * RATE])
    pipeline.extractor.skip(1.0)
    tracks = pipeline.step(audio[3 * RATE :]).tracks
    assert tracks.times[-1] == pytest.approx(track(SQUARE, audio).times[-1])
    assert set(tracks.rows["id"]) == {1}


def test_a_pipeline_holds_the_public_tracker():
    assert isinstance(Pipeline(SQUARE, RATE).tracker, Tracker)
