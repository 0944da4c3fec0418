import pickle

import numpy as np
import pytest
from signals import (
    RATE,
    SQUARE,
    assert_near,
    assert_same_tracks,
    dialogue,
    directions,
    plane_wave,
    speech,
    track,
)

from speaker_tracking import Config, Pipeline, load_array
from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.core.table import TrackTable
from speaker_tracking.evaluation.metrics import score
from speaker_tracking.offline import process
from speaker_tracking.simulation.scene import demo_scene

TIMES = np.arange(4 * RATE) / RATE
NOISE = np.random.default_rng(5).standard_normal((len(TIMES), 4))
HUM = sum(np.sin(2 * np.pi * 50 * k * TIMES) / k for k in range(1, 20))
FAULTS = {
    "silence": 0 * NOISE,
    "dc": 0 * NOISE + [0.3, -0.2, 0.1, 0.5],
    "hum": 0.1 * HUM[:, None] * [1, 0.9, 1.1, 0.8],
    "tone": plane_wave(SQUARE, -60, 0.3 * np.sin(2 * np.pi * 1000 * TIMES)),
    "identical": np.repeat(speech(SQUARE, 0, 3.4)[:, :1], 4, axis=1),
    "clipped": np.clip(30 * NOISE, -1, 1),
    "nan": np.nan * NOISE,
    "infinite": np.inf * NOISE,
    "huge": 1e30 * NOISE,
    "sparse nan": np.where(NOISE > 3, np.nan, 0.002 * NOISE),
}


def with_fan(audio):
    """Add steady noise from behind, which a spoilt noise floor would turn into a ghost."""
    fan = 0.004 * np.random.default_rng(6).standard_normal(len(audio))
    return audio + plane_wave(SQUARE, 180, fan)


def problems(array, audio):
    chunks = [
        Chunk(audio[start : start + 4000], RATE, start * 62500, array=array)
        for start in range(0, len(audio), 4000)
    ]
    return {text for step in process(chunks, Config()) for text in step.problems.values()}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("first", [True, False], ids=["at the start", "midway"])
@pytest.mark.parametrize("fan", [True, False], ids=["fan", "no fan"])
def test_a_fault_leaves_no_ghost_and_no_trace(fault, first, fan):
    room = with_fan if fan else np.asarray
    before = np.zeros((0, 4)) if first else room(speech(SQUARE, 40, 1.5, 1.0))
    during = room(FAULTS[fault]) if fault in ("hum", "tone", "sparse nan") else FAULTS[fault]
    table = track(SQUARE, np.vstack([before, during, room(speech(SQUARE, 40, 3, 3))]))
    start = len(before) / RATE
    assert np.isfinite(table.azimuths).all()
    assert_near(directions(table), [40])
    assert not directions(table, start + 1, start + 6.98)
    assert table.active[table.times > start + 7.3].mean() > 0.9


def test_a_fan_that_starts_is_soon_taken_for_noise():
    table = track(SQUARE, np.vstack([0.002 * NOISE, with_fan(speech(SQUARE, 40, 2, 4))]))
    assert_near(directions(table, 5.5), [40])


def test_clipped_speech_is_tracked_and_named():
    audio = np.clip(dialogue() * [1, 40, 1, 1], -1, 1)
    assert_near(directions(track(SQUARE, np.clip(20 * dialogue(), -1, 1))), [40, -100], 5)
    assert problems(SQUARE, audio) == {"clipping (rear left): lower the input gain"}


def test_level_does_not_matter():
    loud = dialogue() / dialogue().std() * 0.1
    assert_same_tracks(track(SQUARE, loud), track(SQUARE, loud / 100))
    assert_near(directions(track(SQUARE, np.round(loud / 100 * 2**15))), [40, -100])
    assert not problems(SQUARE, loud / 100)
    assert "level too low" in problems(SQUARE, loud / 1e4).pop()


def test_speech_from_the_first_sample():
    table = track(SQUARE, speech(SQUARE, -75, 3, lead_in=0))
    assert_near(directions(table), [-75])
    assert table.times[table.active][0] < 0.6
    assert table.active.mean() > 0.9


@pytest.mark.parametrize("preset", ["locata", "nao_v5"])
@pytest.mark.parametrize("channel", range(4))
@pytest.mark.parametrize("remains", [0, 1e-5, np.nan])
def test_a_dead_microphone_is_named_and_left_out(preset, channel, remains):
    array, audio = load_array(preset), dialogue(preset).copy()
    audio[:, channel] = remains * np.resize(NOISE[:, 0], len(audio))
    # Three microphones on a head tell a level talker less well from a raised one beside them.
    assert_near(directions(track(array, audio)), [40, -100], 10 if array.model else 5)
    named = [text for text in problems(array, audio) if "dead" in text]
    assert named == [f"dead microphone ({array.names[channel]}): check the cable; tracking goes on"]


def test_a_microphone_may_die_and_come_back():
    audio = speech(SQUARE, 40, 8)
    audio[2 * RATE : 5 * RATE, 0] = 0
    pipeline = Pipeline(SQUARE, RATE)
    rows = pipeline.step(audio).tracks.rows
    assert set(rows["id"]) == {1}
    assert rows["active"].mean() > 0.9
    assert pipeline.extractor.monitor.usable.all()


def size_between_blocks(pipeline, frame):
    """Within a block, the state also holds that block's frames."""
    copy = pickle.loads(pickle.dumps(pipeline))
    while copy.extractor.monitor.frames:
        copy.step(frame)
    return len(pickle.dumps(copy))


def test_an_hour_with_long_silences():
    scene, random = demo_scene(), np.random.default_rng(0)
    talk, pipeline = scene.render(), Pipeline(SQUARE, RATE)
    hiss = talk[:8000].std() * random.standard_normal(talk.shape)
    scores, sizes = [], []
    for index in range(226):
        audio = (
            talk if index % 15 == 0 else hiss if index % 15 < 11 or index % 15 > 13 else 0 * talk
        )
        result = pipeline.step(audio)
        assert np.isfinite(result.localization.weights).all()
        rows = result.tracks.rows
        if audio is talk:
            scores.append(score(scene.truth(), TrackTable.of(result.tracks, -16 * index)))
            sizes.append(size_between_blocks(pipeline, hiss[:128]))
        elif index % 15 > 2:
            assert len(rows) == 0
    assert scores[-1].missed < scores[0].missed + 2 < 10
    assert scores[-1].false_alarms < scores[0].false_alarms + 2
    # The first talk also teaches the localizer how far to trust each frequency.
    assert scores[-1].mean_error < scores[1].mean_error + 0.3
    assert sizes[-1] == pytest.approx(sizes[1], rel=0.01), "the state has grown"
