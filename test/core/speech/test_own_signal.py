"""Each source is judged by its own sound."""

from dataclasses import replace

import numpy as np
import pytest
from signals import RATE, SQUARE, assert_near, directions, plane_wave, speech, track

from speaker_tracking import Config, InputError, Pipeline, Tracker
from speaker_tracking.core.arrays.angles import wrap
from speaker_tracking.core.detection.ear import WINDOW
from speaker_tracking.core.settings.speech import SpeechConfig
from speaker_tracking.core.speech.beams import BLOCK, HOP, Beams
from speaker_tracking.core.table import TrackTable
from speaker_tracking.core.tracks import SOURCE


def tune(seconds, start):
    """Plucked notes with many overtones."""
    times = np.arange(round(seconds * RATE)) / RATE
    pitches = 220 * 2 ** (np.random.default_rng(0).integers(0, 12, 99) / 12)
    pitch, since = pitches[(times * 4).astype(int)], times % 0.25
    notes = sum(np.sin(2 * np.pi * pitch * n * since) / n**0.5 for n in range(1, 14))
    return notes * np.exp(-9 * since) * (times > start)


def with_music(start):
    audio = speech(SQUARE, 40, 3, lead_in=3)
    music = tune(6, start)
    return audio + plane_wave(SQUARE, -100, 0.05 * music / music.std())


@pytest.mark.parametrize("start", [0.6, 4])
def test_music_as_loud_as_a_speaker_gets_no_id_and_hides_nobody(start):
    tracks = Pipeline(SQUARE, RATE).step(with_music(start)).tracks
    assert_near(directions(TrackTable.of(tracks)), [40])
    assert tracks.rows["active"].sum() * tracks.frames.period > 2.4
    left_out = tracks.sources[tracks.sources["left_out"]]
    assert len(left_out) and np.abs(wrap(left_out["azimuth"] - np.radians(-100))).max() < 0.1
    config = Config().updated({"tracking.speech_only": False})
    assert len(directions(track(SQUARE, with_music(start), config))) == 2


def test_the_detector_rests_on_a_sure_voice():
    def windows(**values):
        tracks = Pipeline(SQUARE, RATE, Config().updated(values)).step(speech(SQUARE, 0, 8)).tracks
        return np.isfinite(tracks.sources["detected"]).sum()

    assert 0 < windows() < windows(**{"speech.sure": 1e6}) / 3


def test_a_speaker_is_heard_with_a_dead_microphone():
    audio = speech(SQUARE, 40, lead_in=2) * [0, 1, 1, 1]
    assert Pipeline(SQUARE, RATE).step(audio).tracks.rows["active"].sum() > 200


def test_without_its_sound_a_localization_still_gives_tracks():
    localization = Pipeline(SQUARE, RATE).step(speech(SQUARE, 40)).localization
    tracks = Tracker(0.008).step(replace(localization, sound=None))
    assert_near(directions(TrackTable.of(tracks)), [40])
    cut = localization.sound._replace(samples=localization.sound.samples[1:])
    with pytest.raises(InputError, match="as long as"):
        Tracker(0.008).step(replace(localization, sound=cut))


def gain_db(azimuth, rival, lasting=None, skipped=0):
    """What is left of a hiss from `azimuth` in the beam to 0 degrees, above 1 kHz."""
    random, length = np.random.default_rng(0), BLOCK * WINDOW
    beams = Beams(SQUARE, [0, 1, 2, 3], SpeechConfig(tilt=0))
    beams.hear(np.zeros((4, skipped * WINDOW)))
    for direction in [azimuth] if lasting is None else [lasting, azimuth]:
        beams.hear(plane_wave(SQUARE, direction, random.standard_normal(length)).T)
    aims, rivals = np.zeros((2, 8), SOURCE)
    rivals["source"], rivals["azimuth"] = rival != 0, np.radians(rival)
    frames = beams.listen(np.arange(8)[::-1], aims, rivals)
    return 10 * np.log10(np.mean(np.abs(np.fft.rfft(frames)[:, 16:]) ** 2) / HOP)


def test_a_beam_keeps_its_direction_and_shuts_out_others_rivals_and_what_lasts():
    kept = gain_db(0, 0)
    assert gain_db(0, 60) > kept - 1
    assert gain_db(60, 0) < kept - 5
    assert gain_db(60, 60) < gain_db(60, 0) - 8
    assert gain_db(60, 0, lasting=60) < gain_db(60, 0) - 15


def test_a_beam_goes_on_learning_when_a_part_of_a_block_went_missing():
    assert gain_db(60, 0, lasting=60, skipped=3) < gain_db(60, 0) - 15


def test_lost_audio_gives_music_no_id():
    audio, pipeline = with_music(0.6), Pipeline(SQUARE, RATE)
    pipeline.step(audio[: round(2.05 * RATE)])
    pipeline.extractor.skip(0.45)
    tracks = pipeline.step(audio[round(2.5 * RATE) :]).tracks
    assert set(tracks.rows["id"]) == {1}
    assert_near(directions(TrackTable.of(tracks)), [40])
