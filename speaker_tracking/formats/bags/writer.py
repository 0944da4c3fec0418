"""Write a LOCATA recording as a rosbag2."""

import heapq
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rosbags.rosbag2 import Writer

from ...core.arrays.angles import quaternion
from ...core.arrays.presets import CHANNEL_MAPS, PRESETS
from ...core.errors import InputError
from ...core.stream.clock import NANOSECONDS
from ..outputs import replacing
from ..recordings.locata import LocataFolder
from ..text.array_file import write_positions
from .messages import AUDIO_BUFFER, ODOMETRY, truth_fields
from .types import OWN, POSE_TOPIC, TRACKS, TRUTH_TOPIC, typestore
from .versions import filled

CHUNK_DURATION = 4096 / 48000
FRAME = "Head"
# Version 9 stores QoS as a list, where Humble's reader expects text.
BAG_VERSION = 8

Stamped = Iterator[tuple[int, str, Any]]


def write_bag(locata: LocataFolder, path: Path) -> None:
    """Write the audio, the ground truth and the array's pose."""
    if path.exists():
        raise InputError(f"{path} exists already: remove it, or choose another name")
    if locata.audio.sample_rate >= 2**16:
        raise InputError(f"AudioBuffer cannot carry {locata.audio.sample_rate} Hz: use 48 kHz")
    maker = _Messages(locata)
    with replacing(path) as scratch:
        with Writer(scratch, version=BAG_VERSION) as writer:
            # rosbag2 reads custom_data as a map, so it must not be left null.
            writer.set_custom_data("source", "/".join(locata.folder.resolve().parts[-3:]))
            connections = {}
            parts = maker.audio(), maker.truth(), maker.poses()
            for stamp, topic, message in heapq.merge(*parts, key=lambda item: item[0]):
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, kind, typestore=maker.store)
                writer.write(connections[topic], stamp, maker.store.serialize_cdr(message, kind))
        if maker.array is not PRESETS["locata"]:
            write_positions(scratch / "array.yaml", maker.array)


class _Messages:
    def __init__(self, locata: LocataFolder) -> None:
        self.store, self.array, self._locata = typestore(), locata.array(), locata

    def _new(self, kind: str, *fields: Any, **named: Any) -> Any:
        return self.store.types[kind if "/msg/" in kind else kind.replace("/", "/msg/")](
            *fields, **named
        )

    def _header(self, stamp: int, frame: str) -> Any:
        time = self._new("builtin_interfaces/Time", *divmod(stamp, NANOSECONDS))
        return self._new("std_msgs/Header", time, frame)

    def audio(self) -> Stamped:
        rate, count, sent = self._locata.audio.sample_rate, len(self._locata.channels), 0
        labels = CHANNEL_MAPS["locata"] if self.array is PRESETS["locata"] else range(count)
        for block in self._locata.blocks(CHUNK_DURATION):
            sent += len(block)
            stamp = self._locata.origin + sent * NANOSECONDS // rate
            fields = self._header(stamp, FRAME), rate, np.array(labels, np.uint8), block.ravel()
            yield stamp, "/audio", self._new(AUDIO_BUFFER, *fields)

    def truth(self) -> Stamped:
        truth = self._locata.truth()
        frames, history = filled(f"{OWN}Frames"), filled(f"{OWN}TrackHistory")
        times = np.unique(truth.times)
        for time, stamp in zip(times, self._locata.stamps(times), strict=True):
            tracks = [
                self._new("speaker_tracking_msgs/Track", **fields)
                for fields in truth_fields(truth.at(time))
            ]
            message = self._new(TRACKS, self._header(stamp, FRAME), tracks, frames, history)
            yield stamp, TRUTH_TOPIC, message

    def poses(self) -> Stamped:
        still, unknown = self._new("geometry_msgs/Vector3", 0.0, 0.0, 0.0), np.zeros(36)
        twist = self._new("geometry_msgs/Twist", still, still)
        twist = self._new("geometry_msgs/TwistWithCovariance", twist, unknown)
        for _, stamp, yaw, pitch, roll, *position in self._locata.headings():
            point = self._new("geometry_msgs/Point", *position)
            turn = self._new("geometry_msgs/Quaternion", *quaternion(yaw, pitch, roll))
            pose = self._new("geometry_msgs/Pose", point, turn)
            pose = self._new("geometry_msgs/PoseWithCovariance", pose, unknown)
            yield (
                stamp,
                POSE_TOPIC,
                self._new(ODOMETRY, self._header(stamp, "room"), FRAME, pose, twist),
            )
