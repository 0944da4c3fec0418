import pickle

import numpy as np
import pytest
from signals import RATE, SQUARE, plane_wave, speech

from speaker_tracking import Config, FeatureExtractor

TIMES = np.arange(round(2.6 * RATE)) / RATE
HISS = 0.002 * np.random.default_rng(1).standard_normal((len(TIMES), 4))


def probabilities(audio, **parameters):
    config = Config().updated({f"features.{name}": value for name, value in parameters.items()})
    return FeatureExtractor(SQUARE, RATE, config.features).step(audio).frames.speech


@pytest.mark.parametrize("window", [0.008, 0.016, 0.02, 0.064])
def test_speech_is_found_soon_and_not_before_it_starts(window):
    found = probabilities(speech(SQUARE, 30), window=window)
    times = (1 + np.arange(len(found))) * window / 2
    assert found[times < 0.55].max() < 0.2
    assert np.mean(found[times > 0.75] > 0.5) > 0.9
    np.testing.assert_array_equal(found, found.astype(np.float32))


@pytest.mark.parametrize(
    "sound",
    [
        np.sin(2 * np.pi * (1500 * TIMES + 20 * np.sin(2 * np.pi * 3 * TIMES))),
        np.random.default_rng(2).standard_normal(len(TIMES)) * np.exp(-20 * (TIMES % 0.3)),
        np.random.default_rng(3).standard_normal(len(TIMES)),
    ],
    ids=["whistle", "claps", "abrupt noise"],
)
def test_other_sounds_are_not_speech(sound):
    assert probabilities(HISS + plane_wave(SQUARE, 30, 0.05 * sound * (TIMES > 0.9))).max() < 0.5


def test_speech_is_found_under_a_louder_fan_with_a_dead_microphone():
    audio = speech(SQUARE, 30, lead_in=2)
    audio += plane_wave(SQUARE, 180, 0.1 * np.random.default_rng(4).standard_normal(len(audio)))
    audio[:, 0] = 0
    found = probabilities(audio)
    assert found[:245].max() < 0.5
    assert np.mean(found[270:] > 0.5) > 0.8


def test_neither_chunks_nor_level_nor_pickling_matter():
    audio, extractor, pieces = speech(SQUARE, 30), FeatureExtractor(SQUARE, RATE), []
    for chunk in np.split(audio, [1, 300, 300, 9000, 9600, 9700, 9900, 20000, 20511]):
        extractor = pickle.loads(pickle.dumps(extractor))
        pieces.append(extractor.step(chunk).frames.speech)
    np.testing.assert_array_equal(np.concatenate(pieces), probabilities(audio))
    np.testing.assert_allclose(probabilities(audio / 3000), probabilities(audio), atol=1e-3)


@pytest.mark.parametrize("asked", [False, True])
def test_the_detector_runs_only_if_its_verdict_is_wanted(asked):
    config = Config().updated({"features.detect_speech": asked}).features
    frames = FeatureExtractor(SQUARE, RATE, config, speech_only=False).step(HISS).frames
    assert len(frames.speech) == asked * len(frames)
