"""voices_node, as a process of its own over real DDS."""

import json
import os
import re
import signal
import sys
from importlib import import_module
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: run scripts/test")

import rclpy
from hri_listener import HriListener
from hri_msgs.msg import IdsList
from ros_rig import Rig, audio_buffers, seconds
from scipy.signal import correlate
from signals import RATE, ROOT
from std_msgs.msg import Bool
from talk import Person, fidelity, heard, separated, tracks_of
from tf2_msgs.msg import TFMessage
from voices_feed import feed

from speaker_tracking_msgs.msg import Audio, StreamAudio

STAND_INS = Path(os.environ.get("SPEAKER_TRACKING_WORK", "")) / "stand-ins"
PEOPLE = Person(40, 0.6, 2.2), Person(-100, 2.6, 4.6)
# Of the definitions in hri_msgs 2.0.0, and in ros-drivers' and mgonzs13's audio_common.
HASHES = {
    "hri/**/IdsList": "7e0812d1ac945c98fd3e393568d581ad0ab567f37b24eff633eab778c1bfe62d",
    "hri/**/IdsMatch": "1c649d4a87ca2d4fe5f606395e83a863640e411c9192dfda6d399a68019966f0",
    "gstreamer/**/AudioData": "a9742fba1567e649bbdba6ae034a72c7ef129b97c7a4da50fd2f3e1bfd8ffa86",
    "portaudio/**/AudioStamped": "f6ad36427cfe3e7132f91509dca5a3be31b9b681f182db6e606e95e781b21611",
}


def pcm(messages):
    return np.frombuffer(b"".join(bytes(message.data) for message in messages), "<i2") / 2**15


def recipe(name):
    """The commands under a recognizer's heading in the manual."""
    return (
        (ROOT / "docs/voices.md").read_text().partition(f"### {name}\n\n")[2].partition("\n\n")[0]
    )


def stream_type():
    kind = import_module("audio_common_msgs.msg").AudioData
    if "data" not in kind.get_fields_and_field_types():
        pytest.skip("the other audio_common_msgs is installed")
    return kind


@pytest.fixture
def root(ros_context, tmp_path):
    """A rig without a namespace, where the REP's and the recognizers' names are."""
    rig = Rig("/", tmp_path)
    yield rig
    rig.close()


@pytest.mark.parametrize("name", HASHES)
def test_the_types_have_their_real_hashes(name):
    if not list(STAND_INS.glob("naoqi/**/AudioBuffer.json")):
        pytest.skip("this ROS 2 does not hash types")
    found = json.loads(next(STAND_INS.glob(f"{name}.json")).read_text())
    assert found["type_hashes"][0]["hash_string"] == f"RIHS01_{HASHES[name]}"


def test_voices_come_and_go_as_rep_155_has_it(rig):
    kind = stream_type()
    rig.start("voices")
    rig.start("cascade", array="locata", remember_ids=False, **{"tracking.lifetime": 1.5})
    tracked, frames = rig.listen(IdsList, "humans/voices/tracked"), rig.listen(TFMessage, "/tf")
    current, voices, speaking = rig.listen(kind, "speakers/current_voice"), {}, {}
    rig.wait_for_nodes(["features", "tracking", "voices"])

    def answers():
        """Lists with the audio's stamps; those for want of tracks have today's."""
        return [list(message.ids) for message in tracked if seconds(message) < 100]

    def subscribe_to_new_voices(_):
        rig.until(lambda: len(answers()) >= len(rig.tracks))
        for name in {name for message in tracked for name in message.ids} - voices.keys():
            voices[name] = rig.listen(kind, f"humans/voices/{name}/audio")
            speaking[name] = rig.listen(Bool, f"humans/voices/{name}/is_speaking")
            rig.pause(0.5)

    audio, wanted = heard(PEOPLE, 5.4)
    rig.play(audio_buffers(audio, (0, 3, 5, 2)), subscribe_to_new_voices)
    rig.until(lambda: len(answers()) == len(rig.tracks) and len(pcm(current)) > 4.6 * RATE)

    lists = answers()
    changes = [ids for ids, before in zip(lists, [None, *lists], strict=False) if ids != before]
    assert changes == [[], ["speaker1"], ["speaker1", "speaker2"], ["speaker2"]]
    for name, own, person in zip(("speaker1", "speaker2"), wanted, PEOPLE, strict=True):
        voice = pcm(voices[name])
        start = correlate(np.append(own, 0 * own), voice, "valid").argmax()
        assert fidelity(np.append(0 * own[:start], voice), own, person.start, person.end) > 10
        assert fidelity(pcm(current), own, person.start, person.end) > 10
        assert any(message.data for message in speaking[name])
        assert not speaking[name][-1].data
        child = f"{rig.namespace[1:]}/voice_{name}"
        found = [one for sent in frames for one in sent.transforms if one.child_frame_id == child]
        place = found[-1].transform.translation
        assert np.degrees(np.arctan2(place.y, place.x)) == pytest.approx(person.azimuth, abs=5)
    assert {len(message.data) for message in current} == {1024}
    topic = f"{rig.namespace}/humans/voices/speaker"
    rig.until(lambda: not rig.node.count_publishers(f"{topic}1/audio"))
    assert rig.node.count_publishers(f"{topic}2/audio") == 1


def test_asr_vosk_gets_the_voice_and_ros4hri_keeps_our_list_until_the_tracks_are_gone(root):
    kind, listener = stream_type(), HriListener(root.node)
    root.start("voices")
    remaps = " ".join(re.findall(r"-r \S+", recipe("asr_vosk"))).split()
    vosk = rclpy.create_node("asr_vosk", cli_args=["--ros-args", *remaps])
    blocks, detected = [], []
    vosk.create_subscription(kind, "audio/channel0", blocks.append, 10)
    vosk.create_subscription(Bool, "audio/voice_detected", detected.append, 1)
    own_list = vosk.create_publisher(IdsList, "/humans/voices/tracked", 1)
    vosk.create_timer(1, lambda: own_list.publish(IdsList(ids=["anonymous_speaker"])))
    root.executor.add_node(vosk)
    try:
        audio, wanted = heard(PEOPLE, 5.4)
        feed(root, audio, PEOPLE, 0, 2.56)
        root.until(lambda: len(pcm(blocks)) > 2.2 * RATE)
    finally:
        root.executor.remove_node(vosk)
        vosk.destroy_node()
    assert fidelity(pcm(blocks), wanted[0], 0.6, 2.2) > 10
    assert [speaks for speaks, _ in groupby(one.data for one in detected)][:2] == [False, True]
    assert list(listener.values) == ["speaker1"]
    assert listener.frames["voice_speaker1"].header.frame_id == "Head"

    root.until(lambda: listener.lists["voices/tracked"] == [])
    assert listener.values["speaker1"] == {"is_speaking": False}
    assert "publishes /humans/voices/tracked too" not in root.log("voices")
    root.node.create_publisher(IdsList, "/humans/voices/tracked", 1)
    root.until(lambda: "probe publishes /humans/voices/tracked too" in root.log("voices"))

    feed(root, audio, PEOPLE, 2.56, 3.1)
    root.until(lambda: listener.lists["voices/tracked"] == ["speaker1", "speaker2"])
    root.processes["voices"].send_signal(signal.SIGINT)
    root.until(lambda: listener.lists["voices/tracked"] == [])
    assert root.finish("voices") == 0


def test_whisper_ros_gets_the_voice_in_the_other_audio_common(rig, tmp_path):
    prefix = ["bash", "-c", 'source "$0" && exec "$@"', STAND_INS / "portaudio/local_setup.bash"]
    topic = re.search(r"voice_topic:=(\S+)", recipe("whisper_ros"))[1]
    remaps = ["-r", f"__ns:={rig.namespace}", "-r", f"speakers/current_voice:={topic}"]
    rig.run("voices", [*prefix, "voices_node", "--ros-args", *remaps])
    script, path = ROOT / "test/support/voice_listener.py", tmp_path / "heard.npy"
    rig.run("recognizer", [*prefix, sys.executable, script, "30000", path])
    rig.until(lambda: rig.node.count_subscribers("/audio/in"))
    audio, wanted = heard(PEOPLE, 5.4)
    feed(rig, audio, PEOPLE, 0, 2.3)
    assert rig.finish("recognizer") == 0, rig.log("recognizer")
    voice = np.load(path)[:30000]
    arrived = np.isfinite(voice)
    assert arrived.mean() > 0.5
    assert fidelity(voice[arrived], wanted[0][:30000][arrived]) > 10


def test_without_other_packages_it_says_so_and_survives_bad_input_and_restarts(rig):
    if "stand-ins" not in import_module("hri_msgs").__file__:
        pytest.skip("the real hri_msgs is installed")
    paths = os.environ["PYTHONPATH"].split(":")
    rig.start("voices", ["env", "PYTHONPATH=" + ":".join(p for p in paths if "stand-ins" not in p)])
    for topic in "audio", "tracks":
        rig.expect(f"nothing publishes on {rig.namespace}/speakers/{topic}", "voices")
    assert "hri_msgs is not installed" in rig.log("voices")
    if "audio_common_msgs is not installed" not in rig.log("voices"):
        pytest.skip("the real audio_common_msgs is installed")
    voice = rig.listen(Audio, "humans/voices/speaker1/audio")
    speaking = rig.listen(Bool, "humans/voices/speaker1/is_speaking")
    audio = heard(PEOPLE, 5.4)[0]
    feed(rig, audio, [], 2.56, 3, stream=7)
    rig.feeds[0].publish(StreamAudio(audio=Audio(sample_rate=RATE, channels=2, samples=[0.0] * 8)))
    rig.expect("must bring its array", "voices")
    feed(rig, audio, [], 2.56, 3)
    feed(rig, audio, PEOPLE, 0, 2)
    rig.until(lambda: sum(len(message.samples) for message in voice) > 1.8 * RATE)
    assert (voice[0].header.stamp.sec, voice[0].header.frame_id) == (100, "Head")
    found = np.concatenate([message.samples for message in voice])
    expected = separated(audio, tracks_of(PEOPLE, 0, 5.4))[1]
    assert fidelity(found, expected, 0, 1.8) > 60
    rig.until(lambda: speaking[0].data and not speaking[-1].data)
