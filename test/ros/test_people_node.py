"""people_node, as a process of its own over real DDS."""

import sys
from pathlib import Path

import numpy as np
import pytest

pytest.importorskip("rclpy", reason="needs ROS 2: run scripts/test")

from hri_listener import HriListener
from hri_msgs.msg import IdsList, IdsMatch
from ros_rig import Rig
from speaker_model import write_model
from std_srvs.srv import Trigger
from talk import Person, heard
from visualization_msgs.msg import MarkerArray
from voices_feed import feed

from speaker_tracking.ros.conversions import read_tracks
from speaker_tracking_msgs.msg import Tracks

SPEAKER = (Person(40, 0.3, 7.0),)
# The node, with a model that does not answer until the file named first is there.
STALLED = """
import pathlib, sys, time
from speaker_tracking import entry_points
from speaker_tracking.models.speaker import SpeakerModel
class Stalled:
    def __init__(self, path):
        self.model = SpeakerModel(path)
    def __call__(self, samples):
        while not pathlib.Path(sys.argv[1]).exists():
            time.sleep(0.02)
        return self.model(samples)
import speaker_tracking.ros.nodes.people as node
node.SpeakerModel = Stalled
sys.exit(entry_points.people_node())
"""


def persons(messages):
    return {track.person_id for message in messages for track in message.tracks}


def test_a_person_is_published_as_rep_155_has_it_until_forgotten(ros_context, tmp_path, request):
    home = tmp_path / "home"
    home.mkdir()
    rig = Rig("/", tmp_path)
    request.addfinalizer(rig.close)
    prefix = ["env", f"--chdir={home}", f"HOME={home}", f"ROS_HOME={home}"]
    rig.start("people", prefix, people_model=write_model(tmp_path / "model.onnx"))
    listener, named = HriListener(rig.node), rig.listen(Tracks, "speakers/people")
    matches = rig.listen(IdsMatch, "humans/candidate_matches")
    markers = rig.listen(MarkerArray, "speakers/markers")
    forget = rig.node.create_client(Trigger, "speakers/forget_people")
    rig.until(forget.service_is_ready)
    audio = heard(SPEAKER, 7.2)[0]
    feed(rig, audio, SPEAKER, 0, 3.072, pace=1)
    rig.until(lambda: len(named) == len(rig.tracks) and listener.lists.get("persons/tracked"))

    assert persons(named) == {0, 1}
    for sent, answer in zip(rig.tracks, named, strict=True):
        rows = read_tracks(answer).rows
        rows["person_id"] = 0
        assert (answer.header, rows.tolist()) == (sent.header, read_tracks(sent).rows.tolist())
    [person] = listener.lists["persons/tracked"]
    expected = {"voice_id": "speaker1", "anonymous": False, "location_confidence": 0.5}
    assert (listener.values[person], listener.lists["persons/known"]) == (expected, [person])
    place = listener.frames[f"person_{person}"].transform.translation
    assert np.degrees(np.arctan2(place.y, place.x)) == pytest.approx(43)
    assert "voice_speaker1" in listener.frames
    match = matches[0]
    assert (match.id1, match.id1_type, match.id2, match.id2_type) == ("speaker1", 4, person, 1)
    arrows = [one.color for sent in markers for one in sent.markers if one.ns == "speakers"]
    assert [colour.r == colour.g == colour.b for colour in (arrows[0], arrows[-1])] == [True, False]

    reply = forget.call_async(Trigger.Request())
    rig.until(reply.done)
    assert reply.result().message == "people forgotten: 1"
    named.clear()
    feed(rig, audio, SPEAKER, 3.072, 5.12, pace=1)
    rig.until(lambda: listener.lists["persons/tracked"] not in ([], [person]))
    assert persons(named) == {0, 2}
    assert [one.confidence for one in matches if one.id2 == person][-1] == 0
    assert not rig.node.count_publishers(f"/humans/persons/{person}/voice_id")

    [person] = listener.lists["persons/tracked"]
    expected |= {"voice_id": "", "location_confidence": 0}
    rig.until(lambda: listener.values[person] == expected and not listener.lists["persons/tracked"])
    assert listener.lists["persons/known"] == [person]
    assert [path for path in home.rglob("*") if path.is_file() and path.suffix != ".log"] == []

    # A person manager takes over the persons, and gets the matches.
    rig.node.create_publisher(IdsList, "humans/persons/known", 1)
    rig.until(lambda: not rig.node.count_publishers(f"/humans/persons/{person}/voice_id"))
    matches.clear()
    feed(rig, audio, SPEAKER, 5.12, 5.5)
    rig.until(lambda: matches)
    assert listener.lists["persons/tracked"] == []


def test_a_slow_model_delays_names_and_no_tracks(rig, tmp_path):
    gate, model = tmp_path / "gate", write_model(tmp_path / "model.onnx")
    options = "-r", f"__ns:={rig.namespace}", "-p", f"people_model:={model}"
    rig.run("people", [sys.executable, "-c", STALLED, gate, "--ros-args", *options])
    named, audio = rig.listen(Tracks, "speakers/people"), heard(SPEAKER, 7.2)[0]
    rig.wait_for_nodes(["people"])
    try:
        feed(rig, audio, SPEAKER, 0, 2.56)
        rig.until(lambda: len(named) == len(rig.tracks))
        assert persons(named) == {0}
    finally:
        gate.touch()
    feed(rig, audio, SPEAKER, 2.56, 3.84)
    rig.until(lambda: 1 in persons(named))


def test_a_cut_model_ends_the_node_at_its_start(rig, tmp_path):
    model = Path(write_model(tmp_path / "model.onnx"))
    model.write_bytes(model.read_bytes()[:1000])
    rig.start("people", people_model=model)
    assert rig.finish("people") == 2
    assert "model.onnx, is not a whole ONNX model" in rig.log("people")
