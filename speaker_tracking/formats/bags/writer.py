"""Write a LOCATA recording as a rosbag2."""

import heapq
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import StoragePlugin, Writer

from ...core.arrays.angles import quaternion
from ...core.arrays.presets import CHANNEL_MAPS, PRESETS
from ...core.errors import InputError
from ...core.stream.clock import NANOSECONDS
from ..outputs import replacing
from ..recordings.locata import LocataFolder
from ..text.array_file import write_array
from .messages import AUDIO_BUFFER, ODOMETRY, truth_fields
from .types import OWN, POSE_TOPIC, TRACKS, TRUTH_TOPIC, filled, typestore

CHUNK_DURATION = 4096 / 48000
FRAME = "Head"
# Version 9 stores QoS as a list, where Humble's reader expects text.
BAG_VERSION = 8

# Each topic's type and frame.
TOPICS = {
    "/audio": (AUDIO_BUFFER, FRAME),
    TRUTH_TOPIC: (TRACKS, FRAME),
    POSE_TOPIC: (ODOMETRY, "room"),
}

# A message's stamp, its topic, and its fields but for the header.
Stamped = Iterator[tuple[int, str, dict[str, Any]]]


@contextmanager
def new_bag(
    path: Path, custom_data: dict[str, Any], plugin: StoragePlugin = StoragePlugin.SQLITE3
) -> Iterator[Any]:
    """Yield the writer of a bag. rosbag2 reads `custom_data` as a map, so it must not be empty."""
    with Writer(path, version=BAG_VERSION, storage_plugin=plugin) as writer:
        for key, value in custom_data.items():
            writer.set_custom_data(key, str(value))
        yield writer


def write_bag(locata: LocataFolder, path: Path) -> None:
    """Write the audio, the ground truth and the array's pose."""
    if path.exists():
        raise InputError(f"{path} exists already: remove it, or choose another name")
    if locata.audio.sample_rate >= 2**16:
        raise InputError(f"AudioBuffer cannot carry {locata.audio.sample_rate} Hz: use 48 kHz")
    array, store, connections = locata.array(), typestore(), {}
    labels = CHANNEL_MAPS["locata"] if array is PRESETS["locata"] else range(len(locata.channels))
    parts = _audio(locata, np.array(labels, np.uint8)), _truth(locata), _poses(locata)
    source = "/".join(locata.folder.resolve().parts[-3:])
    with replacing(path) as scratch, new_bag(scratch, {"source": source}) as writer:
        for stamp, topic, fields in heapq.merge(*parts, key=lambda item: item[0]):
            kind, frame = TOPICS[topic]
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=store)
            time = {"sec": stamp // NANOSECONDS, "nanosec": stamp % NANOSECONDS}
            message = filled(kind, fields | {"header": {"stamp": time, "frame_id": frame}})
            writer.write(connections[topic], stamp, store.serialize_cdr(message, kind))
        if array is not PRESETS["locata"]:
            write_array(scratch / "array.yaml", array)


def _audio(locata: LocataFolder, labels: np.ndarray) -> Stamped:
    rate, sent = locata.audio.sample_rate, 0
    for block in locata.blocks(CHUNK_DURATION):
        sent += len(block)
        fields = {"frequency": rate, "channel_map": labels, "data": block.ravel()}
        yield locata.origin + sent * NANOSECONDS // rate, "/audio", fields


def _truth(locata: LocataFolder) -> Stamped:
    truth = locata.truth()
    times = np.unique(truth.times)
    for time, stamp in zip(times, locata.stamps(times), strict=True):
        tracks = [filled(f"{OWN}Track", fields) for fields in truth_fields(truth.at(time))]
        yield stamp, TRUTH_TOPIC, {"tracks": tracks}


def _poses(locata: LocataFolder) -> Stamped:
    for _, stamp, yaw, pitch, roll, x, y, z in locata.headings():
        turn = dict(zip("xyzw", quaternion(yaw, pitch, roll), strict=True))
        pose = {"position": {"x": x, "y": y, "z": z}, "orientation": turn}
        yield stamp, POSE_TOPIC, {"child_frame_id": FRAME, "pose": {"pose": pose}}
