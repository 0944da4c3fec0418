"""Audio that does not fit its array is named, and audio that does is not."""

import os
from pathlib import Path

import numpy as np
import pytest
import soundfile
from signals import RATE, ROOT, assert_near, directions, speech, track

from speaker_tracking import Config, MicrophoneArray, load_array
from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.core.stream.front_end import FrontEnd
from speaker_tracking.simulation.scene import Scene, Talker

RING = MicrophoneArray([[0.032, 0, 0], [0, 0.032, 0], [-0.032, 0, 0], [0, -0.032, 0]])
MISFIT = "does not fit the array"
SCENES = Path(os.environ.get("SPEAKER_TRACKING_SCENES", ROOT.parent / "shared" / "scenes"))


def by_second(array, audio):
    front = FrontEnd(Config().features)
    for start in range(0, len(audio), RATE):
        for result in front.push(
            Chunk(audio[start : start + RATE], RATE, start * 62500, (), array)
        ):
            of_audio = result.problems.keys() - {"array", "detector"}
            yield "; ".join(result.problems[subject] for subject in of_audio)


def problems(array, audio):
    return "".join(by_second(array, audio))


def late(audio, channels, samples=1):
    audio = audio.copy()
    audio[:, channels] = np.roll(audio[:, channels], samples, axis=0)
    return audio


def test_two_neighbouring_channels_swapped():
    assert MISFIT in problems(RING, speech(RING, 110)[:, [1, 0, 2, 3]])


@pytest.mark.parametrize("name", ["nao_v5", "uma8", "uma16", "ps3_eye"])
def test_one_microphone_inverted(name):
    array = load_array(name)
    audio = Scene(array, [Talker(50, [(0.6, 2.6)])], 2.6).render()
    assert not problems(array, audio)
    audio[:, 1] *= -1
    assert MISFIT in problems(array, audio)


def test_two_channels_one_sample_late():
    assert MISFIT in problems(RING, late(speech(RING, -70, 3), [1, 3]))


def test_two_late_neighbours_pass_for_a_raised_speaker_until_someone_speaks_from_their_far_side():
    assert not problems(RING, late(speech(RING, -70), [2, 3]))
    assert MISFIT in problems(RING, late(speech(RING, 45), [2, 3]))


def test_a_processed_channel_taken_as_a_microphone():
    audio = speech(RING, 20)
    board = np.column_stack([np.roll(audio.mean(axis=1), 300), audio])
    assert MISFIT in problems(RING, board[:, :4])


@pytest.mark.parametrize(
    ("array", "channels"),
    [(RING.subset([1, 3]), [0, 0]), (RING, [0, 1, 0, 1]), (load_array("pepper"), [0, 1, 0, 1])],
)
def test_identical_channels(array, channels):
    assert "identical channels" in problems(array, speech(RING, 30, 1)[:, channels])


def test_a_speaker_straight_ahead_of_a_pair_is_no_copy():
    pair = RING.subset([1, 3])
    assert not problems(pair, speech(pair, 0))


def test_two_dead_microphones_that_leave_a_line():
    audio = speech(RING, 23, 3) * [1, 1, 0, 0]
    said = problems(RING, audio)
    assert "dead microphone" in said
    assert "collinear" in said
    assert MISFIT not in said
    assert_near(directions(track(RING, audio)), [23], 5)


@pytest.mark.parametrize("elevation", [-40, 70])
def test_a_speaker_at_any_height_fits(elevation):
    for array in (RING, load_array("nao_v5")):
        talker = Talker(20, [(0.6, 2.6)], elevation=elevation)
        assert not problems(array, Scene(array, [talker], 2.6).render())


def test_a_fault_is_noticed_late_and_forgotten_once_mended():
    good = speech(RING, 110, 3.4)
    said = [MISFIT in text for text in by_second(RING, np.vstack([good, good * [1, -1, 1, 1],
                                                                  *[good] * 5]))]  # fmt: skip
    assert not any(said[:4])
    assert said[7]
    assert not said[-1]


@pytest.mark.skipif(not SCENES.is_dir(), reason="needs SPEAKER_TRACKING_SCENES")
@pytest.mark.parametrize(
    "clip", ["field_nao_v4/high_talker", "field_ring6/mic35", "real_noisy_more/4source"]
)
def test_the_real_recordings_that_fit_worst_draw_no_warning(clip):
    path = SCENES / f"{clip}.flac"
    assert MISFIT not in problems(load_array(path.with_name("array.yaml")), soundfile.read(path)[0])
