"""Bags of earlier versions open as they are, and `upgrade-bag` loses nothing of them."""

import dataclasses
import shutil
import sqlite3
from contextlib import closing
from itertools import product

import numpy as np
import pytest
from released import DATA, INTERFACES, VERSIONS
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
from speaker_tracking.core.stream.motion import Heading
from speaker_tracking.formats.bags.reader import Bag
from speaker_tracking.formats.bags.types import OWN, typestore

FORMS = ("messages_bag", "as on Humble", "mcap")
EVERY_BAG = pytest.mark.parametrize(
    ("version", "form"), [("0.1", "locata_bag"), *product(VERSIONS, FORMS)]
)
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


@pytest.fixture
def old(version, form, tmp_path):
    if form.endswith("_bag"):
        return DATA[version] / form
    path = tmp_path / "old"
    if form == "mcap":
        with (
            Reader(DATA[version] / "messages_bag") as reader,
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
        shutil.copytree(DATA[version] / "messages_bag", path)
        with closing(sqlite3.connect(path / "messages_bag.db3")) as database, database:
            database.execute("DELETE FROM message_definitions")
    (path / "array.yaml").write_text((DATA[version] / "array.yaml").read_text())
    return path


@pytest.mark.parametrize("version", VERSIONS)
def test_the_messages_only_gained_fields_at_their_ends(version):
    for name, digest in INTERFACES[version]["hashes"].items():
        assert typestore(version=version).hash_rihs01(OWN + name) == digest


@EVERY_BAG
def test_a_bag_is_read_as_it_is(old, version):
    bag = Bag(old)
    events = list(bag.events(bag.motion_topics(use_pose=False), robot_speech=True))
    chunks = [event for event in events if isinstance(event, Chunk)]
    assert len(chunks) == sum(topic == "/audio" for topic, *_ in contents(old))
    headings = [event for event in events if isinstance(event, Heading)]
    assert all(np.isnan(one.x) for one in headings)
    if version == "0.1":
        truth = bag.truth(chunks[0].stamp)
        assert_near(np.degrees(truth.azimuths[[0, -1]]), [40, 32], 1)
        assert truth.elevations is None
    else:
        assert_near(np.degrees([headings[-1].yaw, headings[-1].pitch]), [10, 2], 0.01)


@EVERY_BAG
def test_upgrading_keeps_every_message_and_field(cli, old, version, tmp_path):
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
        assert_keeps(message, typestore(version=version).deserialize_cdr(before[4], kind))
        if kind.endswith("Tracks"):
            history, rows = message.history, len(message.history.id)
            assert all(np.isnan([one.distance, one.distance_std]).all() for one in message.tracks)
            assert np.isnan(history.distance).sum() == np.isnan(history.distance_std).sum() == rows
            assert (history.person_id.tolist(), len(message.frames.position)) == ([0] * rows, 0)
            if version == "0.1":
                assert all(np.isnan(one.speech_probability) for one in message.tracks)
                assert history.elevation.tolist() == [0] * rows
    with AnyReader([new]) as reader:  # which checks each definition against its hash
        ours = [one for one in reader.connections if one.msgtype.startswith(OWN)]
        assert all(one.digest == typestore().hash_rihs01(one.msgtype) for one in ours)
    assert sorted(part.suffix for part in new.iterdir()) == sorted(p.suffix for p in old.iterdir())
    assert cli("upgrade-bag", new, "-o", tmp_path / "again")[0] == 0
    assert contents(tmp_path / "again") == contents(new)


def test_a_failed_upgrade_names_the_cause_and_leaves_nothing(cli, tmp_path):
    old, new = shutil.copytree(DATA["0.1"] / "messages_bag", tmp_path / "old"), tmp_path / "new"
    with closing(sqlite3.connect(old / "messages_bag.db3")) as database, database:
        database.execute("DELETE FROM messages WHERE id = 30")
    for source, target, cause in (
        (old, new, "1 messages are missing"),
        (old, old, "exists already"),
        (old, old / "new", "lies inside"),
        (tmp_path / "gone", new, "does not exist"),
        (DATA["0.1"] / "tracks.csv", new, "not a ROS 2 bag"),
    ):
        code, printed = cli("upgrade-bag", source, "-o", target)
        assert (code, cause in printed) == (2, True), printed
    assert list(tmp_path.iterdir()) == [old]
