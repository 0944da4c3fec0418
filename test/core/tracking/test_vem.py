"""The paper's equations, against cases worked by hand and against their matrix form."""

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from speaker_tracking import Config, load_config
from speaker_tracking.core.arrays.angles import AZIMUTHS, unit_vectors
from speaker_tracking.core.tracking import lifecycle, vem
from speaker_tracking.core.tracking.assignment import assign
from speaker_tracking.core.tracking.state import SLOT, settings_for

PAPER = settings_for(load_config("paper").tracking, Config().distance, 0.008)
BY_HAND = PAPER._replace(period=0.5, slowing=0.5, coasting=2.0, roaming=2.0)


def source_at(azimuth, velocity, gamma):
    slots = np.zeros(1, SLOT)
    slots[["source", "awake", "x", "y"]] = 1, 1, np.cos(azimuth), np.sin(azimuth)
    slots[["velocity", "angle_variance", "covariance", "velocity_variance"]] = velocity, *gamma
    return slots


def state_of(source):
    rest = source[["velocity", "angle_variance", "covariance", "velocity_variance"]].tolist()
    return np.arctan2(source["y"], source["x"]), *rest


def test_a_prediction_worked_by_hand():
    # D = [[1, 1/2], [0, 1/2]], so D [[2, 1], [1, 4]] D' = [[4, 3/2], [3/2, 1]].
    (source,) = source_at(1.0, 0.002, (2, 1, 4))
    vem.predict(source, 0.25, BY_HAND)
    assert state_of(source) == pytest.approx((1.001, 0.001, 4, 1.5, 1.25))


def test_an_update_worked_by_hand():
    # S = 4 + 1 and K = (4/5, 3/10); the observation lies 0.001 to the left.
    slots = source_at(1.0, 0.002, (4, 1.5, 1.25))
    vem.expect_state(slots[0], slots.copy()[0], (np.cos(1.001), np.sin(1.001), 0.0), 1.0)
    assert state_of(slots[0]) == pytest.approx((1.0008, 0.0023, 0.8, 0.3, 0.8))


def test_the_m_step_worked_by_hand():
    # A quarter of the way from 1 to 3^2; then Lambda = (1 - 1/4) x 2^2 x 3.
    (source,) = source_at(0.0, 3.0, (1, 0, 1))
    source["pace"] = 1
    vem.maximize_pace(source, BY_HAND)
    assert (source["pace"], vem.dynamics(source, BY_HAND)) == (3, 9)


def test_the_e_steps_agree_with_the_papers_matrix_equations():
    slots, grid = source_at(2.0, 0.3, (0.004, 0.005, 0.05)), unit_vectors(AZIMUTHS, 0.0).T
    c, s = np.cos(2.0), np.sin(2.0)
    axes, mean = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]]), np.array([c, s, 0.3])
    covariance = axes @ np.array([[1e-9, 0, 0], [0, 0.004, 0.005], [0, 0.005, 0.05]]) @ axes.T
    weights = np.exp(-(((AZIMUTHS - 2.1) / 0.15) ** 2)) / 4 + 1e-3
    sums, left = np.zeros((1, 5)), np.zeros(72)
    assign(slots, grid, weights, np.eye(3), 0.5, PAPER, sums, left)

    precisions = PAPER.weight_scale * weights / 0.03
    speaker = [
        multivariate_normal(mean[:2], 1 / p).pdf(b) * np.exp(-p * np.trace(covariance[:2, :2]) / 2)
        for b, p in zip(grid[:2].T, precisions, strict=True)
    ]
    alpha = speaker / (np.array(speaker) + 0.5)
    np.testing.assert_allclose(left, (1 - alpha) * weights, rtol=1e-3)

    projection, prior = np.eye(2, 3), np.linalg.inv(covariance)
    gamma = np.linalg.inv(alpha @ precisions * projection.T @ projection + prior)
    mu = gamma @ (projection.T @ grid[:2] @ (alpha * precisions) + prior @ mean)
    vem.expect_state(slots[0], slots.copy()[0], sums[0, 1:4] / sums[0, 0], alpha @ precisions)
    azimuth, velocity, angle, _, speed = state_of(slots[0])
    np.testing.assert_allclose([azimuth, velocity], [np.arctan2(mu[1], mu[0]), mu[2]], rtol=1e-3)
    np.testing.assert_allclose([angle, speed], [np.trace(gamma[:2, :2]), gamma[2, 2]], rtol=1e-3)


def test_birth_accepts_a_steady_sequence_and_not_a_scattered_one():
    random, weights = np.random.default_rng(0), np.full(20, 0.8)
    steady, scattered = (
        lifecycle.birth_test(np.c_[unit_vectors(azimuths, 0.0), weights], np.eye(3), PAPER)
        for azimuths in (2 + 0.05 * random.standard_normal(20), random.uniform(-np.pi, np.pi, 20))
    )
    assert steady[0] > PAPER.birth_likelihood >= 0 > scattered[0]
    assert np.arctan2(steady[2][1], steady[2][0]) == pytest.approx(2, abs=0.03)
