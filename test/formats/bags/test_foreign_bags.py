"""Bags as other recorders write them."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from rosbags import rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from test_bags import START, driver, header, write

from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.core.stream.motion import Heading
from speaker_tracking.core.stream.robot_speech import RobotSpeech
from speaker_tracking.formats.bags import messages
from speaker_tracking.formats.bags.reader import Bag
from speaker_tracking.formats.bags.types import typestore
from speaker_tracking.formats.recordings.locata import LocataFolder

AUDIO = np.zeros((16000, 4))
HASH = "RIHS01_" + "1" * 64


def events(path, kind, **options):
    bag = Bag(path)
    found = bag.events(bag.motion_topics(use_pose=False), **options)
    return [event for event in found if isinstance(event, kind)]


@pytest.mark.parametrize("storage", ["SQLITE3", "MCAP"])
def test_topics_that_are_not_needed_never_matter(cli, tmp_path, storage):
    store, path = typestore(), tmp_path / "bag"
    with rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage]) as writer:
        for topic, kind, definition in (
            ("/ask/_service_event", "std_srvs/srv/SetBool_Event", "bool data\n---\nbool success\n"),
            ("/odd", "other/msg/Odd", "missing/Type what ever\n"),
            ("/go/_action/feedback", "other/action/Go_FeedbackMessage", ""),
        ):
            other = writer.add_connection(topic, kind, msgdef=definition, rihs01=HASH)
            writer.write(other, START * 10**9, b"\0\1\0\0anything")
        audio = writer.add_connection("/audio", messages.AUDIO_BUFFER, typestore=store)
        for seconds, _, message in driver(store, AUDIO):
            data = store.serialize_cdr(message, audio.msgtype)
            writer.write(audio, round((START + seconds) * 1e9), data)
    assert len(events(path, Chunk)) == 12

    # This is how rosbag2 marks the definition that it did not find.
    (part,) = path.glob("bag.*")
    if storage == "MCAP":
        before, _, after = part.read_bytes().rpartition(b"ros2msg\0\0\0\0")
        part.write_bytes(before + b"unknown\0\0\0\0" + after)
    else:
        with closing(sqlite3.connect(part)) as database, database:
            change = "SET encoding = 'unknown' WHERE encoded_message_definition = ''"
            database.execute(f"UPDATE message_definitions {change}")
    stored = part.read_bytes()
    assert len(events(path, Chunk)) == len(events(part, Chunk)) == 12
    assert "15 messages" in cli("upgrade-bag", path, "-o", tmp_path / "new")[1]
    assert len(events(tmp_path / "new", Chunk)) == 12
    assert part.read_bytes() == stored


def test_the_older_audio_buffer(tmp_path):
    store = get_typestore(Stores.ROS1_NOETIC)
    fields = "Header header\nuint16 frequency\nuint8[] channelMap\nint16[] data"
    store.register(get_types_from_msg(fields, messages.OLD_AUDIO_BUFFER))
    labels, data = np.array([0, 2, 1, 4], np.uint8), np.full(64, 2**14, np.int16)
    message = store.types[messages.OLD_AUDIO_BUFFER](header(store, 1), 16000, labels, data)
    (chunk,) = events(write(tmp_path / "a.bag", store, [(1, "/audio_raw", message)]), Chunk)
    assert (chunk.channel_map, chunk.end) == ((0, 2, 1, 4), (START + 1) * 10**9)
    assert chunk.samples.tolist() == [[0.5] * 4] * 16


def test_pitch_and_the_robots_speech_come_on_the_audios_clock(tmp_path):
    store, late, none = typestore(), 100, np.zeros(0)
    names, angles = ["HeadPitch", "HeadYaw"], np.array([-0.3, 0.2])
    joints = store.types[messages.JOINT_STATE](header(store, 0.1), names, angles, none, none)
    entries = [
        *driver(store, AUDIO, arrival=late),
        (late + 0.1, "/joint_states", joints),
        (late + 0.2, "/speech", store.types[messages.TEXT]("hello you!")),
        (late + 0.5, "/robot_speaking", store.types[messages.FLAG](True)),
        (late + 0.6, "/other/robot_speaking", store.types[messages.FLAG](False)),
    ]
    path = write(tmp_path / "bag", store, entries)
    assert [one[2:5] for one in events(path, Heading)] == [(0.2, -0.3, 0.0)]
    assert not events(path, RobotSpeech)
    text, flag = events(path, RobotSpeech, robot_speech=True)
    assert [one.stamp / 1e9 - START for one in (text, flag)] == pytest.approx([0.2, 0.5], abs=1e-4)
    assert (text.announced, text.duration) == (True, pytest.approx(0.9))
    assert (flag.speaking, flag.announced) == (True, False)


def test_a_locata_bag_keeps_the_arrays_pose(cli, locata, tmp_path):
    assert cli("locata-to-bag", locata[0], "-o", tmp_path / "bag")[0] == 0
    bag = Bag(tmp_path / "bag")
    found = [one for one in bag.events(bag.motion_topics(True)) if isinstance(one, Heading)]
    given = LocataFolder(locata[0], []).headings()
    np.testing.assert_allclose([one[2:] for one in found], [one[2:] for one in given], atol=1e-9)
    assert found[-1][-3:] == (1.0, 2.0, 1.2)
