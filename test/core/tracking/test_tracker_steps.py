"""The tracker's small steps, each against a case worked by hand or a matrix form."""

from dataclasses import replace

import numpy as np
import pytest
from made import heard, sources_at, tracked
from scipy.spatial.transform import Rotation

from speaker_tracking import Config, InputError
from speaker_tracking.core.arrays.angles import angles_of, unit_vectors
from speaker_tracking.core.tracking import following, lifecycle, ranging, state
from speaker_tracking.core.tracking.observing import observe
from speaker_tracking.core.tracks import SOURCE

SETTINGS = state.settings_for(Config().tracking, Config().distance, 0.008)
COVARIANCE = ["bearing_variance", "cross_variance", "nearness_variance"]


def slot(**values):
    slots = np.zeros(1, state.SLOT)
    for name, value in ({"source": 1, "awake": 1, "x": 1} | values).items():
        slots[name] = value
    return slots


def test_a_direction_is_a_unit_vector_and_distances_are_quadratic_forms():
    (source,) = slot()
    state.point(source, 2, -3, 6)
    assert state.direction(source) == pytest.approx((2 / 7, -3 / 7, 6 / 7))
    metric, step = np.array([[4, 1, 2], [1, 5, 3], [2, 3, 6]]), np.array([1, -2, 5])
    assert state.squared_distance(step + 1, np.ones(3), metric) == step @ metric @ step


def test_a_row_is_seen_from_a_tilted_array():
    turn, row = Rotation.from_euler("xyz", [0.4, -0.3, 1.1]), np.zeros(1, SOURCE)[0]
    fixed = unit_vectors(np.array([2.0]), np.pi / 3)
    (source,) = slot(**dict(zip("xyz", fixed[0], strict=True)), angle_variance=0.01)
    following.report(source, np.array([2, 0.3, 0.4, 0.5, 1.5]), turn.as_matrix(), SETTINGS, row)
    seen = np.ravel(angles_of(turn.inv().apply(fixed)))
    assert (row["azimuth"], row["elevation"]) == pytest.approx(seen)
    assert row["azimuth_std"] == pytest.approx(0.2)  # that ring is half as long as the level one
    found = row[["heard_azimuth", "heard_elevation", "evidence", "purity"]].tolist()
    assert found == pytest.approx((np.arctan(4 / 3), np.pi / 4, 2, 0.75))


def test_a_sources_rivals_are_what_the_others_took():
    rows = sources_at(tracked(heard(1, [(0, 0, 0, 2, 0.05), (120, 0, 0, 2, 0.03)])), 1)
    assert rows["rivals"] == pytest.approx(rows["evidence"][::-1])
    assert sorted(rows["evidence"]) == pytest.approx([0.03, 0.05], rel=0.05)


@pytest.mark.parametrize(("clutter", "sounds"), [(0.09, True), (0.11, False)])
def test_a_source_sounds_only_above_the_clutters_echo(clutter, sounds):
    settings = SETTINGS._replace(birth_level=0.01, echo_margin=0.1)
    slots = slot(level=0.02, angle_variance=1)
    following.live(slots, np.full((1, 5), 0.02), clutter, 5.0, settings)
    assert (slots["last_sound"][0] == 5) == sounds


def test_the_birth_test_is_a_product_of_predictive_densities():
    # With no error the filter stays put, and each observation makes it surer.
    settings = SETTINGS._replace(variance=1.0, birth_level=0.0)
    first = 0.9 * np.sqrt(2 * np.pi / 2)
    second = 0.9 * np.sqrt(2 * np.pi / (2 - first / (first + 0.1) / 2))
    found = lifecycle.birth_test(np.tile([1.0, 0, 0, 1], (3, 1)), np.eye(3), settings)[0]
    assert found == pytest.approx(np.log((first + 0.1) * (second + 0.1)))


def test_a_birth_takes_its_level_from_the_clutter():
    history = np.tile([1.0, 0, 0, 0.05], (20, 1))
    memory = state.State(np.zeros(2, state.SLOT), history, np.array([0.08]), np.zeros(1, int))
    lifecycle.give_birth(memory, 1.0, np.eye(3), SETTINGS)
    assert memory.slots["level"][0] > 0.04
    assert memory.clutter_level[0] + memory.slots["level"][0] == pytest.approx(0.08)


def test_a_step_of_the_array_moves_bearing_and_nearness_as_geometry_does():
    step, covariance = 0.004 - 0.003j, np.array([[0.02, 0.01], [0.01, 0.05]])

    def moved(bearing, nearness):
        place = np.exp(1j * bearing) / nearness - step
        return np.array([np.angle(place), 1 / abs(place)])

    (source,) = slot(
        bearing=1, nearness=0.8, **dict(zip(COVARIANCE, (0.02, 0.01, 0.05), strict=True))
    )
    ranging.walk(source, step.real, step.imag, SETTINGS._replace(bearing_noise=0.1))
    assert source[["bearing", "nearness"]].tolist() == pytest.approx(moved(1, 0.8))
    jacobian = np.column_stack([moved(1 + 1e-6, 0.8), moved(1, 0.8 + 1e-6)])
    jacobian = (jacobian - moved(1, 0.8)[:, None]) / 1e-6
    expected = jacobian @ covariance @ jacobian.T + np.diag([0.1 * abs(step), 0])
    assert source[COVARIANCE].tolist() == pytest.approx(expected.flat[[0, 1, 3]], abs=2e-6)


def test_a_distances_deviation_worked_by_hand():
    # Relative errors of 0.1 from the filter, 0.2 from the odometry and 2 x 0.5 m over 5 m walked.
    (source,) = slot(x=0.5, nearness=0.5, nearness_variance=0.05**2, east=3, north=4, restarts=1)
    settings = SETTINGS._replace(odometry_error=0.2, fidget=0.5)
    assert ranging.distance(source, settings) == pytest.approx((4, 0.3 * 4))


def test_without_observations_the_map_is_taken_as_level():
    given = heard(0.1, [(0, 40, 0, 1)])
    found = observe(replace(given, observations=None), use_evidence=True)
    np.testing.assert_array_equal(found.directions, observe(given, use_evidence=False).directions)
    assert found.directions.size and not found.directions[2].any()


def test_a_blur_is_refused_though_the_directions_are_good():
    given = heard(0.1, [(0, 0, 0, 1)])
    with pytest.raises(InputError, match="blur"):
        observe(replace(given, observations=given.observations._replace(blur=-np.eye(3))), True)
