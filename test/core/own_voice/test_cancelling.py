"""The robot's voice alone, on spectra made by hand."""

import numpy as np
import pytest

from speaker_tracking.core.own_voice.lesson import ANNOUNCED, QUIET, SPEAKING, Lesson
from speaker_tracking.core.own_voice.own_voice import Canceller

BINS, PERIOD, TICK = 20, 0.01, 0.125
TELLING, WHITE = np.ones(BINS, bool), np.tile(np.eye(4), (BINS, 1, 1))
ROBOT, PERSON = np.array([[1, 1j, -1, 1], [1, -1j, 1, 1]]) / 2  # at right angles


def spectra(frames, robot=0.0, person=0.0):
    """Both at these powers, which may differ by bin."""
    one = np.outer(ROBOT, np.sqrt(robot) * TELLING) + np.outer(PERSON, np.sqrt(person) * TELLING)
    return np.repeat(one[:, None], frames, axis=1)


def cancelled(*parts, echo=0.0):
    """`echo` is the voice's power in each other direction."""
    covariance = (1 - echo) * np.outer(ROBOT, ROBOT.conj()) + echo * WHITE
    floor = np.full(BINS, 1e-6)
    return Canceller(TELLING, PERIOD).step(np.hstack(parts), covariance, WHITE, floor)


def test_the_voice_is_muted_and_not_a_person_in_other_bins_or_alone():
    low = np.arange(BINS) < 12
    muted, heard, _ = cancelled(spectra(5, person=1), spectra(5, low, ~low * 1.0))
    assert heard.tolist() == [False] * 5 + [True] * 5
    np.testing.assert_array_equal(muted, np.outer(heard, low))


def test_the_robot_speaks_on_through_a_short_pause():
    _, heard, speaking = cancelled(spectra(10), spectra(10, robot=1), spectra(50))
    assert np.flatnonzero(heard).tolist() == list(range(10, 20))
    assert np.flatnonzero(speaking).tolist() == list(range(10, 49))


@pytest.mark.parametrize(("echo", "frames"), [(0, 0), (0.01, 23), (0.02, 29)])
def test_what_is_no_louder_than_the_voices_dying_echo_is_muted(echo, frames):
    """It falls by 2/21 a frame from three times `echo`, to the 0.003 in each other direction."""
    muted, *_ = cancelled(spectra(100, robot=1), spectra(60, person=0.009), echo=echo)
    assert muted[100:, 0].tolist() == [True] * frames + [False] * (60 - frames)


def lesson_of(*parts, level=1.0, spread=0.0):
    """Each part is the seconds, the sign, and whether the voice sounds."""
    lesson, random = Lesson(TELLING, 4), np.random.default_rng(0)
    for seconds, sign, sounds in parts:
        for _ in range(round(seconds / TICK)):
            sound = spectra(12, robot=sounds) + spread * random.standard_normal((4, 12, BINS))
            heard = sounds and lesson.candidate is not None
            lesson.step(level * sound, np.full((12, BINS), sounds), sign, heard, TICK)
    return lesson


@pytest.mark.parametrize("level", [1e-6, 1e4])
def test_sound_from_one_spot_is_a_candidate_at_any_level(level):
    lesson = lesson_of((0.5, SPEAKING, True), level=level)
    np.testing.assert_allclose(lesson.candidate, WHITE @ np.outer(ROBOT, ROBOT.conj()), atol=1e-9)
    assert not lesson.deaf


def test_sound_from_all_round_is_none_and_is_listened_to_after_a_second():
    early, late = (lesson_of((time, SPEAKING, True), spread=0.3) for time in (0.75, 1.25))
    assert (early.candidate, early.deaf, late.candidate, late.deaf) == (None, True, None, False)


@pytest.mark.parametrize(
    ("then", "over", "proven"),
    [
        ([(0.5, QUIET, False)], False, False),
        ([(0.75, QUIET, False)], True, True),
        ([(1, SPEAKING, False), (0.25, QUIET, False)], False, True),
        ([(1, SPEAKING, False), (0.375, QUIET, False)], True, True),
        ([(2.5, SPEAKING, False), (1, QUIET, False)], True, False),
        ([(2.5, ANNOUNCED, False), (1, QUIET, False)], True, True),
        ([(1.5, QUIET, True)], False, False),
        ([(1.75, QUIET, True)], True, False),
        ([(1, ANNOUNCED, True), (3, QUIET, True)], False, False),
    ],
)
def test_a_voice_is_proven_by_ending_with_its_sign(then, over, proven):
    lesson = lesson_of((2, SPEAKING, True), *then)
    assert (lesson.over, lesson.proven) == (over, proven)
