import numpy as np
import pytest
from scipy.signal import stft
from signals import RATE, SQUARE, speech

from speaker_tracking import Config, FeatureExtractor, InputError, load_config
from speaker_tracking.core.features import ctf
from speaker_tracking.core.features.framing import Resampler, Stft
from speaker_tracking.core.features.state import Classified, CtfSettings, CtfState


@pytest.mark.parametrize("rate", [8000, 22050, 44100, 48000, 96000])
@pytest.mark.parametrize("with_kernel", [False, True])
def test_resampling_keeps_a_tone_in_time_however_it_is_cut(rate, with_kernel):
    tone = np.sin(2 * np.pi * 1234 * np.arange(rate) / rate)[None]
    resampler, cuts = Resampler(rate, 1, with_kernel), [1, 2, 2, 700, 4096, 4097]
    pieces = np.hstack([resampler.step(part) for part in np.split(tone, cuts, axis=1)])[0]
    np.testing.assert_allclose(pieces, Resampler(rate, 1).step(tone)[0], atol=1e-12)
    assert RATE - 30 < len(pieces) <= RATE
    expected = np.sin(2 * np.pi * 1234 * np.arange(len(pieces)) / RATE)
    np.testing.assert_allclose(pieces[40:], expected[40:], atol=2e-3)


def test_resampling_removes_what_would_alias():
    tone = np.sin(2 * np.pi * 11000 * np.arange(48000) / 48000)[None]
    assert np.abs(Resampler(48000, 1).step(tone)[0, 40:]).max() < 2e-3


def test_stft_agrees_with_scipy():
    noise = np.random.default_rng(0).standard_normal((2, 2048))
    expected = stft(noise, window="hamming", nperseg=256, boundary=None)[2] * 0.54 * 256
    ours = Stft(128, 2)
    found, rounding = ours.transform(ours.cut(noise)[0]), 256 * np.finfo(np.float32).eps
    np.testing.assert_allclose(found, expected.swapaxes(1, 2), atol=rounding)


def recursive_estimate(signals, taps, forgetting):
    """Run the recursion on one bin's signals (frames, channels); return the first taps."""
    frames, channels = signals.shape
    size, ones = taps * channels, np.ones((frames, 1))
    lower = np.zeros((size * (size + 1) // 2, 2, 1))
    state = CtfState(np.zeros((size, 2, 1)), *np.zeros((2, size, 1), complex), lower)
    classified = Classified(signals.T[..., None], ones, ones, ones > 0, ones < 0, 0 * ones)
    settings = CtfSettings(0.0, forgetting, 0.0, 0.5, False)
    ctf.estimate(classified, ones[:, 0], np.eye(channels)[None], 0, state, settings, np.zeros(0))
    return ctf.first_taps(ctf.unpacked(lower[:, 0] + 1j * lower[:, 1], size), channels, 1e-12)[0]


@pytest.mark.parametrize("reference", range(3))
def test_rls_equals_batch_least_squares(reference):
    frames, channels, taps, forgetting = 40, 3, 4, 0.9
    signals = np.random.default_rng(1).standard_normal((frames, channels, 2)) @ [1, 1j]
    padded = np.vstack([np.zeros((taps - 1, channels)), signals])
    rows = []
    for t in range(frames):
        recent = padded[t : t + taps][::-1].T
        for i, j in zip(*np.triu_indices(channels, 1), strict=True):
            row = np.zeros((channels, taps), complex)
            row[i], row[j] = recent[j], -recent[i]
            rows.append(row.ravel() * forgetting ** ((frames - 1 - t) / 2))
    rows, fixed = np.array(rows), reference * taps
    solution = np.linalg.lstsq(np.delete(rows, fixed, axis=1), -rows[:, fixed], rcond=None)[0]
    found = recursive_estimate(signals, taps, forgetting)[:, reference]
    np.testing.assert_allclose(found / found[reference], np.insert(solution, fixed, 1)[::taps])


def test_rls_finds_the_direct_path_under_strong_echoes():
    random = np.random.default_rng(2)
    source, ctfs = (random.standard_normal((*shape, 2)) @ [1, 1j] for shape in [(60,), (4, 3)])
    signals = np.column_stack([np.convolve(source, taps)[:60] for taps in ctfs])
    found = recursive_estimate(signals, 3, 0.95)[:, 0]
    np.testing.assert_allclose(found / found[0], ctfs[:, 0] / ctfs[0, 0], rtol=1e-6)


def test_consistency_test_keeps_only_agreeing_estimates():
    agreeing = np.outer([1, 2j], [1, -2j])
    unrelated = np.array([[1, 0.1], [0.1, 1]])
    features = ctf.consistent_features(np.array([agreeing, unrelated]), 0.5)
    np.testing.assert_allclose(features, [[1j / 3], [0]], atol=1e-12)


@pytest.mark.parametrize("config", [Config(), load_config("paper")], ids=["default", "paper"])
def test_features_have_the_phase_of_the_delay(config):
    features = FeatureExtractor(SQUARE, RATE, config.features).step(speech(SQUARE, 0))
    first, second = SQUARE.pairs.T
    lead = (SQUARE.microphones[second, 0] - SQUARE.microphones[first, 0]) / 343
    expected = np.exp(2j * np.pi * np.outer(features.frequencies[features.bins], lead))
    errors = np.angle(features.values / expected)[features.values != 0]
    assert len(errors) > 5000
    assert np.median(np.abs(errors)) < 0.15
    assert features.counts[:70].sum() < 0.01 * features.counts.sum()


def test_wrong_shape_is_named():
    with pytest.raises(InputError, match=r"give \(samples, 4\)"):
        FeatureExtractor(SQUARE, RATE).step(np.zeros((4, 100)))
