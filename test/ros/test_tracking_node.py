"""The tracking node's sound, its sectors, and what it draws."""

import re

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from signals import assert_near, dialogue, directions, plane_wave

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from ros_rig import audio_buffers, stamped, table_of
from visualization_msgs.msg import Marker, MarkerArray

from speaker_tracking import Pipeline, load_array
from speaker_tracking.core.localization.localizer import Localization
from speaker_tracking.core.settings.sectors import SectorConfig
from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.core.timeline import Frames
from speaker_tracking.reports.colours import person_colour, track_colour
from speaker_tracking.ros import conversions
from speaker_tracking.ros.markers import MarkerPainter
from speaker_tracking.ros.sound_input import SoundInput
from speaker_tracking.ros.stage import StageNode
from speaker_tracking_msgs import msg

NAO = load_array("nao_v5")
AUDIO = dialogue("nao_v5")


def xyz(point):
    return np.array([point.x, point.y, point.z])


def drawn(array, group):
    return [one for one in array.markers if one.ns == group and one.action == Marker.ADD]


def corners(marker):
    """The azimuths in degrees of a fan's rim, in the array's frame."""
    turn = marker.pose.orientation
    rim = [xyz(point) for point in marker.points if xyz(point).any()]
    x, y, _ = Rotation.from_quat([*xyz(turn), turn.w]).apply(rim).T
    return np.degrees(np.arctan2(y, x))


@pytest.fixture
def pairing(rig):
    """A node's SoundInput, eight chunks for it, and the sound that each came out with."""
    node, paired = StageNode("pairing", ()), []
    rig.executor.add_node(node)
    sounds = SoundInput(node, lambda _, localization: paired.append(localization.sound))
    publisher = rig.publisher(msg.StreamAudio, "/speakers/sound")
    pipeline = Pipeline(NAO, 16000)
    chunks = [pipeline.step(part).localization for part in np.split(AUDIO[:8000], 8)]

    def send(index, stream=1):
        frames, sound = chunks[index].frames, chunks[index].sound
        chunk = Chunk(sound.samples, 16000, 1, array=NAO)
        publisher.publish(conversions.stream_audio_message(chunk, stream, frames.times[0]))
        rig.pause(0.05)

    def add(index):
        one = chunks[index]
        message = msg.Localization(frames=msg.Frames(stream=1))
        sounds.add(message, Localization(one.frames, one.weights, one.evidence))

    yield send, add, paired, chunks
    rig.executor.remove_node(node)
    node.destroy_node()


def test_sound_and_localization_meet_in_either_order_and_a_lost_one_holds_nothing(rig, pairing):
    send, add, paired, chunks = pairing
    send(0)
    add(0)
    add(1)
    send(1, stream=2)
    assert len(paired) == 1
    send(1)
    add(2)
    add(3)
    send(3)
    rig.until(lambda: len(paired) == 4)
    assert paired[2] is None
    for index in 0, 1, 3:
        np.testing.assert_array_equal(paired[index].samples, chunks[index].sound.samples)
    send(5)
    rig.pause(0.2)
    add(4)
    assert paired[4:] == [None]


def test_without_sound_only_the_first_chunk_waits_until_sound_is_back(rig, pairing):
    send, add, paired, _ = pairing
    add(0)
    assert not paired
    rig.until(lambda: paired)
    add(1)
    assert paired == [None, None]
    send(1)
    rig.pause(0.2)
    add(2)
    send(2)
    rig.until(lambda: len(paired) == 3)
    assert paired[2] is not None


def test_a_speaker_stands_at_a_known_distance_in_their_persons_colour():
    painter = MarkerPainter()
    track = msg.Track(id=3, azimuth=np.pi / 2, azimuth_std=0.05, distance=np.nan, active=True)
    before = painter.paint(stamped(0), [track])
    assert {one.ns for one in before.markers} == {"speakers", "labels"}
    colour = before.markers[0].color
    assert (colour.r, colour.g, colour.b) == pytest.approx(track_colour(3))

    track.distance, track.distance_std, track.person_id = 2.5, 0.3, 2
    after = painter.paint(stamped(0), [track])
    (arrow,), (label,), (place,) = (drawn(after, ns) for ns in ("speakers", "labels", "places"))
    assert arrow.pose.position.y + arrow.scale.x == pytest.approx(2.5)
    assert xyz(place.pose.position) == pytest.approx([0, 2.5, 0])
    assert xyz(place.scale)[:2] == pytest.approx([1.2, 0.5])
    assert label.text == "3: person 2"
    assert (arrow.color.r, arrow.color.g, arrow.color.b) == pytest.approx(person_colour(2))
    track.distance = np.nan
    assert not drawn(painter.paint(stamped(0), [track]), "places")


def test_the_rooms_sectors_are_drawn_where_they_lie_for_a_turned_and_tilted_head():
    yaw, pitch, roll = pose = 0.7, 0.3, -0.2
    frames = Frames(0, 0.008, np.array([yaw]), np.array([pitch]), np.array([roll]))
    localization, painter = Localization(frames, *np.ones((2, 1, 72))), MarkerPainter()
    for frame, turn in ("room", Rotation.from_euler("ZYX", pose)), ("array", Rotation.identity()):
        sectors = SectorConfig(only="170..-150", frame=frame)
        (fan,) = drawn(painter.paint(stamped(0), [], localization, sectors), "sectors")
        x, y, _ = (
            turn.inv().apply(Rotation.from_euler("z", [[170], [-150]], True).apply([1, 0, 0])).T
        )
        assert_near(corners(fan)[[0, -1]], np.degrees(np.arctan2(y, x)), 0.01)


def test_sectors_change_while_the_node_runs(standing, request):
    rig = standing
    markers = rig.listen_now(MarkerArray, "speakers/markers")
    client = rig.node.create_client(SetParameters, "speaker_tracking/set_parameters")

    def change(name, value):
        parameters = [Parameter(name, value=value).to_parameter_msg()]
        return rig.ask(client, SetParameters.Request(parameters=parameters)).results[0]

    request.addfinalizer(lambda: change("sectors.ignore", ""))
    assert change("sectors.ignore", "20..60").successful
    for name, value, reason in (
        ("sectors.ignore", "left", "give degrees, as in 30..60"),
        ("sectors.frame", "map", "use room or array"),
        ("tracking.lifetime", 3.0, "read-only"),
    ):
        result = change(name, value)
        assert (result.successful, reason in result.reason) == (False, True)
    assert_near(directions(rig.play(audio_buffers(AUDIO))), [-100])
    assert_near(corners(*drawn(markers[-1], "sectors"))[[0, -1]], [20, 60], 0.01)
    assert change("sectors.ignore", "-120..-80").successful
    assert_near(directions(rig.play(audio_buffers(AUDIO, start=4.2)), 4.8), [40])
    assert_near(corners(*drawn(markers[-1], "sectors"))[[0, -1]], [-120, -80], 0.01)


def test_a_sound_that_is_no_speech_is_named_in_the_diagnostics(standing):
    rig = standing
    random, times = np.random.default_rng(0), np.arange(4 * 16000) / 16000
    sweeping = random.standard_normal(len(times)) * (times > 0.8) * (times % 0.4 < 0.25)
    audio = 0.03 * plane_wave(NAO, 120, sweeping) + 0.002 * random.standard_normal((len(times), 4))
    assert not directions(rig.play(audio_buffers(audio)))
    rig.expect("Left out for not being speech", "tracking")
    status = next(one for one in rig.statuses("tracking")[::-1] if "Left out" in one.message)
    seconds, azimuth = map(
        float, re.search(r"([\d.]+) s at azimuth (-?\d+)", status.message).groups()
    )
    assert 0.5 <= seconds <= 3.2
    assert_near([azimuth], [120], 10)


def test_a_localization_without_its_sound_is_tracked_and_that_is_said(rig):
    rig.start("tracking", **{"sectors.ignore": "-120..-80"})
    rig.wait_for_nodes(["tracking"])
    publisher, pipeline = (
        rig.publisher(msg.Localization, "speakers/localization", 50),
        Pipeline(NAO, 16000),
    )
    for part in np.split(AUDIO, 21):
        features = pipeline.extractor.step(part)
        localization = pipeline.localizer.step(features)
        source = conversions.features_message(features, NAO, 1)
        peaks = pipeline.localizer.peaks(localization)
        publisher.publish(conversions.localization_message(source, localization, peaks))
    rig.until(lambda: len(rig.tracks) == 21)
    assert_near(directions(table_of(rig.tracks)), [40])
    rig.expect("no sound on", "tracking")


def test_a_sound_that_is_offered_is_waited_for_though_it_comes_late(rig):
    rig.start("tracking")
    rig.wait_for_nodes(["tracking"])
    sounds = rig.publisher(msg.StreamAudio, "speakers/sound")
    pipeline = Pipeline(NAO, 16000)
    features = pipeline.extractor.step(AUDIO[:4096])
    localization = pipeline.localizer.step(features)
    source = conversions.features_message(features, NAO, 1)
    rig.publisher(msg.Localization, "speakers/localization").publish(
        conversions.localization_message(
            source, localization, pipeline.localizer.peaks(localization)
        )
    )
    rig.pause(1.2)
    assert not rig.tracks
    chunk = Chunk(features.sound.samples, 16000, 0, array=NAO)
    sounds.publish(conversions.stream_audio_message(chunk, 1, features.frames.times[0]))
    rig.until(lambda: rig.tracks)
    assert "no sound" not in rig.log("tracking")
