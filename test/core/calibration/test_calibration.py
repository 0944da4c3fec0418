from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from signals import RATE, write_audio

from speaker_tracking import InputError, MicrophoneArray, Pipeline, load_array
from speaker_tracking.core.arrays.geometry import Sphere
from speaker_tracking.core.calibration.calibrator import Calibrator
from speaker_tracking.core.table import TrackTable
from speaker_tracking.evaluation.metrics import score
from speaker_tracking.simulation.scene import Scene, Talker

# About 7 mm each, without a turn of the whole.
SHIFTS = np.array([[5, 5, 0], [5, -5, 0], [-2, -6.5, 0], [-2, 6.5, 0]]) / 1000


@cache
def walk(name, elevation=0):
    talker = Talker(0, [(0.5, 20.5)], speed=18, elevation=elevation)
    return Scene(load_array(name), [talker], 20.5).render()


def calibrated(guess, audio, elevation=None):
    calibrator = Calibrator(guess, RATE)
    calibrator.step(audio)
    return calibrator.result(elevation)


def spoilt(array):
    model = array.model and Sphere(1.2 * array.model.radius)
    return MicrophoneArray(1.2 * array.places + SHIFTS, model=model)


@pytest.mark.parametrize(("name", "elevation"), [("pepper", 0), ("nao_v5", 30)])
def test_accuracy_returns_from_positions_too_large_and_off(name, elevation):
    true = load_array(name)
    talkers = [
        Talker(azimuth, [(0.6 + 1.3 * turn, 1.7 + 1.3 * turn)], elevation=15)
        for turn, azimuth in enumerate((-145, 35, 130, -55))
    ]
    scene = Scene(true, talkers, 5.8, seed=5)
    audio = scene.render()

    def error(array):
        return score(
            scene.truth(), TrackTable.of(Pipeline(array, RATE).step(audio).tracks)
        ).mean_error

    result = calibrated(spoilt(true), walk(name, elevation))
    assert error(result.array) < error(true) + 1 < error(spoilt(true))
    assert result.fit_after > result.fit_before
    assert np.abs(result.array.places - true.places).max() < 0.004


def test_a_right_guess_is_kept_and_a_raised_talker_does_not_shrink_it():
    true = load_array("pepper")
    array = calibrated(true, walk("pepper", 30)).array
    assert np.abs(array.microphones - true.microphones).max() < 0.001
    assert (array.names, array.delays.any(), array.polarities.min()) == (true.names, False, 1)
    told = calibrated(spoilt(true), walk("pepper", 30), np.radians(30)).array
    assert told.aperture == pytest.approx(true.aperture, rel=0.03)


def test_order_polarity_and_delays_are_found_and_the_file_mends_them(cli, tmp_path):
    true, order = load_array("respeaker_usb"), [1, 0, 2, 3]
    audio = walk("respeaker_usb")[:, order] * [1, 1, -1, 1]
    audio[:, 2:] = np.roll(audio[:, 2:], 1, axis=0)
    board = np.column_stack([audio.mean(axis=1), audio, 0 * audio[:, 0]])
    path, mine = write_audio(tmp_path / "walk.wav", board), tmp_path / "mine.yaml"
    code, printed = cli("calibrate", path, "--array", "respeaker_usb", "-o", mine)
    assert code == 0, printed
    for words in ("1: swapped: it is microphone 2", "3: polarity inverted, delay of 6", "% before"):
        assert words in printed
    array = load_array(mine)
    np.testing.assert_allclose(array.microphones, true.microphones[order], atol=0.002)
    np.testing.assert_allclose(array.delays * RATE, [0, 0, 1, 1], atol=0.1)
    assert (array.polarities.tolist(), array.board) == ([1, 1, -1, 1], true.board)

    assert "warning" not in cli("track", path, "--array", mine, "-o", tmp_path / "t.csv")[1]
    rows = np.genfromtxt(tmp_path / "t.csv", delimiter=",", names=True)
    assert np.median(np.abs((rows["azimuth_deg"] - 18 * rows["time_s"] + 180) % 360 - 180)) < 5


def test_the_order_on_a_line():
    true = load_array("ps3_eye")
    result = calibrated(true.subset([0, 2, 1, 3]), walk("ps3_eye"))
    np.testing.assert_allclose(result.array.microphones, true.microphones, atol=0.001)


@pytest.mark.parametrize("seconds", [0, 10])
def test_too_few_directions_are_refused(cli, tmp_path, seconds):
    audio = walk("pepper")[: seconds * RATE] if seconds else television(150)[: 10 * RATE]
    path = write_audio(tmp_path / "a.wav", audio)
    code, printed = cli("calibrate", path, "--array", "pepper", "-o", tmp_path / "mine.yaml")
    assert (code, list(tmp_path.iterdir())) == (2, [path])
    assert "too few directions" in printed


def test_a_channel_that_is_no_microphone_is_named():
    guess, audio = load_array("pepper"), walk("pepper").copy()
    audio[:, 1] = np.roll(audio[:, 1], 800)
    with pytest.raises(InputError, match="rear right does not hear"):
        calibrated(guess, audio)
    with pytest.raises(InputError, match="front left: dead"):
        calibrated(guess, audio[: 3 * RATE] * [1, 1, 0, 1])
    with pytest.raises(InputError, match="lay the array flat"):
        Calibrator(replace(guess, microphones=guess.microphones[:, ::-1]), RATE)


@cache
def television(azimuth):
    return Scene(load_array("pepper"), [Talker(azimuth, [(0.5, 23)])], 23, seed=3).render()


@pytest.mark.parametrize(("order", "decibels"), [([1, 0, 2, 3], -20), ([3, 1, 2, 0], -6)])
def test_a_television_that_is_heard_first_does_not_decide_the_order(order, decibels):
    true, audio = load_array("pepper"), 10 ** (decibels / 20) * television(150)
    audio[-len(walk("pepper")) :] += walk("pepper")
    result = calibrated(true, audio[:, order])
    np.testing.assert_allclose(result.array.microphones, true.microphones[order], atol=0.002)


def test_a_loud_television_is_named():
    audio = walk("pepper") + 2 * television(150)[: len(walk("pepper"))]
    with pytest.raises(InputError, match="such as a television"):
        calibrated(load_array("pepper"), audio)
