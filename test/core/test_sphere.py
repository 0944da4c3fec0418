"""Directions in three dimensions, from the audio to the tracks."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from scipy.special import spherical_jn, spherical_yn
from signals import RATE, assert_near, plane_wave, speech

from speaker_tracking import InputError, MicrophoneArray, Pipeline, load_array, load_config
from speaker_tracking.core.arrays.angles import angles_of, unit_vectors
from speaker_tracking.core.arrays.geometry import MeasuredResponses, Sphere
from speaker_tracking.core.arrays.propagation import direct_path
from speaker_tracking.simulation.scene import Scene, Talker

RING = MicrophoneArray(0.032 * unit_vectors(np.radians([0, 90, 180, 270]), 0.0))
TETRAHEDRON = MicrophoneArray(0.03 * np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]))
UPRIGHT = MicrophoneArray([[0, y, z] for y in (-0.04, 0.04) for z in (-0.04, 0.04)])
NAO = load_array("nao_v5")


def the_one_speaker(array, audio, config=None, **motion):
    """Return each column's median in degrees."""
    rows = Pipeline(array, RATE, config).step(audio, **motion).tracks.rows
    assert set(rows["id"]) == {1}
    names = "azimuth", "elevation", "fixed_azimuth", "fixed_elevation"
    return np.array([np.degrees(np.median(rows[name][rows["active"]])) for name in names])


def round_the_head(azimuth, elevation):
    return Scene(NAO, [Talker(azimuth, [(0.6, 2.5)], elevation=elevation)], 2.5).render()


@pytest.mark.parametrize(
    ("array", "azimuth", "elevation"),
    [
        (RING, 20, 65),
        (RING, 20, 75),
        (RING, -130, 35),
        (TETRAHEDRON, 100, -40),
        (TETRAHEDRON, -15, 55),
        (UPRIGHT, 30, -25),
    ],
)
def test_a_raised_talker_is_one_track(array, azimuth, elevation):
    found = the_one_speaker(array, speech(array, azimuth, elevation=elevation))
    assert_near(found[:2], [azimuth, elevation], 5)


def test_a_flat_array_takes_a_talker_below_it_to_be_above():
    assert_near(the_one_speaker(RING, speech(RING, 60, elevation=-40))[:2], [60, 40], 5)


def test_a_flat_array_that_is_larger_than_its_model():
    wide = MicrophoneArray(0.13 * unit_vectors(np.radians([0, 120, 240]), 0.0))
    audio = speech(MicrophoneArray(1.08 * wide.microphones), 85)
    assert_near(the_one_speaker(wide, audio)[:2], [85, 0], 4)


@pytest.mark.parametrize(("azimuth", "elevation"), [(75, 60), (100, 45), (-140, 30), (-70, -20)])
def test_adults_round_a_nao(azimuth, elevation):
    found = the_one_speaker(NAO, round_the_head(azimuth, elevation))
    assert_near(found[:2], [azimuth, elevation], 5)


def test_straight_ahead_a_head_knows_the_azimuth_even_if_it_mirrors_the_elevation():
    assert_near(the_one_speaker(NAO, round_the_head(10, 55))[:1], [10], 7)


@pytest.mark.parametrize("pose", [(0, -30, 0), (0, 20, 50), (15, -20, -100)])
def test_a_tilted_head_gives_the_true_direction_in_the_room(pose):
    in_room = unit_vectors(np.radians([70.0]), np.radians(35))[0]
    seen = np.degrees(
        angles_of(Rotation.from_euler("xyz", pose, degrees=True).inv().apply(in_room))
    )
    found = the_one_speaker(NAO, round_the_head(*seen), orientation=lambda _: np.radians(pose))
    assert_near(found, [*seen, 70, 35], 6)


def test_the_papers_settings_keep_to_azimuth():
    found = the_one_speaker(RING, speech(RING, 20, elevation=25), load_config("paper"))
    assert_near(found, [20, 0, 20, 0])


def test_measured_responses_give_elevations():
    """These responses say that the array is mounted upside down."""
    azimuths, elevations = np.radians(np.mgrid[0:360:10, -10:61:10].reshape(2, -1))
    lead = unit_vectors(azimuths, -elevations) @ TETRAHEDRON.microphones.T / 343 * 48000
    responses = np.sinc(np.arange(64) - 32 + lead[..., None])
    model = MeasuredResponses(responses, azimuths, 48000, elevations=elevations)
    array = MicrophoneArray(TETRAHEDRON.microphones, model=model)
    assert_near(the_one_speaker(array, speech(array, 45, elevation=-35))[:2], [45, 35], 5)


def test_trust_falls_where_the_model_fails():
    """Above 3 kHz, one microphone's phase is a radian off."""
    spectrum = np.fft.rfft(speech(RING, 40, 6), axis=0)
    spectrum[len(spectrum) * 3 // 8 :, 1] *= np.exp(1j)
    pipeline = Pipeline(RING, RATE)
    pipeline.step(np.fft.irfft(spectrum, axis=0))
    precisions, frequencies = pipeline.localizer._state.precisions, pipeline.extractor.frequencies
    assert precisions[frequencies > 3500].max() < 0.7 * precisions[frequencies < 2500].min()


def test_the_spheres_series_agrees_with_scipy():
    array = MicrophoneArray([[0.07, 0, 0], [0, 0.07, 0]], model=Sphere(0.07))
    frequencies, orders = np.array([200.0, 2000, 8000]), np.arange(40)
    sizes = 2 * np.pi * frequencies[:, None] / 343 * 0.07
    slope = spherical_jn(orders, sizes, True) - 1j * spherical_yn(orders, sizes, True)
    facing = ((2 * orders + 1) * 1j ** (orders - 1) / (sizes**2 * slope)).sum(axis=1)
    found = direct_path(array, frequencies, np.array([[1.0, 0, 0]]))[:, 0, 0]
    np.testing.assert_allclose(found, facing, rtol=1e-5)


@pytest.mark.parametrize(
    ("motion", "cause"),
    [
        ({"yaw": np.zeros_like, "orientation": np.zeros_like}, "not both"),
        ({"orientation": np.zeros_like}, "roll, pitch and yaw"),
        ({"orientation": lambda _: [0, np.nan, 0]}, "pitch or roll is NaN"),
    ],
)
def test_a_bad_orientation_is_named(motion, cause):
    with pytest.raises(InputError, match=cause):
        Pipeline(RING, RATE).step(plane_wave(RING, 0, np.ones(4000)), **motion)
