import numpy as np

from speaker_tracking.core.own_voice.own_voice import ANNOUNCED, QUIET, SPEAKING
from speaker_tracking.core.stream.robot_speech import RobotSpeech, SpeechSigns


def signs_of(*readings):
    signs = SpeechSigns()
    for seconds, *rest in readings:
        signs.add(RobotSpeech(round(seconds * 1e9), *rest))
    return signs


def test_a_flag_wins_over_announcements_which_queue():
    readings = (1, True, True, 1.0), (2, True, True, 2.0), (3, True), (3.2, True), (4, False)
    times, expected = np.arange(0.5, 8), [QUIET, *[ANNOUNCED] * 2, SPEAKING, *[ANNOUNCED] * 2]
    expected += [QUIET] * 2
    assert signs_of(*readings).states(0, times).tolist() == expected
    signs = signs_of(*readings)
    assert [signs.states(0, time)[0] for time in times[:, None]] == expected


def test_an_empty_text_announces_nothing():
    signs = SpeechSigns()
    signs.add(RobotSpeech.announcing(0, ""))
    assert not signs.states(0, np.arange(3.0)).any()


def test_signs_are_dropped_when_time_goes_back():
    states = signs_of((10, True), (2, True), (3, False)).states(0, np.array([1, 2.5, 11]))
    assert states.tolist() == [QUIET, SPEAKING, QUIET]
