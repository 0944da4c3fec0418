"""Bags of version 0.1 open as they are, and `upgrade-bag` loses nothing of them."""

import dataclasses
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from released import DATA, INTERFACE
from rosbags.highlevel import AnyReader
from rosbags.interfaces import (
    Qos,
    QosDurability,
    QosHistory,
    QosLiveliness,
    QosReliability,
    QosTime,
)
from rosbags.rosbag2 import Reader, StoragePlugin, Writer
from signals import assert_near

from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.formats.bags.reader import Bag
from speaker_tracking.formats.bags.types import OWN, typestore

NEVER = QosTime(0, 0)
LATCHED = Qos(
    QosHistory.KEEP_LAST, 1, QosReliability.RELIABLE, QosDurability.TRANSIENT_LOCAL,
    NEVER, NEVER, QosLiveliness.AUTOMATIC, NEVER, False,
)  # fmt: skip


def contents(path):
    with Reader(path) as reader:
        return [
            (one.topic, one.msgtype, one.ext, arrival, bytes(data))
            for one, arrival, data in reader.messages()
        ]


def assert_keeps(new, old):
    if dataclasses.is_dataclass(old):
        for field in dataclasses.fields(old):
            assert_keeps(getattr(new, field.name), getattr(old, field.name))
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_keeps(*pair)
    else:
        np.testing.assert_array_equal(new, old)


@pytest.fixture(params=["locata_bag", "messages_bag", "as on Humble", "mcap"])
def old(request, tmp_path):
    if request.param.endswith("_bag"):
        return DATA / request.param
    path = tmp_path / "old"
    if request.param == "mcap":
        with (
            Reader(DATA / "messages_bag") as reader,
            Writer(path, version=9, storage_plugin=StoragePlugin.MCAP) as writer,
        ):
            copies = {
                one.id: writer.add_connection(
                    one.topic, one.msgtype, msgdef=one.msgdef.data, rihs01=one.digest,
                    offered_qos_profiles=[LATCHED],
                )
                for one in reader.connections
            }  # fmt: skip
            for one, arrival, data in reader.messages():
                writer.write(copies[one.id], arrival, data)
    else:
        shutil.copytree(DATA / "messages_bag", path)
        with closing(sqlite3.connect(path / "messages_bag.db3")) as database, database:
            database.execute("DELETE FROM message_definitions")
    (path / "array.yaml").write_text((DATA / "array.yaml").read_text())
    return path


def test_the_messages_only_gained_fields_at_their_ends():
    for name, digest in INTERFACE["hashes"].items():
        assert typestore(version="0.1").hash_rihs01(OWN + name) == digest


def test_a_bag_is_read_as_it_is(old):
    bag = Bag(old)
    events = list(bag.events(bag.motion_topics(use_pose=False), robot_speech=True))
    chunks = [event for event in events if isinstance(event, Chunk)]
    assert len(chunks) == sum(topic == "/audio" for topic, *_ in contents(old))
    truth = bag.truth(chunks[0].stamp)
    assert_near(np.degrees(truth.azimuths[[0, -1]]), [40, 32], 1)
    assert truth.elevations is None


def test_upgrading_keeps_every_message_and_field(cli, old, tmp_path):
    new = tmp_path / "new"
    code, printed = cli("upgrade-bag", old, "-o", new)
    assert code == 0, printed
    for before, after in zip(contents(old), contents(new), strict=True):
        kind = before[1]
        assert after[:4] == before[:4]
        if not kind.startswith(OWN):
            assert after[4] == before[4]
            continue
        message = typestore().deserialize_cdr(after[4], kind)
        assert_keeps(message, typestore(version="0.1").deserialize_cdr(before[4], kind))
        if kind.endswith("Tracks"):
            assert all(np.isnan(one.speech_probability) for one in message.tracks)
            assert message.history.elevation.tolist() == [0] * len(message.history.id)
    with AnyReader([new]) as reader:  # which checks each definition against its hash
        ours = [one for one in reader.connections if one.msgtype.startswith(OWN)]
        assert all(one.digest == typestore().hash_rihs01(one.msgtype) for one in ours)
    assert sorted(part.suffix for part in new.iterdir()) == sorted(p.suffix for p in old.iterdir())
    assert cli("upgrade-bag", new, "-o", tmp_path / "again")[0] == 0
    assert contents(tmp_path / "again") == contents(new)


def test_a_failed_upgrade_names_the_cause_and_leaves_nothing(cli, tmp_path):
    old, new = shutil.copytree(DATA / "messages_bag", tmp_path / "old"), tmp_path / "new"
    with closing(sqlite3.connect(old / "messages_bag.db3")) as database, database:
        database.execute("DELETE FROM messages WHERE id = 30")
    for source, target, cause in (
        (old, new, "1 messages are missing"),
        (old, old, "exists already"),
        (old, old / "new", "lies inside"),
        (tmp_path / "gone", new, "does not exist"),
        (DATA / "tracks.csv", new, "not a ROS 2 bag"),
    ):
        code, printed = cli("upgrade-bag", source, "-o", target)
        assert (code, cause in printed) == (2, True), printed
    assert list(tmp_path.iterdir()) == [old]
