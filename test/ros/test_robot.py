"""The nodes as processes, beside a simulated NAO that moves and talks."""

import os
import re
import signal
import sys
from itertools import count
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from signals import RATE, ROOT, assert_near, directions, read_table, turning_scene, write_audio

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

from geometry_msgs.msg import PoseStamped
from naoqi_bridge_msgs.msg import AudioBuffer, JointAnglesWithSpeed
from nav_msgs.msg import Odometry
from rclpy.duration import Duration
from ros_rig import CHUNK, TIMEOUT, audio_buffers, cut, running_rig, stamped, table_of
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool, Empty, String
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from speaker_tracking import load_array
from speaker_tracking.evaluation.metrics import score
from speaker_tracking.ros.conversions import header
from speaker_tracking.ros.markers import facing
from speaker_tracking.simulation.scene import Scene, Talker

NAO = load_array("nao_v5")
JOINTS = ["HeadYaw", "HeadPitch"]


def angles(vector):
    x, y, z = vector
    return np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])


def pointing(turn):
    return angles(Rotation.from_quat([turn.x, turn.y, turn.z, turn.w]).apply([1, 0, 0]))


def test_slow_late_motion_of_head_and_body_keeps_the_tracks_steady(rig):
    scene, audio = turning_scene()
    rig.start_cascade(joint_states_topic="joint_states", odometry_topic="odom")
    joints, odometry = rig.publisher(JointState, "joint_states"), rig.publisher(Odometry, "odom")

    def report(time):
        """The head and the body each do half of the turn; the body starts facing backward."""
        now, half = stamped(time), scene.yaw(time) / 2
        joints.publish(JointState(header=now, name=JOINTS[::-1], position=[0.0, half]))
        body = Odometry(header=now)
        body.pose.pose = facing(half + np.pi, 0.0)
        odometry.publish(body)

    rig.drive(scene.duration, lambda start: cut(audio, start), report)
    result = score(scene.truth(), table_of(rig.tracks))
    assert (result.switches, result.missed < 8, result.mean_error < 2) == (0, True, True)
    assert_near([np.degrees(one.fixed_azimuth) for one in rig.tracks[-1].tracks], [-120, 120])
    rig.play(audio_buffers(audio[:32000], start=8))
    rig.expect("HeadYaw on")


@pytest.fixture(scope="module")
def head_rig(ros_context, tmp_path_factory):
    with running_rig("/head", tmp_path_factory) as rig:
        prefix = [sys.executable, ROOT / "test/support/stallable.py"]
        rig.start_cascade(prefix, joint_states_topic="joint_states")
        yield rig, rig.publisher(JointState, "joint_states"), rig.publisher(AudioBuffer, "audio")


def test_after_a_stall_the_queued_motion_is_read_before_the_queued_audio(head_rig):
    rig, joints, audio = head_rig
    rig.tracks.clear()
    rig.processes["cascade"].send_signal(signal.SIGUSR1)
    rig.until(lambda: "stalled" in rig.log("cascade"))
    for time in np.arange(0, 2.1, 0.05):
        joints.publish(JointState(header=stamped(time), name=JOINTS, position=[time / 2, 0.0]))
    # At 16 kHz, for all of it must fit into the memory that DDS shares.
    for time in (0.5, 1.0, 1.5, 2.0):
        layout = {"frequency": RATE, "channel_map": [3, 5, 0, 2], "data": [0] * 2 * RATE}
        audio.publish(AudioBuffer(header=stamped(time), **layout))
    assert audio.wait_for_all_acked(Duration(seconds=TIMEOUT))
    rig.processes["cascade"].send_signal(signal.SIGUSR1)
    rig.until(lambda: len(rig.tracks) == 4)
    assert rig.tracks[-1].frames.yaw[-1] == pytest.approx(1.0, abs=0.02)


@pytest.mark.parametrize("has_stamps", [True, False])
def test_a_turn_between_two_chunks_keeps_its_time(head_rig, has_stamps):
    """Readings queue until the next chunk, which would misdate one that has no stamp."""
    rig, joints, audio = head_rig
    rig.tracks.clear()
    layout = {"frequency": RATE, "channel_map": [3, 5, 0, 2], "data": [0] * 4 * RATE}
    for chunk, yaw in enumerate([0.0, 1.0], 1):
        for _ in range(3):
            now = header(rig.node.get_clock().now().nanoseconds * has_stamps, "")
            joints.publish(JointState(header=now, name=JOINTS, position=[yaw, 0.0]))
            rig.pause(0.02)
        rig.pause(0.9)
        sent = rig.node.get_clock().now().nanoseconds
        audio.publish(AudioBuffer(header=header(sent, ""), **layout))
        rig.until(lambda chunk=chunk: len(rig.tracks) == chunk)
    assert list(rig.tracks[-1].frames.yaw[-20:]) == pytest.approx([1.0] * 20)


def test_a_raised_speaker_in_every_output(rig, tmp_path):
    """The body leans back by 10 degrees and the head by 15 more, so 45 degrees up is 20 to it."""
    outputs = {TFMessage: "/tf", PoseStamped: "speakers/current", MarkerArray: "speakers/markers"}
    frames, poses, markers = (rig.listen(*output) for output in outputs.items())
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/ros.md").read_text(), re.DOTALL)[1]
    (tmp_path / "example.py").write_text(example)
    place = ["--ros-args", "-r", f"__ns:={rig.namespace}"]
    rig.run("example", [sys.executable, "-u", tmp_path / "example.py", *place])
    rig.start_cascade(joint_states_topic="joint_states", odometry_topic="odom")
    joints, odometry = rig.publisher(JointState, "joint_states"), rig.publisher(Odometry, "odom")
    rig.until(lambda: rig.node.count_subscribers(f"{rig.namespace}/speakers/tracks") == 2)

    def report(time):
        joints.publish(JointState(header=stamped(time), name=JOINTS, position=[0.0, -0.262]))
        body = Odometry(header=stamped(time))
        body.pose.pose = facing(1.0, 0.175)
        odometry.publish(body)

    audio = Scene(NAO, [Talker(0, [(0.6, 2.4)], elevation=20)], 2.4).render()
    rig.drive(2.4, lambda start: cut(audio, start), report)
    rig.pause(0.3)
    (track,) = rig.tracks[-1].tracks
    relative = np.degrees([track.azimuth, track.elevation])
    assert_near(relative, [0, 20], 7)
    assert_near(np.degrees([track.fixed_azimuth, track.fixed_elevation]), [57, 45], 7)
    assert track.speech_probability > 0.5

    (frame,) = frames[-1].transforms
    assert (frame.header, frame.child_frame_id) == (
        rig.tracks[-1].header,
        f"{rig.namespace[1:]}/speaker_{track.id}",
    )
    offset = frame.transform.translation
    assert_near(angles([offset.x, offset.y, offset.z]), relative, 0.01)
    (arrow,) = (one for one in markers[-1].markers if one.ns == "speakers")
    for turn in frame.transform.rotation, poses[-1].pose.orientation, arrow.pose.orientation:
        assert_near(pointing(turn), relative, 2)
    assert f"speaker {track.id}: {relative[0]:.0f} deg left" in rig.log("example")


def test_the_example_turns_a_simulated_head_to_a_standing_speaker(rig):
    """Without a dead zone each pose is answered, so the head can wait for its command."""
    commands = rig.listen(JointAnglesWithSpeed, "/joint_angles")
    rig.start("follow_speaker", dead_zone=0)
    rig.start_cascade(joint_states_topic="/joint_states")
    joints = rig.publisher(JointState, "/joint_states")
    rig.until(lambda: joints.get_subscription_count() == 2)
    speaker = Rotation.from_euler("ZY", [50, -22], degrees=True).apply([1, 0, 0])
    path, views, poses = [np.zeros(2)], {}, 0
    for start in np.arange(0, 3.2, CHUNK):
        goal = commands[-1].joint_angles if commands else path[-1]
        path.append(path[-1] + np.clip(goal - path[-1], -0.15, 0.15))
        head = Rotation.from_euler("ZY", np.mean(path[-2:], axis=0))
        view = tuple(2 * np.round(angles(head.inv().apply(speaker)) / 2))
        if view not in views:
            views[view] = Scene(
                NAO, [Talker(view[0], [(0.6, 3.2)], elevation=view[1])], 3.2
            ).render()
        joints.publish(JointState(header=stamped(start + CHUNK), name=JOINTS, position=path[-1]))
        rig.play(audio_buffers(cut(views[view], start), size=round(CHUNK * 48000), start=start))
        poses += any(track.active for track in rig.tracks[-1].tracks)
        rig.until(lambda poses=poses: len(commands) == poses)
    assert_near(np.degrees(path[-1]), [50, -22], 9)
    assert all(one.joint_names == JOINTS and not one.relative for one in commands)


def test_the_example_keeps_within_the_joints_limits_and_needs_fresh_ones(rig):
    commands = rig.listen(JointAnglesWithSpeed, "/joint_angles")
    rig.start("follow_speaker")
    joints = rig.publisher(JointState, "/joint_states")
    speaker = rig.publisher(PoseStamped, "speakers/current")
    for time, (names, direction, target) in enumerate(
        [
            (JOINTS, (-150, 0), (-119.5, 0)),
            (JOINTS, (0, 70), (0, -38.5)),
            (JOINTS, (87.5, 70), (87.5, -18.9)),
            (JOINTS, (87.5, -70), (87.5, 11.5)),
            (JOINTS[:1], (30, 40), (30,)),
        ]
    ):
        speaker.publish(PoseStamped(header=stamped(time), pose=facing(*np.radians(direction))))
        rig.pause(0.1)
        joints.publish(JointState(header=stamped(time), name=names, position=[0.0] * len(names)))
        rig.until(lambda time=time: len(commands) > time)
        assert commands[-1].joint_names == names
        assert_near(np.degrees(commands[-1].joint_angles), target, 0.1)
    # The first is within the dead zone, and the joints never cover the others.
    speaker.publish(PoseStamped(header=stamped(4), pose=facing(0.1, 0.0)))
    rig.pause(0.1)
    for time in (6, 8):
        speaker.publish(PoseStamped(header=stamped(time), pose=facing(1.0, 0.0)))
        rig.pause(0.1)
    rig.until(lambda: "no fresh HeadYaw" in rig.log("follow_speaker"))
    assert len(commands) == 5


@pytest.fixture(scope="module")
def robot_talks():
    return Scene(NAO, [Talker(170, [(1.0, 3.6)])], 6.4).render()


def at_chunks(rig, publisher, messages):
    """Return what `Rig.play` should do before each chunk: send the message of its number."""
    numbers, answered = count(), len(rig.tracks)

    def before(_):
        if (number := next(numbers)) in messages:
            rig.until(lambda: len(rig.tracks) == answered + number)
            publisher.publish(messages[number])
            rig.pause(0.05)

    return before


def test_its_voice_is_learnt_kept_and_forgotten(rig, robot_talks):
    rig.start_cascade()
    flags = {11: Bool(data=True), 44: Bool(data=False)}
    raise_flag = at_chunks(rig, rig.publisher(Bool, "robot_speaking"), flags)
    assert not directions(rig.play(audio_buffers(robot_talks), raise_flag))
    assert any(np.concatenate([message.frames.robot for message in rig.tracks]))
    home = Path(os.environ["ROS_HOME"])
    rig.until(lambda: list(home.rglob(f"{rig.namespace[1:]}/*.npz")))
    rig.kill("cascade")

    rig.start_cascade(speech_topic="speech")
    rig.until(lambda: rig.audio.get_subscription_count())
    assert not directions(rig.play(audio_buffers(robot_talks[: 4 * RATE])))
    forget = rig.publisher(Empty, "speakers/forget_robot_voice")
    forget.publish(Empty())
    rig.until(lambda: not list(home.rglob(f"{rig.namespace[1:]}/*.npz")))
    assert_near(directions(rig.play(audio_buffers(robot_talks[: 3 * RATE]))), [170])

    text = {9: String(data="I am about to say this sentence")}
    announce = at_chunks(rig, rig.publisher(String, "speech"), text)
    assert not directions(rig.play(audio_buffers(robot_talks[: 4 * RATE]), announce))


def test_a_replay_with_its_speech_equals_the_command_line(rig, cli, tmp_path, robot_talks):
    person = Scene(NAO, [Talker(-40, [(4.4, 6.2)])], 6.4, seed=1).render()
    clip = write_audio(tmp_path / "a.wav", robot_talks + person)
    signs, turns = tmp_path / "robot.csv", tmp_path / "yaw.csv"
    signs.write_text("time_s,speaking\n0,0\n0.9,1\n3.7,0\n")
    rows = (f"{time},{np.sin(time)},{3 * np.cos(time)}\n" for time in np.arange(0, 7, 0.3))
    turns.write_text("time_s,yaw_deg,pitch_deg\n" + "".join(rows))
    options = {"array": "nao_v5", "robot_speech": signs, "yaw": turns}
    rig.start("cascade")
    rig.start("replay", input=clip, output=tmp_path / "nodes.csv", **options)
    assert rig.finish("replay") == 0, rig.log("replay")
    flags = (f"--{key.replace('_', '-')}={value}" for key, value in options.items())
    cli("track", clip, "-o", tmp_path / "cli.csv", *flags)
    assert (tmp_path / "nodes.csv").read_text() == (tmp_path / "cli.csv").read_text()
    assert_near(directions(read_table(tmp_path / "nodes.csv")), [-40], 10)


def test_without_the_optional_packages_the_nodes_say_so_once_and_track(rig, tmp_path):
    # With `__requires__`, a library that imports pkg_resources would insist on all of them.
    absent = "import __main__\nassert not hasattr(__main__, '__requires__')\nraise ImportError"
    for name in ("onnxruntime", "tf2_msgs", "numba"):
        (tmp_path / f"{name}.py").write_text(absent)
    rig.start_cascade(["env", f"PYTHONPATH={tmp_path}:{os.environ.get('PYTHONPATH', '')}"])
    audio = Scene(NAO, [Talker(40, [(0.6, 1.6)])], 1.6).render()
    for _ in range(2):
        assert_near(directions(rig.play(audio_buffers(audio))), [40])
    assert np.isnan(rig.tracks[-1].tracks[0].speech_probability)
    assert rig.log("cascade").count("pip install --no-deps onnxruntime") == 2  # features, tracking
    rig.expect("no voice detector", "tracking")
    assert rig.log("cascade").count("tf2_msgs is not installed") == 1
