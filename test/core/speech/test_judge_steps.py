"""The judge's small steps, each against a case worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from made import PERIOD, heard
from signals import SQUARE

from speaker_tracking import Config, Tracker
from speaker_tracking.core.detection.ear import CONTEXT
from speaker_tracking.core.sound import Sound
from speaker_tracking.core.speech import activity, naming
from speaker_tracking.core.speech.odds import accumulate
from speaker_tracking.core.speech.verdicts import Verdicts
from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import SOURCE


def test_the_networks_inputs_are_those_that_it_was_trained_on():
    row, faint = np.zeros(1, SOURCE), activity.FAINT
    row[["evidence", "level", "clutter", "rivals"]] = faint, 3 * faint, 7 * faint, 0
    row[["sounded", "silence", "purity", "awake"]] = 50, 1, 0.6, True
    row[["heard_azimuth", "fixed_azimuth", "fixed_elevation"]] = 2.2, 2.0, np.pi / 6
    expected = [*np.log([2, 4, 8, 1, 11, 2]), 0.5, 0.3, 15 * (1 - np.cos(0.2)), 0.25, 1]
    assert activity.inputs_of(row)[0] == pytest.approx(expected)


def test_odds_fade_toward_proof_are_bounded_and_begin_anew_with_a_new_source():
    out = np.array([[5.0, -9], [0, 0], [0, 0]])
    gains, owners = np.array([[0, -7.0], [5, 0.5]]), np.array([[1, 2], [1, 2], [1, 3]])
    accumulate(gains, owners, (0.5, -10, 6), False, out)
    assert out[1:].tolist() == [[3, -10], [6, 0.5]]


def test_the_longest_silent_track_gives_way_and_only_when_there_is_no_room():
    names = np.zeros(4, naming.NAME)
    names["id"], names["seen"], names["spoke"] = (1, 2, 0, 3), (9, 9, 9, 5), (7, 6, 0, 1)
    assert naming.make_room(names, 9, 3) and names["id"].tolist() == [1, 2, 0, 3]
    assert naming.make_room(names, 9, 2) and names["id"].tolist() == [1, 0, 0, 3]


def verdicts_in_parts(length, finding):
    """Return one source's last verdict on 96 frames of hiss, and what the detector heard."""
    windows = []

    def detector(given, state):
        windows.append(given[:, CONTEXT:])
        return np.full(len(given), finding)

    verdicts = Verdicts(2, Config().updated({"speech.sure": 100}).speech, detector)
    hiss = np.random.default_rng(0).standard_normal((96 * 128, 4)).astype(np.float32)
    for first in range(0, 96, length):
        rows = np.zeros(length, SOURCE)
        rows[["source", "awake", "sounding", "level"]] = 1, True, 1, 0.05
        rows["frame"] = np.arange(length)
        sound = Sound(SQUARE, hiss[128 * first : 128 * (first + length)])
        odds = verdicts.step(rows, Frames(first, PERIOD, np.zeros(length)), sound)
    return odds[-1], np.vstack(windows)


@pytest.mark.parametrize("length", [1, 3, 32])
def test_a_verdict_and_what_the_detector_hears_do_not_depend_on_the_chunks(length):
    whole, parts = verdicts_in_parts(96, 0.9), verdicts_in_parts(length, 0.9)
    assert parts[0] == pytest.approx(whole[0]) and whole[0] > 1
    np.testing.assert_allclose(parts[1], whole[1], atol=1e-5)


def test_a_detector_that_is_certain_counts_in_full():
    assert verdicts_in_parts(96, 0.0)[0] < -1 < 1 < verdicts_in_parts(96, 1.0)[0]


def test_one_frame_of_the_mixtures_speech_is_enough_to_judge_by():
    rows, frames = np.zeros(1, SOURCE), Frames(0, PERIOD, np.zeros(1), speech=np.zeros(1))
    assert Verdicts(1, Config().speech, None).step(rows, frames, None) == 0


def test_lost_frames_count_as_silence():
    tracker, given = Tracker(PERIOD), heard(1, [(0, 0, 0, 2)])
    assert tracker.step(given).rows["active"][-1]
    quiet = heard(0.016, [(0, 0, 5, 6)])
    later = tracker.step(replace(quiet, frames=replace(quiet.frames, first=500))).rows
    assert later["id"].tolist() == [1, 1] and not later["active"].any()
