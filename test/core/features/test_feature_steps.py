"""The features' small steps, each against its definition, on numpy and on the kernels."""

import numpy as np
import pytest

from speaker_tracking import Config
from speaker_tracking.core.compilation.switch import use_kernels
from speaker_tracking.core.features import ctf
from speaker_tracking.core.features.microphones import MicrophoneMonitor
from speaker_tracking.core.features.noise import NoiseModel
from speaker_tracking.core.features.state import LOADING
from speaker_tracking.core.features.subarray import Rows, Subarray, merged
from speaker_tracking.core.features.whitening import whitening_for

FRAMES, BINS = 64, 20


@pytest.fixture(params=[False, True], ids=["numpy", "kernels"])
def both_ways(request):
    before = use_kernels(request.param)
    yield
    use_kernels(before)


def gaussian(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal((*shape, 2)) @ [1, 1j]


def test_whitening_makes_the_loaded_noise_white_and_keeps_the_noises_power(both_ways):
    mixing = gaussian(3, 3)
    covariance = 50 * mixing @ mixing.conj().T
    found = whitening_for(covariance[None], np.ones(3, bool))
    whitener, colourer, coherence = (part[0] for part in found)
    loaded = 3 * covariance / covariance.trace() + LOADING * np.eye(3)
    np.testing.assert_allclose(colourer @ colourer.conj().T, loaded, atol=1e-9)
    product = whitener @ colourer
    np.testing.assert_allclose(product, product[0, 0] * np.eye(3), atol=1e-9)
    assert (whitener @ covariance @ whitener.conj().T).trace() == pytest.approx(covariance.trace())
    assert coherence[0] == pytest.approx(loaded[1, 0] / np.sqrt(loaded[0, 0] * loaded[1, 1]))


def hear(model, spectra):
    """Give the model one block; return what it made of it."""
    found = model.classify(spectra, np.ones(FRAMES, bool), np.zeros((FRAMES, BINS), bool))
    model.end_block([spectra], np.arange(2), np.ones(2, bool))
    return found


def hum(level, lag=0.0, seed=0):
    """Spectra (2, frames, bins) of constant power; the second microphone's are `lag` rad late."""
    phases = np.exp(1j * np.angle(gaussian(FRAMES, BINS, seed=seed)))
    return level * np.array([phases, phases * np.exp(-1j * lag)])


def settled(**values):
    config = Config().updated({f"features.{name}": value for name, value in values.items()})
    model = NoiseModel(config.features, BINS, 2, 0.008)
    for seed in range(4):
        last = hear(model, hum(1, seed=seed))
    assert last.noise.all() and not last.speech.any()
    return model


def test_a_sudden_sound_is_speech_and_weighs_less_as_it_lasts(both_ways):
    sound = hum(1)
    sound[:, 32:, :10] *= 10
    found = hear(settled(whitening=False), sound)
    assert found.speech[33:, :10].all() and not found.speech[:, 10:].any()
    assert found.noise[:, 10:].all() and not found.noise[33:, :10].any()
    assert found.weight[33, 0] == pytest.approx(1 - Config().features.onset_ratio / 100)
    assert not found.weight[-1].any()


def test_a_frame_with_too_few_loud_bins_is_no_speech(both_ways):
    sound = hum(1)
    sound[:, 32:, :3] *= 10
    assert hear(settled(whitening=False, min_speech_share=0.1), sound).speech.any()
    assert not hear(settled(whitening=False, min_speech_share=0.2), sound).speech.any()


@pytest.mark.parametrize("level", [0.1, 10])
def test_a_new_steady_noise_is_learnt_within_a_few_blocks(both_ways, level):
    model = settled()
    for seed in range(4):
        found = hear(model, hum(level, lag=1, seed=seed))
    assert not found.speech.any()
    assert np.angle(model.whitening.coherence) == pytest.approx(-1, abs=0.05)
    assert model.floor == pytest.approx(2 * level**2, rel=0.35)


def test_the_noises_covariance_follows_a_slow_change(both_ways):
    model = settled()
    for seed, lag in enumerate(np.linspace(0, 0.3, 30).tolist() + [0.3] * 30):
        hear(model, hum(1, lag, seed))
    assert np.angle(model.whitening.coherence) == pytest.approx(-0.3, abs=0.02)


def test_the_solution_ignores_the_level_and_has_nothing_of_a_sound_without_direction():
    plain = ctf.first_taps(7 * np.eye(12)[None], 4, 0.5)[0]
    np.testing.assert_allclose(plain, np.eye(4) / (3 / 4 + 0.5))
    sound = ctf.first_taps(7 * np.eye(12)[None], 4, 0.5, sound_only=True)[0]
    np.testing.assert_allclose(plain - sound, np.eye(4) / (1 + 0.5))


@pytest.mark.parametrize(("threshold", "expected"), [(0.79, 1j / 2.25), (0.81, 0)])
def test_a_pairs_two_estimates_are_compared_by_their_cosine(threshold, expected):
    # They are 1/2 and 2, so the cosine is 2 / sqrt(5/4 x 5), and their mean is 5/4.
    solutions = np.array([[[2, -1j], [1j, 2]]])
    assert ctf.consistent_features(solutions, threshold)[0, 0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("gains", "sources", "usable", "twins"),
    [
        ([1, 1, 1, 1], [0, 1, 2, 3], [1, 1, 1, 1], [0, 0, 0, 0]),
        ([1, 0.01, 1, 1], [0, 1, 2, 3], [1, 0, 1, 1], [0, 0, 0, 0]),
        ([1, 100, 1, 1], [0, 1, 2, 3], [1, 1, 1, 1], [0, 0, 0, 0]),
        ([0.01, 1], [0, 1], [0, 1], [0, 0]),
        ([1, 1, 1, 1], [0, 1, 1, 3], [1, 1, 1, 1], [0, 1, 1, 0]),
        ([1, 1, 1, 1], [0, 0, 0, 0], [1, 0, 0, 0], [1, 1, 1, 1]),
    ],
    ids=["well", "dead", "crackling", "one of two dead", "twins", "copies"],
)
def test_the_microphones_are_judged(gains, sources, usable, twins):
    monitor = MicrophoneMonitor(len(gains), collinear=False)
    monitor.hear(np.reshape(gains, (-1, 1, 1)) * gaussian(4, FRAMES, BINS)[sources])
    monitor.judge()
    assert (monitor.usable.tolist(), monitor.twins.tolist()) == (usable, twins)


def test_what_was_heard_without_two_microphones_is_forgotten_and_no_speech():
    model = settled()
    model.end_block([hum(1)], np.arange(2), np.array([True, False]))
    hear(model, hum(1))
    assert not hear(model, hum(30)).speech.any()


def test_a_bin_is_kept_where_most_subarrays_have_it():
    sets = [Subarray(Config().features, np.arange(4) + first, 8, BINS, 0.008) for first in (0, 4)]
    found = [Rows(np.array(places), np.ones((2, 6)), np.ones(2)) for places in ([3, 5], [5, 9])]
    assert merged(sets, found, np.ones(8, bool)).places.tolist() == [5]
