"""The nodes as processes, on good input."""

import json
import os
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from signals import (
    CARDINAL,
    ROOT,
    as_driver,
    assert_near,
    assert_same_tracks,
    cardinal,
    dialogue,
    directions,
    track,
    write_audio,
)

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

from geometry_msgs.msg import PoseStamped
from ros_rig import audio_buffers, seconds, table_of
from visualization_msgs.msg import Marker, MarkerArray

from speaker_tracking import load_array
from speaker_tracking.core.arrays.presets import CHANNEL_MAPS
from speaker_tracking.formats.bags.types import typestore

STAND_INS = Path(os.environ.get("SPEAKER_TRACKING_WORK", "")) / "stand-ins"
REAL_HASHES = {
    "AudioBuffer": "RIHS01_74b1fa80d19a087b210cef045e054a0bfc34bc8d5621d3500bf6f343696b51cf",
    "TFMessage": typestore().hash_rihs01("tf2_msgs/msg/TFMessage"),
}


def heading(pose):
    return np.degrees(2 * np.arctan2(pose.orientation.z, pose.orientation.w))


@pytest.mark.parametrize("name", REAL_HASHES)
def test_a_stand_in_has_the_real_type_hash(name):
    found = list(STAND_INS.glob(f"*/*/share/*/msg/{name}.json"))
    if not found:
        pytest.skip("this ROS 2 does not hash types")
    assert json.loads(found[0].read_text())["type_hashes"][0]["hash_string"] == REAL_HASHES[name]


@pytest.mark.parametrize("size", [1000, 8192])
def test_a_jittery_driver_gives_the_cores_tracks_at_audio_time(standing, size):
    rig, audio = standing, dialogue("nao_v5")
    table = rig.play(audio_buffers(audio, size=size, jitter=0.1))
    table = replace(table, ids=table.ids - table.ids.min() + 1)
    assert_same_tracks(table, track(load_array("nao_v5"), as_driver(audio), rate=48000))
    assert seconds(rig.tracks[-1]) == pytest.approx(table.times[-1], abs=1e-5)
    assert rig.tracks[-1].header.frame_id == "Head"


def test_front_left_back_right_in_message_marker_and_pose(standing):
    rig = standing
    markers = rig.listen(MarkerArray, "speakers/markers")
    poses = rig.listen_now(PoseStamped, "speakers/current")
    rig.play(audio_buffers(cardinal("nao_v4"), CHANNEL_MAPS["nao_v4"]))
    assert "not that of" not in rig.log("features")
    rig.until(lambda: markers[-1].markers[0].header == rig.tracks[-1].header)
    assert_near([np.degrees(one.azimuth) for one in rig.tracks[-1].tracks], CARDINAL)
    last = markers[-1].markers
    assert_near([heading(marker.pose) for marker in last if marker.ns == "speakers"], CARDINAL)
    labels = [marker.text for marker in last if marker.ns == "labels"]
    assert labels == [str(one.id) for one in rig.tracks[-1].tracks]
    nearest = [
        min(poses, key=lambda pose, i=i: abs(seconds(pose) - 1.6 - 1.5 * i)) for i in range(4)
    ]
    assert_near([heading(pose.pose) for pose in nearest], CARDINAL)


def test_markers_dim_in_silence_and_go_with_the_track(rig):
    arrays = rig.listen(MarkerArray, "speakers/markers")
    rig.start_cascade(**{"tracking.lifetime": 1})
    rig.play(audio_buffers(dialogue("nao_v5")))
    markers = [marker for array in arrays for marker in array.markers]
    first = [marker for marker in markers if (marker.ns, marker.id) == ("speakers", 1)]
    assert [marker.action for marker in first] == [Marker.ADD] * (len(first) - 1) + [Marker.DELETE]
    assert first[2].color.a > 2 * first[-2].color.a
    assert len({(marker.color.r, marker.color.g) for marker in first}) == 1
    rings = [marker.points for marker in markers if marker.ns == "weights"]
    tips = [max((complex(point.x, point.y) for point in ring), key=abs) for ring in rings[10:24]]
    assert_near([np.angle(max(tips, key=abs), deg=True)], [40], 5)


def test_every_type_of_both_audio_commons(new_rig, tmp_path):
    script, audio = ROOT / "test/support/audio_common_publisher.py", tmp_path / "audio.npy"
    np.save(audio, as_driver(dialogue()[:25600]))
    first, second = new_rig(), new_rig()
    prefixes = {
        rig: ["bash", "-c", 'source "$0" && exec "$@"', STAND_INS / variant / "local_setup.bash"]
        for rig, variant in ((first, "gstreamer"), (second, "portaudio"))
    }
    for rig, prefix in prefixes.items():
        rig.start("cascade", prefix, array="locata")
    for kinds in {first: "AudioData", second: "AudioStamped"}, {first: "AudioDataStamped"}:
        for rig, kind in kinds.items():
            rig.wait_for_nodes()
            rig.tracks.clear()
            rig.run("capture", [*prefixes[rig], sys.executable, script, kind, rig.namespace, audio])
        for rig in kinds:
            rig.until(lambda rig=rig: len(rig.tracks) >= 28)
            assert rig.finish("capture") == 0, rig.log("capture")
            assert_near(directions(table_of(rig.tracks)), [40])


def test_replay_sends_nothing_during_its_start_delay(standing, tmp_path):
    clip = write_audio(tmp_path / "a.wav", dialogue("nao_v5")[:8000])
    replay = standing.start("replay", input=clip, array="nao_v5", start_delay=60)
    standing.until(lambda: standing.node.count_publishers("/standing/speakers/ground_truth"))
    standing.pause(2)
    running = replay.poll() is None
    replay.terminate()
    assert (standing.tracks, running, standing.finish("replay")) == ([], True, 0)


def test_replay_writes_the_command_lines_table_and_shows_the_truth(rig, cli, locata, tmp_path):
    markers, bag = rig.listen(MarkerArray, "speakers/markers"), tmp_path / "bag"
    rig.start("cascade")
    cli("locata-to-bag", locata[0], "-o", bag)
    cli("track", bag, "-o", tmp_path / "cli.csv", "--use-pose")
    # The probe must have found the markers before so short a replay.
    rig.wait_for_nodes()
    rig.start("replay", input=bag, output=tmp_path / "nodes.csv", use_pose=True)
    assert rig.finish("replay") == 0, rig.log("replay")
    assert (tmp_path / "nodes.csv").read_text() == (tmp_path / "cli.csv").read_text()
    assert len((tmp_path / "cli.csv").read_text()) > 10000
    rig.until(lambda: any(one.ns == "ground_truth" for array in markers for one in array.markers))


def test_two_robots_do_not_mix_and_a_given_array_wins(standing, rig):
    rig.start_cascade(array="pepper")
    # A Pepper may report the map of a V4 too.
    others = audio_buffers(cardinal("pepper"), CHANNEL_MAPS["nao_v4"])
    table = standing.play(audio_buffers(dialogue("nao_v5")), lambda _: rig.play([next(others)]))
    rig.play(others)
    assert_near(directions(table), [40, -100])
    assert_near(directions(table_of(rig.tracks)), CARDINAL)
    assert "not that of pepper" in rig.log("cascade")
