"""The nodes as processes, when things go wrong."""

import copy
import signal

import numpy as np
import pytest
from signals import CARDINAL, RATE, assert_near, cardinal, dialogue, directions

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

from naoqi_bridge_msgs.msg import AudioBuffer
from rclpy.qos import qos_profile_sensor_data
from ros_rig import STAGES, audio_buffers, seconds, table_of
from std_msgs.msg import String

from speaker_tracking import FeatureExtractor, load_array
from speaker_tracking.ros.conversions import features_message
from speaker_tracking_msgs.msg import Features, Localization

AUDIO = dialogue("nao_v5")
CHUNK = 1280


def counter(rig, stage, key):
    values = {item.key: item.value for status in rig.statuses(stage) for item in status.values}
    return float(values.get(key, 0))


def test_silence_is_explained_and_recovered_from(rig):
    rig.start_cascade(audio_reliability="reliable", joint_states_topic="joint_states")
    rig.expect("no audio: nothing publishes")
    rig.expect("no input", "tracking")
    for kind, qos, cause in (
        (String, 10, "wrong type"),
        (AudioBuffer, qos_profile_sensor_data, "QoS mismatch"),
        (AudioBuffer, 10, "qi_listen_url"),
    ):
        publisher = rig.node.create_publisher(kind, "audio", qos)
        rig.expect(cause)
        rig.node.destroy_publisher(publisher)
    assert_near(directions(rig.play(audio_buffers(AUDIO))), [40, -100])
    rig.diagnostics.clear()
    rig.expect("no HeadYaw")
    rig.expect("ok", "tracking")
    assert rig.log("cascade").count("QoS mismatch") == 1


def test_bad_microphones_are_named(standing):
    rig = standing
    assert_near(directions(rig.play(audio_buffers(AUDIO * [0, 1, 1, 1]))), [40, -100], 5)
    rig.expect("dead microphone (rear left)")
    messages = list(audio_buffers(AUDIO))
    for message in messages:
        for index in range(3, 400, 4):
            message.data[index] = 32767
    rig.play(messages)
    rig.expect("clipping (front right)")
    rig.play(audio_buffers(AUDIO / 2000))
    rig.expect("level too low")
    assert counter(rig, "features", "load") > 0


def test_a_gap_is_bridged_and_a_loop_resets(standing):
    rig = standing
    messages = list(audio_buffers(AUDIO))
    table = rig.play(messages[:15] + messages[21:])
    assert_near(directions(table), [40, -100])
    assert table.times[-1] == pytest.approx(4.19, abs=0.02)
    rig.expect("a gap of 0.51 s")
    again = directions(rig.play(messages))
    assert list(again) == [table.ids.max() + 1, table.ids.max() + 2]
    assert_near(again, [40, -100])


def test_a_restart_of_any_node_never_gives_an_id_to_someone_else(rig):
    rig.start_stages()
    audio = cardinal("nao_v5")
    hiss = audio[:8000].std() * np.random.default_rng(0).standard_normal((1000, CHUNK, 4))
    found, sent = directions(rig.play(audio_buffers(audio[: 24 * CHUNK]))), 24
    for stage, first in zip(STAGES, (25, 44, 63), strict=True):
        rig.kill(stage)
        rig.start(stage)
        # The robot's audio does not wait for the node: the room's hiss goes on meanwhile.
        answered = len(rig.tracks)
        while len(rig.tracks) < answered + 10:
            assert sent < len(hiss), "the tracks never resumed"
            rig.audio.publish(next(audio_buffers(hiss[sent], start=sent * CHUNK / RATE)))
            rig.pause(CHUNK / RATE)
            sent += 1
        rig.until(lambda sent=sent: seconds(rig.tracks[-1]) > sent * CHUNK / RATE - 0.03)
        turn = audio[first * CHUNK :][: 16 * CHUNK]
        after = directions(rig.play(audio_buffers(turn, start=sent * CHUNK / RATE)))
        assert not found.keys() & after.keys()
        found, sent = found | after, sent + 16
    assert_near(found, CARDINAL)


def test_too_much_audio_is_dropped_and_counted(rig):
    rig.start_cascade(max_backlog=1)
    messages = list(audio_buffers(np.tile(AUDIO, (3, 1))))
    publisher = rig.publisher(AudioBuffer, "audio", 200)
    rig.processes["cascade"].send_signal(signal.SIGSTOP)
    for message in messages:
        publisher.publish(message)
    rig.processes["cascade"].send_signal(signal.SIGCONT)
    rig.until(lambda: len(rig.tracks) + counter(rig, "features", "dropped chunks") == len(messages))
    assert counter(rig, "features", "dropped chunks") > 0
    frames = rig.tracks[-1].frames
    assert (frames.first + len(frames.yaw)) * frames.period == pytest.approx(12.59, abs=0.02)
    rig.expect("dropped audio")


def test_malformed_messages_end_no_node(standing):
    rig = standing
    features = rig.listen(Features, "speakers/features")
    maps = rig.listen_now(Localization, "speakers/localization")
    messages = list(audio_buffers(AUDIO))
    rig.play(messages[:15])
    rig.until(
        lambda: all(one and one[-1].header == rig.tracks[-1].header for one in (features, maps))
    )
    answered = len(rig.tracks)
    for stage, topic, good, changes in (
        ("features", "audio", messages[0], {"frequency": 0, "channel_map": [], "data": [1, 2, 3]}),
        (
            "localization",
            "speakers/features",
            features[-1],
            {"bins": [999] * len(features[-1].bins), "pairs": [], "counts": [9], "frequencies": []},
        ),
        (
            "tracking",
            "speakers/localization",
            maps[-1],
            {"azimuths": [0.0] * 72, "weights": [], "evidence": [np.nan] * len(maps[-1].evidence)},
        ),
    ):
        publisher = rig.publisher(type(good), topic)
        publisher.publish(type(good)())
        for field, value in changes.items():
            bad = copy.deepcopy(good)
            setattr(bad, field, value)
            publisher.publish(bad)
        rig.until(lambda s=stage, c=changes: counter(rig, s, "refused messages") == len(c) + 1)
    assert len(rig.tracks) == answered
    rig.play(messages[15:])
    assert_near(directions(table_of(rig.tracks)), [40, -100])


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("tracking", {"tracking.lifetim": 3}, "did you mean 'tracking.lifetime'"),
        ("tracking", {"tracking.lifetime": -3}, "use 0.1 to 3600 s"),
        ("features", {"aray": "nao_v5"}, "did you mean 'array'"),
        ("replay", {"input": "gone.wav"}, "does not exist"),
    ],
)
def test_a_bad_parameter_is_named(rig, name, parameters, cause):
    rig.start(name, **parameters)
    assert rig.finish(name) == 2
    assert cause in rig.log(name)
    assert "Traceback" not in rig.log(name)


def test_audio_flows_while_the_kernels_compile(rig, tmp_path):
    pytest.importorskip("numba")
    fresh = [f"NUMBA_CACHE_DIR={tmp_path}/kernels", "NUMBA_DEBUG_CACHE=1", "PYTHONUNBUFFERED=1"]
    maps = rig.listen(Localization, "speakers/localization")
    rig.start("localization", ["env", *fresh])
    rig.wait_for_nodes(["localization"])
    assert "compiling in the background" in rig.log("localization")
    array, publisher = load_array("nao_v5"), rig.publisher(Features, "speakers/features")
    features = FeatureExtractor(array, RATE).step(AUDIO[: 12 * CHUNK])
    # numba says when the node takes up what the other process has compiled.
    while "data loaded from" not in rig.log("localization"):
        assert len(maps) < 600, "the kernels never came"
        publisher.publish(features_message(features, array, stream := len(maps)))
        rig.until(lambda stream=stream: len(maps) > stream)
        rig.pause(0.5)
    assert len(maps) > 1
    for answer in maps:
        evidence = np.reshape(answer.evidence, (-1, 72)).sum(axis=0)
        assert_near([np.degrees(answer.azimuths[evidence.argmax()])], [40], 5)
