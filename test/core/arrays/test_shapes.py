"""What an array's shape and model say of it, with no audio."""

from dataclasses import replace

import numpy as np
import pytest

from speaker_tracking import InputError, MicrophoneArray, load_array
from speaker_tracking.core.arrays.angles import AZIMUTHS, angles_of, rotations, unit_vectors
from speaker_tracking.core.arrays.geometry import MeasuredResponses, Sphere
from speaker_tracking.core.arrays.grid import blur_of, grid_for, penalties_for, prior_for
from speaker_tracking.core.arrays.propagation import direct_path, pair_phases

LYING, UPRIGHT, LINE, HEAD = map(load_array, ("uma8", "uma16_upright", "kinect", "nao_v4"))
FREQUENCIES = np.array([0.0, 500, 2000])
ROUND = np.radians(np.arange(0, 360, 10))


def moved(array):
    return replace(array, microphones=array.microphones + np.array([0.1, -0.2, 0.3]))


def degrees_of(grid):
    return np.degrees(angles_of(grid.directions)).round(6)


def test_a_shape_is_known_wherever_its_origin_is():
    assert np.abs(moved(LYING).normal) == pytest.approx([0, 0, 1])
    assert np.abs(moved(UPRIGHT).normal) == pytest.approx([1, 0, 0])
    assert (moved(LINE).normal, HEAD.normal) == (None, None)
    shapes = [moved(LYING), moved(UPRIGHT), moved(LINE), HEAD]
    assert [array.facing for array in shapes] == [None, pytest.approx(0), pytest.approx(0), None]
    assert [array.is_line for array in shapes] == [False, False, True, False]
    assert MicrophoneArray([[0.1, 0, 0], [0, 0, 0]]).facing == pytest.approx(np.pi / 2)


def test_a_flat_array_is_searched_on_one_side_and_a_line_level():
    lying, upright, head = (grid_for(array, True) for array in (LYING, UPRIGHT, HEAD))
    assert set(degrees_of(lying)[1]) == set(range(0, 91, 10))
    assert set(degrees_of(head)[1]) == set(range(-90, 91, 10))
    assert np.abs(degrees_of(upright)[0]).max() == 90
    assert ((lying.stretch > 1).sum(), head.stretch.max()) == (72, 1)
    assert grid_for(LINE, True).level and grid_for(HEAD, False).level and not head.level


def test_a_cells_neighbours_lie_beside_it_in_its_ring():
    grid = grid_for(UPRIGHT, True)
    (azimuths, elevations), (before, after) = degrees_of(grid), grid.neighbours
    assert (elevations[grid.neighbours] == elevations).all()
    level = (elevations == 0) & (grid.stretch == 1)
    assert azimuths[before[level]].tolist() == (azimuths[level] - 5).clip(min=-90).tolist()
    assert azimuths[after[level]].tolist() == (azimuths[level] + 5).clip(max=90).tolist()


def test_the_prior_shuns_overhead_and_the_back_of_a_line():
    grid = grid_for(LYING, True)
    prior, elevations = prior_for(grid, LYING, np.arange(7)), degrees_of(grid)[1]
    assert prior.sum() == pytest.approx(1)
    assert prior[elevations == 60] == pytest.approx(prior.max() / 4, rel=0.01)
    ahead = prior_for(grid_for(LINE, True), LINE, np.arange(4)) > 0
    assert np.degrees(AZIMUTHS[ahead]) == pytest.approx(np.arange(-90, 91, 5))


def test_a_head_is_pulled_toward_the_usual_elevation_in_the_room_and_a_flat_array_is_not():
    grid, raised = grid_for(HEAD, True), rotations(*np.radians([[0], [-25], [0]]))[0]
    (azimuths, elevations), penalties = degrees_of(grid), penalties_for(grid, HEAD, raised)
    assert penalties[(azimuths == 0) & (elevations == 0)] == pytest.approx([0], abs=1e-6)
    assert penalties[(azimuths == 180) & (elevations == 0)] == pytest.approx([0.1 * np.pi])
    assert not penalties_for(grid, LYING, raised).any()
    np.testing.assert_allclose(blur_of(moved(LYING)), np.diag([1, 1, 9]), atol=1e-9)


@pytest.mark.filterwarnings("error")
def test_low_notes_go_round_a_sphere_in_one_and_a_half_times_the_free_delay():
    toward = unit_vectors(ROUND, 0.3)
    responses = direct_path(HEAD, np.array([0.0, 30]), toward)
    assert np.abs(responses) == pytest.approx(1, abs=0.01)
    leads = np.angle(responses[1]) * 343 / (2 * np.pi * 30)
    np.testing.assert_allclose(leads, 1.5 * toward @ HEAD.places.T, atol=5e-4)
    assert np.linalg.norm(HEAD.places, axis=1) == pytest.approx(HEAD.model.radius)


def test_a_channels_delay_and_polarity_are_in_its_pairs_phase():
    pair = MicrophoneArray([[0, 0, 0], [0.0343, 0, 0]], delays=[0, 3e-4], polarities=[1, -1])
    phases = np.ravel(list(pair_phases(pair, FREQUENCIES, np.eye(3)[:1])))
    np.testing.assert_allclose(phases, -np.exp(-2j * np.pi * FREQUENCIES * 2e-4), atol=1e-6)


def test_measured_responses_are_blended_between_their_directions():
    leads = unit_vectors(ROUND, 0.0) @ LYING.microphones.T / 343 * 48000
    late = 30 + np.arange(len(ROUND))[:, None] % 3  # as when the loudspeaker is put up anew
    model = MeasuredResponses(np.sinc(np.arange(64) - (late - leads)[..., None]), ROUND, 48000)
    between = unit_vectors(ROUND + np.radians(3), 0.0)
    found, free = (
        list(pair_phases(array, FREQUENCIES, between))
        for array in (replace(LYING, model=model), LYING)
    )
    np.testing.assert_allclose(found, free, atol=0.03)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"azimuths": ROUND[1:]}, "for 35 azimuths"),
        ({"azimuths": ROUND / 2}, "gap of 185 degrees"),
        ({"azimuths": ROUND * np.nan}, "NaN"),
        ({"elevations": np.zeros(3)}, "one elevation for each"),
        ({"elevations": np.full(36, 2)}, "-90 to 90"),
        ({"sample_rate": 8000}, "16000 or more"),
    ],
)
def test_bad_responses_are_named(change, cause):
    sound = MeasuredResponses(np.ones((36, 2, 8)), ROUND, 16000)
    with pytest.raises(InputError, match=cause):
        replace(sound, **change)


@pytest.mark.parametrize(
    ("sphere", "cause"),
    [
        ((0.06, (0, 0)), "centre must be"),
        ((0.06, (0, 0, np.nan)), "centre must be"),
        ((0.06, (0, 0, 0), ((1, 0, 0),)), "normal for each microphone"),
        ((0.2,), "far from the sphere's surface"),
    ],
)
def test_a_bad_sphere_is_named(sphere, cause):
    with pytest.raises(InputError, match=cause):
        replace(HEAD, model=Sphere(*sphere))
