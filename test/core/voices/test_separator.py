"""The fourth stage, on tracks that are given, so that only its own faults show."""

import tracemalloc
from itertools import pairwise

import numpy as np
import pytest
from pystoi import stoi
from scipy.signal import lfilter, resample_poly
from signals import RATE, SQUARE, plane_wave
from talk import Person, dry, fidelity, heard, hiss, laid_out, separated, tracks_of

from speaker_tracking import Config, InputError, MicrophoneArray, Separator, load_array
from speaker_tracking.core.arrays.angles import unit_vectors
from speaker_tracking.core.voices.cues import cues
from speaker_tracking.core.voices.matrices import conditioned, inner, invert, outer
from speaker_tracking.core.voices.steering import Steering
from speaker_tracking.simulation.scene import Scene, Talker

PAIR = Person(40, 0.5, 4), Person(-60, 1.2, 4)


def ring(count, radius):
    return MicrophoneArray(radius * unit_vectors(np.arange(count) * 2 * np.pi / count, 0.0))


def in_chunks(separator, audio, people, edges, rate=RATE):
    for first, last in pairwise(edges):
        tracks = tracks_of(people, first / rate, last / rate)
        yield last, separator.step(audio[first:last], tracks)


def test_the_matrices_agree_with_lapack():
    parts = np.random.default_rng(0).standard_normal((2, 3, 5, 7))
    matrices = conditioned(sum(map(outer, (parts[0] + 1j * parts[1]).astype("c8"))), 0.01)
    inverse, logs = invert(matrices)
    stacked = matrices.transpose(2, 0, 1)
    np.testing.assert_allclose(inverse.transpose(2, 0, 1), np.linalg.inv(stacked), atol=0.01)
    np.testing.assert_allclose(logs, np.linalg.slogdet(stacked)[1], atol=1e-3)
    np.testing.assert_allclose(inner(inverse, matrices), 5, atol=1e-3)


def test_a_frames_cue_is_the_newest_that_its_audio_completes():
    tracks = tracks_of([Person(0, 0, 1, 0)], 0, 0.2)
    tracks.rows["fixed_azimuth"] = tracks.times + tracks.frames.period  # where its audio ends
    ends = {n: np.arcsin(cue.speakers[1].direction[1]) for n, cue in cues(tracks, 768)}
    assert ends == pytest.approx({n: 0.048 * (n + 1) for n in range(4)})


def test_a_heads_response_keeps_the_level_and_the_first_channels_time():
    steering = Steering(load_array("nao_v5"), (1, 2, 3), np.array([500.0, 6000]))
    response = steering.aim(np.array([0.0, 1, 0])).response
    assert np.mean(np.abs(response) ** 2, axis=0) == pytest.approx(1)
    assert np.angle(response[0]) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("rate", [RATE, 48000])
def test_a_voice_lags_by_half_a_window_and_is_whole_once_flushed(rate):
    tone, people = np.sin(2000 * np.arange(rate) / rate), [Person(0, 0, 2, 0)]
    separator = Separator(SQUARE, rate)
    voices = separator.step(np.tile(tone, (4, 1)).T, tracks_of(people, 0, 1))
    assert separator.complete == (RATE // 768 - 1) * 768
    last = separator.flush()[-1]
    assert last.start == sum(len(voice.samples) for voice in voices)
    assert (last.start + len(last.samples), last.ended) == (RATE, True)


@pytest.mark.parametrize(
    "array",
    [SQUARE, MicrophoneArray([[0, 0.05, 0], [0, -0.05, 0]]), ring(3, 0.1), ring(12, 0.06)],
    ids=lambda array: str(len(array.microphones)),
)
def test_two_at_once_come_apart_at_their_own_level_and_time(array):
    audio, wanted = heard(PAIR, 4, array)
    voices = separated(audio, tracks_of(PAIR, 0, 4), array)
    for track, own in enumerate(wanted, 1):
        assert fidelity(audio[:, 0], own, 1.2) < 2
        assert fidelity(voices[track], own, 1.2) > 8


@pytest.mark.parametrize("motion", ["walk", "turn"])
def test_walkers_and_a_turning_head_are_followed(motion):
    array, speed, turn = load_array("nao_v5"), 25 * (motion == "walk"), 2 * (motion == "turn")
    people = [Person(40, 0.3, 4, speed=speed), Person(-60, 0.8, 4, speed=speed)]

    def yaw(times):
        return np.interp(times, [1.5, 2.5], [0, turn])

    def render(*gains):
        talkers = [
            Talker(person.azimuth, [(person.start, person.end)], speed, gain_db=gain)
            for person, gain in zip(people, gains, strict=True)
        ]
        return Scene(array, talkers, 4, snr_db=40, yaw=yaw).render()

    wanted = render(0, -200), render(-200, 0)
    voices = separated(sum(wanted), tracks_of(people, 0, 4, yaw), array)
    for track, own in enumerate(wanted, 1):
        assert fidelity(voices[track], own[:, 0], 1.5) > 8


@pytest.mark.parametrize("late", [0.1, 1.4])
def test_the_first_word_is_kept_under_another_voice(late):
    people = Person(40, 0.3, 3), Person(-60, 1.5, 3, late)
    audio, wanted = heard(people, 3)
    assert fidelity(separated(audio, tracks_of(people, 0, 3))[2], wanted[1], 1.5, 1.9) > 6


@pytest.mark.parametrize(("stated", "real"), [(0.04, 0.04), (0.1, 0.12)])
def test_a_lone_voice_in_quiet_stays_intelligible_even_on_a_mismeasured_array(stated, real):
    people = [Person(70, 0.6, 4)]
    audio, (wanted,) = heard(people, 4, ring(3, real))
    voice = separated(audio, tracks_of(people, 0, 4), ring(3, stated))[1]
    assert stoi(wanted, voice, RATE) > stoi(wanted, audio[:, 0], RATE) - 0.002


def test_a_fan_is_suppressed():
    people = [Person(40, 1.5, 4)]
    audio, (wanted,) = heard(people, 4)
    fan = lfilter([0.02], [1, -0.9], np.random.default_rng(1).standard_normal(len(audio)))
    audio += plane_wave(SQUARE, 180, fan)
    voice = separated(audio, tracks_of(people, 0, 4))[1]
    assert fidelity(voice, wanted, 1.5) > fidelity(audio[:, 0], wanted, 1.5) + 10


def test_the_robots_voice_is_learnt_while_it_speaks_and_then_suppressed():
    people = [Person(40, 2.0, 5)]
    audio, (wanted,) = heard(people, 5)
    robot = 6 * (dry(2, Person(0, 0.3, 1.6), 5) + dry(2, Person(0, 3.5, 5), 5))
    paths = np.random.default_rng(2).standard_normal((4, 16)) / 4
    audio += np.column_stack([lfilter(path, 1, robot) for path in paths])
    tracks = tracks_of(people, 0, 5, robot=lambda t: ((t > 0.3) & (t < 1.6)) | (t > 3.7))
    assert fidelity(audio[:, 0], wanted, 3.5) < -9
    assert fidelity(separated(audio, tracks)[1], wanted, 3.5) > 5


@pytest.mark.parametrize("dead", [[0], [2], [1, 2, 3]])
def test_dead_microphones_are_left_out(dead):
    people = PAIR[: 4 - len(dead)]
    audio, _ = heard(people, 4)
    audio[:, dead] *= 1e-5
    wanted = plane_wave(SQUARE, 40, dry(0, PAIR[0], 4))[:, int(0 in dead)]
    assert fidelity(separated(audio, tracks_of(people, 0, 4))[1], wanted, 1.2) > 8


@pytest.mark.parametrize("rate", [RATE, 44100])
def test_the_cuts_do_not_matter_and_the_delay_is_under_100_ms(rate):
    audio, wanted = heard(PAIR, 4)
    audio = resample_poly(audio[: 2 * RATE], rate, RATE)
    whole = Separator(SQUARE, rate)
    expected = laid_out(whole.step(audio, tracks_of(PAIR, 0, 2)) + whole.flush(), 2 * RATE)
    cuts = np.sort(np.random.default_rng(0).integers(0, len(audio), 150))
    separator, voices = Separator(SQUARE, rate), []
    for taken, new in in_chunks(separator, audio, PAIR, [0, 0, 1, *cuts, len(audio)], rate):
        voices += new
        if taken / rate > 0.9:
            reached = max(voice.start + len(voice.samples) for voice in voices if voice.id == 1)
            assert 0 < taken / rate - reached / RATE < 0.1
    found = laid_out(voices + separator.flush(), 2 * RATE)
    np.testing.assert_allclose([found[1], found[2]], [expected[1], expected[2]], atol=1e-6)
    assert fidelity(found[1], wanted[0][: 2 * RATE]) > 10


def test_audio_and_tracks_may_arrive_apart():
    audio, tracks = heard(PAIR, 4)[0][: 2 * RATE], tracks_of(PAIR, 0, 2)
    separator = Separator(SQUARE, RATE)
    assert separator.follow(tracks) == []
    found = laid_out(separator.hear(audio) + separator.flush(), len(audio))
    np.testing.assert_array_equal(found[2], separated(audio, tracks)[2])


def test_a_voice_is_unbroken_from_its_lead_in_and_ends_once_with_its_track():
    people = Person(40, 1.2, 2, gone=2.5), Person(-60, 0.5, 3)
    config = Config().updated({"voices.lead_in": 1}).voices
    audio, separator = heard(people, 3)[0], Separator(SQUARE, RATE, config)
    steps = in_chunks(separator, audio, people, range(0, len(audio) + 1, 4000))
    voices = [voice for _, new in steps for voice in new] + separator.flush()
    for track, start, end in (1, 0.45, 2.5), (2, 0, 3):
        own = [voice for voice in voices if voice.id == track]
        assert [voice.ended for voice in own] == [False] * (len(own) - 1) + [True]
        assert all(a.start + len(a.samples) == b.start for a, b in pairwise(own))
        assert own[0].start / RATE == pytest.approx(start, abs=0.05)
        assert (own[-1].start + len(own[-1].samples)) / RATE == pytest.approx(end, abs=0.05)


@pytest.mark.parametrize(("rate", "lost"), [(RATE, 0.05), (44100, 1.237), (RATE, 86400.5)])
def test_time_stays_true_over_lost_audio(rate, lost):
    audio, (wanted,) = heard(PAIR[:1], 4)
    audio, people = resample_poly(audio, rate, RATE), [Person(40, 0.5, np.inf)]
    separator = Separator(SQUARE, rate)
    separator.step(audio[: 2 * rate], tracks_of(people, 0, 2))
    later = tracks_of(people, 2 + lost, 4 + lost)
    voice = separator.step(audio[2 * rate :], later, start=2 + lost)[-1]
    first = round((2 + lost) * RATE) - voice.start
    assert fidelity(voice.samples[first : first + RATE], wanted[2 * RATE : 3 * RATE]) > 15


@pytest.mark.parametrize("scale", [1e-12, 30000])
def test_the_level_does_not_matter(scale):
    audio, tracks = heard(PAIR, 4)[0][: 2 * RATE], tracks_of(PAIR, 0, 2)
    assert fidelity(separated(scale * audio, tracks)[1] / scale, separated(audio, tracks)[1]) > 50


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("value", [0, np.nan, np.inf, 0.5])
def test_the_voice_comes_back_after_samples_that_are_no_sound(value):
    audio, wanted = heard(PAIR, 4)
    audio[round(1.6 * RATE) : round(2.3 * RATE)] = value
    voice = separated(audio, tracks_of(PAIR, 0, 4))[1]
    assert np.isfinite(voice).all()
    assert fidelity(voice, wanted[0], 2.5) > 10


def test_more_suppression_takes_more_off_the_other_voice():
    people = Person(40, 0.3, 1.5), Person(10, 1.8, 3)
    audio, tracks = heard(people, 3)[0], tracks_of(people, 0, 3)
    configs = (Config().updated({"voices.suppression": db}).voices for db in (0, 30))
    plain, masked = (separated(audio, tracks, config=one)[1][2 * RATE :] for one in configs)
    assert masked.std() < 0.8 * plain.std()


def test_audio_whose_tracks_never_come_does_not_pile_up():
    separator, chunk = Separator(SQUARE, RATE), hiss(np.zeros((10 * RATE, 4)))
    tracemalloc.start()
    sizes = [separator.hear(chunk) or tracemalloc.get_traced_memory()[0] for _ in range(10)]
    tracemalloc.stop()
    assert sizes[-1] < 1.05 * sizes[4]


def test_bad_input_is_refused_with_its_cause():
    separator, tracks = Separator(SQUARE, RATE), tracks_of(PAIR, 0, 1)
    with pytest.raises(InputError, match=r"give \(samples, 4\)"):
        separator.step(np.zeros((4, 100)), tracks)
    separator.hear(np.zeros((RATE, 4)))
    for start in (0.5, np.nan, np.inf):
        with pytest.raises(InputError, match="follows 1 s"):
            separator.hear(np.zeros((10, 4)), start=start)
    tracks.rows["fixed_azimuth"][0] = np.nan
    with pytest.raises(InputError, match="NaN"):
        separator.follow(tracks)
