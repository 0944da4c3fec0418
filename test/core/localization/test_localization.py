from dataclasses import replace

import numpy as np
import pytest
from signals import RATE, SQUARE, assert_near, speech

from speaker_tracking import (
    Config,
    InputError,
    Localizer,
    MicrophoneArray,
    Pipeline,
    load_array,
    load_config,
)
from speaker_tracking.core.arrays.angles import AZIMUTHS, rotations
from speaker_tracking.core.arrays.geometry import Sphere
from speaker_tracking.core.arrays.grid import grid_for
from speaker_tracking.core.arrays.propagation import direct_path
from speaker_tracking.core.localization import cgmm, search
from speaker_tracking.core.localization.mixture import build_mixture


def test_gradient_agrees_with_finite_differences():
    random = np.random.default_rng(0)
    gaussians, counts = random.random((30, 72)), random.random(30)
    weights = random.dirichlet(np.full(72, 5))

    def cost(w):
        return -counts @ np.log(gaussians @ w + 0.01) / counts.sum() - 0.1 * w @ np.log(w)

    numeric = [(cost(weights + step) - cost(weights - step)) / 2e-7 for step in 1e-7 * np.eye(72)]
    support = cgmm.likelihood_support(weights, gaussians, counts, 0.01)
    found = cgmm.cost_gradient(weights, support, counts.sum(), 0.1)
    np.testing.assert_allclose(found, numeric, atol=1e-6)


def test_likelihood_is_the_papers_complex_gaussian():
    mixture = build_mixture(SQUARE, np.array([2e3]), grid_for(SQUARE, spatial=False))
    value = np.complex64(0.4 * np.exp(0.7j))
    found = np.exp(-cgmm.misfits(np.full((1, 6), value), np.zeros(1, int), mixture, 1)[0, 0] / 0.1)
    x, y, _ = SQUARE.microphones[1] - SQUARE.microphones[0]
    means = 0.5 * np.exp(2j * np.pi * 2e3 * (x * np.cos(AZIMUTHS) + y * np.sin(AZIMUTHS)) / 343)
    expected = np.exp(-(np.abs(value - means) ** 2) / 0.1)
    np.testing.assert_allclose(
        found / found.sum(), expected / expected.sum(), rtol=0.03
    )  # 8-bit means


@pytest.mark.parametrize("config", [Config(), load_config("paper")], ids=["default", "paper"])
@pytest.mark.parametrize("azimuth", [-178, -122, -63, 2, 57, 118, 180])
def test_highest_peak_is_at_the_speaker(azimuth, config):
    pipeline = Pipeline(SQUARE, RATE, config)
    result = pipeline.step(speech(SQUARE, azimuth)).localization
    np.testing.assert_allclose(result.weights.sum(axis=1), 1, atol=1e-5)
    peaks = pipeline.localizer.peaks(result)
    assert_near([np.degrees(peaks.azimuth[peaks.weight.argmax()])], [azimuth], 2.5)


def test_sphere_has_the_known_limits():
    """Low notes lead by 1.5 times the free-field delay; high ones double in pressure."""
    array = MicrophoneArray([[0.07, 0, 0], [-0.07, 0, 0]], model=Sphere(0.07))
    low, high = direct_path(array, np.array([50.0, 30e3]), np.array([[1.0, 0, 0]]))[:, 0]
    assert np.angle(low[0] / low[1]) == pytest.approx(1.5 * 2 * np.pi * 50 * 0.14 / 343, rel=0.01)
    assert abs(high[0]) == pytest.approx(2, rel=0.03)


def test_two_live_microphones_are_searched_as_a_line_and_features_need_not_name_them():
    extractor = Pipeline(SQUARE, RATE).extractor
    features = extractor.step(speech(SQUARE, 150))
    assert features.live.all()

    def weights(live):
        localizer = Localizer(SQUARE, extractor.frequencies)
        return localizer.step(replace(features, live=live)).weights

    np.testing.assert_array_equal(weights(None), weights(features.live))
    behind = np.cos(AZIMUTHS) < -0.2
    front_pair = features.live & (SQUARE.microphones[:, 0] > 0)
    assert weights(front_pair)[50:70, behind].sum() < weights(None)[50:70, behind].sum() / 4


@pytest.mark.parametrize("preset", ["nao_v5", "locata"])
def test_a_turned_cell_goes_to_the_nearest_of_all(preset):
    grid = grid_for(load_array(preset), spatial=True)
    places = grid.directions * grid.stretch[:, None]
    for turn in rotations(*np.random.default_rng(0).normal(0, [0.03, 0.1, 0.3, 2], (3, 4))):
        distances = np.linalg.norm((places @ turn)[:, None] - places, axis=2)
        np.testing.assert_array_equal(search._nearest(grid, turn), distances.argmin(axis=1))


def test_features_that_do_not_fit_are_refused():
    pipeline = Pipeline(SQUARE, RATE)
    features = pipeline.extractor.step(speech(SQUARE, 0))
    for change in (
        {"bins": features.bins + 500},
        {"values": features.values[:, :3]},
        {"values": features.values * np.nan},
        {"live": features.live[:, :3]},
        {"counts": features.counts + 1},
        {"frequencies": features.frequencies * 2},
    ):
        with pytest.raises(InputError, match="features'"):
            pipeline.localizer.step(replace(features, **change))
