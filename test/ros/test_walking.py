"""The nodes beside a simulated NAO that walks past someone."""

import math

import numpy as np
import pytest
from signals import write_audio

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

from nav_msgs.msg import Odometry
from ros_rig import cut, stamped
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from speaker_tracking import load_array
from speaker_tracking.ros.conversions import read_tracks
from speaker_tracking.ros.markers import facing
from speaker_tracking.simulation.scene import Scene, Talker

SPEED, DURATION = 0.2, 9.6
# From where the robot starts: ahead, and to its left.
PERSON = 0.9 + 1.0j
START, HEADING = 3 + 1j, 2.0


@pytest.fixture(scope="module")
def audio():
    """To the array, the walk is a talker who moves the other way."""
    talker = Talker(0, [(0.6, DURATION)])
    scene = Scene(
        load_array("nao_v5"), [talker], DURATION, yaw=lambda t: -np.angle(PERSON - SPEED * t)
    )
    return scene.render()


def test_late_odometry_that_is_reset_on_the_way(rig, audio):
    frames, markers = rig.listen(TFMessage, "/tf"), rig.listen(MarkerArray, "speakers/markers")
    rig.start_cascade(odometry_topic="odom")
    odometry = rig.publisher(Odometry, "odom")

    def report(time):
        """The driver gives the torso's pose in a frame that starts wherever it was switched on."""
        start, heading = (START, HEADING) if time < 3 else (-3 * SPEED, 0.0)
        place = start + SPEED * time * np.exp(1j * heading)
        body = Odometry(header=stamped(time), child_frame_id="base_link")
        body.header.frame_id, body.pose.pose = "odom", facing(heading, 0.0)
        point = body.pose.pose.position
        point.x, point.y, point.z = place.real, place.imag, 0.32
        odometry.publish(body)

    rig.drive(DURATION, lambda start: cut(audio, start), report)
    rig.pause(0.3)
    last = read_tracks(rig.tracks[-1]).frames
    walked = START + SPEED * last.times[-1] * np.exp(1j * HEADING)
    # The step during which it was reset, a quarter of a second, is lost.
    assert last.position[-1] == pytest.approx([walked.real, walked.imag, 0.32], abs=0.06)
    assert last.yaw == pytest.approx(HEADING)
    assert {track.id for message in rig.tracks for track in message.tracks} == {1}

    early, (track,) = rig.tracks[12].tracks[0], rig.tracks[-1].tracks
    assert np.isnan(early.distance)
    true = abs(PERSON - SPEED * DURATION)
    assert abs(track.distance - true) < min(2 * track.distance_std, 0.2 * true)
    (place,) = (one for one in markers[-1].markers if one.ns == "places")
    offsets = (one.transforms[0].transform.translation for one in (frames[0], frames[-1]))
    found = [math.hypot(one.x, one.y, one.z) for one in (*offsets, place.pose.position)]
    assert found == pytest.approx([1.5, track.distance, track.distance])


def test_a_replay_with_places_equals_the_command_line(rig, cli, tmp_path, audio):
    clip, motion = write_audio(tmp_path / "a.wav", audio), tmp_path / "motion.csv"
    rows = (f"{time:.2f},0,{SPEED * time:.4f},0\n" for time in np.arange(0, 10, 0.02))
    motion.write_text("time_s,yaw_deg,x_m,y_m\n" + "".join(rows))
    rig.start_cascade()
    rig.start("replay", input=clip, output=tmp_path / "nodes.csv", array="nao_v5", yaw=motion)
    assert rig.finish("replay") == 0, rig.log("replay")
    cli("track", clip, "-o", tmp_path / "cli.csv", "--array=nao_v5", "--yaw", motion)
    assert (tmp_path / "nodes.csv").read_text() == (tmp_path / "cli.csv").read_text()
    assert rig.tracks[-1].frames.position[-3] == pytest.approx(SPEED * DURATION, abs=0.01)
    assert rig.tracks[-1].tracks[0].distance > 0
    assert "no sound" not in rig.log("cascade")
