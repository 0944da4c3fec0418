from functools import cache

import numpy as np
import pytest
from signals import RATE, SQUARE, plane_wave

from speaker_tracking import FeatureExtractor, InputError, Pipeline, load_array
from speaker_tracking.core.own_voice.own_voice import ANNOUNCED
from speaker_tracking.formats.signature import read_signature, write_signature
from speaker_tracking.simulation.scene import Scene, Talker
from speaker_tracking.simulation.voices import speak

TURNS = (1.0, 3.0), (5.5, 8.0)


def loudspeaker(turns, seconds, place=(-0.05, 0.02, -0.07)):
    """A voice from a few centimetres away, at unit power."""
    dry, random = np.zeros(round(seconds * RATE)), np.random.default_rng(0)
    for start, end in turns:
        dry[round(start * RATE) : round(end * RATE)] = speak(3, end - start, random)
    paths = np.linalg.norm(SQUARE.microphones - SQUARE.microphones.mean(axis=0) - place, axis=1)
    shifts = np.exp(-2j * np.pi * np.outer(np.fft.rfftfreq(len(dry), 1 / RATE), paths / 343))
    return np.fft.irfft(np.fft.rfft(dry)[:, None] * shifts * paths.mean() / paths, axis=0)


def hiss(seconds):
    return 0.01 * np.random.default_rng(1).standard_normal((round(seconds * RATE), 4))


@cache
def interrupted():
    """Someone at 40 degrees, 15 dB under the robot, talks into its second turn."""
    person = np.zeros(9 * RATE)
    person[6 * RATE : 8 * RATE] = speak(0, 2, np.random.default_rng(2))
    return loudspeaker(TURNS, 9) + 0.18 * plane_wave(SQUARE, 40, person) + hiss(9)


def during(start, end, sign=True):
    return lambda times: sign * ((times >= start) & (times < end))


def taught():
    extractor = FeatureExtractor(SQUARE, RATE, speech_only=False)
    extractor.step(interrupted()[: 5 * RATE], robot_speaking=during(*TURNS[0]))
    return extractor


def heard(rows):
    """The azimuths of the active rows, in degrees."""
    return np.degrees(rows["azimuth"][rows["active"] > 0])


def test_an_unknown_robot_is_a_speaker():
    assert len(heard(Pipeline(SQUARE, RATE).step(interrupted()[: 4 * RATE]).tracks.rows)) > 150


@pytest.mark.parametrize(
    "sign",
    [during(0.75, 2.75), during(1.0, 3.25), during(0, 3), during(0, 4.5, ANNOUNCED)],
    ids=["early", "long", "from the first sample", "announced"],
)
def test_one_turn_teaches_the_voice_and_an_interruption_is_tracked(sign):
    tracks = Pipeline(SQUARE, RATE).step(interrupted(), robot_speaking=sign).tracks
    assert set(tracks.rows["id"]) == {1}
    assert np.percentile(np.abs(heard(tracks.rows) - 40), 95) < 8
    assert len(heard(tracks.rows)) > 1.4 / 0.008
    frames = tracks.frames
    assert frames.robot[during(5.6, 8)(frames.times)].mean() > 0.9
    assert not frames.robot[during(4.6, 5.4)(frames.times)].any()
    assert frames.speech[during(4, 5.95)(frames.times)].max() < 0.5


def test_chunks_change_nothing():
    sign, cuts = during(0.9, 3.1), np.cumsum(np.random.default_rng(0).integers(0, 5000, 50))
    whole = FeatureExtractor(SQUARE, RATE).step(interrupted(), robot_speaking=sign)
    extractor = FeatureExtractor(SQUARE, RATE)
    parts = [extractor.step(part, robot_speaking=sign) for part in np.split(interrupted(), cuts)]
    np.testing.assert_array_equal(np.concatenate([part.values for part in parts]), whole.values)
    for name in ("robot", "speech"):
        joined = np.concatenate([getattr(part.frames, name) for part in parts])
        np.testing.assert_array_equal(joined, getattr(whole.frames, name))


def test_a_stuck_sign_learns_nothing_from_someone_in_a_room():
    audio = Scene(SQUARE, [Talker(40, [(0.6, 4.0)])], 6, reverberation=0.4).render()
    pipeline = Pipeline(SQUARE, RATE)
    rows = pipeline.step(audio, robot_speaking=during(0, 4)).tracks.rows
    assert pipeline.extractor.own_voice.signature is None
    assert np.sum(np.abs(heard(rows) - 40) < 10) > 1.8 / 0.008


def test_a_stuck_sign_gives_up_a_voice_without_echo():
    voice = np.append(np.zeros(RATE), speak(0, 19, np.random.default_rng(0)))
    audio, pipeline = plane_wave(SQUARE, 40, voice) + hiss(20), Pipeline(SQUARE, RATE)
    pipeline.step(audio[: 15 * RATE], robot_speaking=during(0, 16))
    assert pipeline.extractor.own_voice.doubts
    rows = pipeline.step(audio[15 * RATE :], robot_speaking=during(0, 16)).tracks.rows
    assert np.sum(np.abs(heard(rows) - 40) < 5) > 4.5 / 0.008
    assert pipeline.extractor.own_voice.signature is None


def test_a_voice_from_elsewhere_replaces_the_signature():
    extractor = taught()
    audio = loudspeaker([(0.5, 2.5), (5, 6)], 6, (0.04, -0.05, 0.02)) + hiss(6)
    frames = extractor.step(audio, robot_speaking=during(5.5, 7.5)).frames
    assert extractor.own_voice.lessons == 2
    assert frames.robot[-100:].all()


def test_the_signature_is_stored_restored_and_cleared(tmp_path):
    write_signature(tmp_path / "voice.npz", taught().own_voice.signature)
    signature, audio = read_signature(tmp_path / "voice.npz"), interrupted()[: 3 * RATE]
    assert not FeatureExtractor(load_array("nao_v5"), RATE).own_voice.restore(signature)
    extractor = FeatureExtractor(SQUARE, RATE, speech_only=False)
    assert extractor.own_voice.restore(signature)
    cancelled = extractor.step(audio).weights.sum()
    extractor.own_voice.clear()
    assert cancelled < 0.02 * extractor.step(audio).weights.sum()


def test_a_damaged_or_later_file_is_refused(tmp_path):
    path, signature = tmp_path / "voice.npz", taught().own_voice.signature
    write_signature(path, signature)
    content = path.read_bytes()
    for damaged in b"", b"text", content[:-50], content[:500] + content[900:]:
        path.write_bytes(damaged)
        with pytest.raises(InputError, match="damaged"):
            read_signature(path)
    write_signature(path, signature._replace(covariance=np.nan * signature.covariance))
    with pytest.raises(InputError, match="damaged"):
        read_signature(path)
    np.savez(path, version=2)
    with pytest.raises(InputError, match="version 2"):
        read_signature(path)


@pytest.mark.parametrize("signs", [[1, 0], np.nan, 7, "yes"])
def test_a_bad_sign_is_named(signs):
    with pytest.raises(InputError, match="robot_speaking"):
        FeatureExtractor(SQUARE, RATE).step(hiss(0.1), robot_speaking=lambda _: signs)
