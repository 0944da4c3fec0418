"""The conversions against scipy's, and the sums of angles across the back."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from speaker_tracking.core.arrays import angles

POSES = np.random.default_rng(0).uniform(-1, 1, (20, 3)) * [3, 1.5, 3]  # roll, pitch, yaw
TURNS = Rotation.from_euler("xyz", POSES)


def test_matrices_agree_with_scipy():
    np.testing.assert_allclose(angles.rotations(*POSES.T), TURNS.as_matrix(), atol=1e-12)
    np.testing.assert_allclose(angles.euler_angles(TURNS.as_matrix()), POSES, atol=1e-12)


def test_quaternions_of_any_length_agree_with_scipy():
    for (roll, pitch, yaw), parts in zip(POSES, TURNS.as_quat(), strict=True):
        assert abs(parts @ angles.quaternion(yaw, pitch, roll)) == pytest.approx(1)
        message = SimpleNamespace(**dict(zip("xyzw", -3 * parts, strict=True)))
        assert angles.quaternion_angles(message) == pytest.approx((yaw, pitch, roll))


def test_a_direction_is_where_a_turned_x_axis_points():
    _, pitch, yaw = POSES.T
    ahead = TURNS.apply([1, 0, 0])
    np.testing.assert_allclose(angles.unit_vectors(yaw, -pitch), ahead, atol=1e-12)
    np.testing.assert_allclose(angles.angles_of(5 * ahead), [yaw, -pitch], atol=1e-12)


def test_the_back_is_no_edge():
    wrapped = angles.wrap(np.radians([-180, 180, 190, -550]))
    assert np.degrees(wrapped) == pytest.approx([180, 180, -170, 170])
    behind = np.radians([160, -170, 530])
    assert np.degrees(angles.mean_angle(behind, np.array([2, 2, 0]))) == pytest.approx(175)
    assert np.degrees(angles.widest_gap(behind)) == pytest.approx(330)
    assert np.degrees(angles.widest_gap(np.radians([-80, 0, 80]))) == pytest.approx(200)
