"""Audio, motion and ground truth from a ROS 2 (mcap, sqlite3) or ROS 1 bag."""

import posixpath
from collections import deque
from collections.abc import Iterator, Sequence
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.stream.clock import NANOSECONDS, Chunk
from ...core.stream.front_end import Reading
from ...core.stream.motion import MOTION_LEAD
from ...core.stream.robot_speech import RobotSpeech
from ...core.table import TrackTable
from . import messages
from .storage import Storage
from .types import POSE_TOPIC, TRACKS, TRUTH_TOPIC


class Bag:
    """Reads `topic`, or the only audio topic there is."""

    def __init__(self, path: Path, topic: str = "") -> None:
        self.path = path
        self._storage = Storage(path)
        with self._storage.open() as reader:
            # Of several types on one topic, audio wins.
            used = sorted(reader.connections, key=lambda one: one.msgtype in messages.AUDIO_TYPES)
            self._types = {one.topic: one.msgtype for one in used if one.msgcount}
            self.duration = reader.duration / NANOSECONDS
        self.topic = self._audio_topic(topic)
        self._kind = self._types[self.topic]
        self._info = self._read_info() if self._kind in messages.NEEDS_INFO else None

    def motion_topics(self, use_pose: bool) -> list[str]:
        """Return the robot's joint states and odometry or, on request, the array's pose."""
        if use_pose:
            if POSE_TOPIC not in self._types:
                raise InputError(f"{self.path} has no {POSE_TOPIC}: leave out --use-pose")
            return [POSE_TOPIC]
        joints = self._nearest(messages.JOINT_STATE, "joint_states")
        carried = [self.topic] if self._kind == messages.OWN_AUDIO else []
        return joints + self._nearest(messages.ODOMETRY, "odom") + carried

    def events(
        self, motion_topics: Sequence[str], robot_speech: bool = False
    ) -> Iterator[Chunk | Reading]:
        """Yield the audio in order, and the readings a little ahead of it.

        With `robot_speech`, these include the signs that the robot talks.
        """
        topics = [self.topic, *motion_topics]
        if robot_speech:
            topics += self._nearest(messages.FLAG, "robot_speaking")
            topics += self._nearest(messages.TEXT, "speech")
        waiting: deque[tuple[int, Chunk]] = deque()
        signs: list[RobotSpeech] = []
        own_motion = self.topic in motion_topics
        for kind, message, arrival in self._messages(topics):
            if kind == self._kind:
                chunk = messages.decode_audio(kind, message, self._info, arrival)
                for reading in messages.carried_readings(message):
                    if robot_speech if isinstance(reading, RobotSpeech) else own_motion:
                        yield reading
                yield from (sign.beside(chunk, arrival) for sign in signs)
                signs.clear()
                waiting.append((arrival, chunk))
            elif kind in (messages.FLAG, messages.TEXT):
                signs.append(messages.decode_sign(kind, message, arrival))
            elif heading := messages.decode_heading(kind, message, arrival):
                yield heading
            while waiting and arrival - waiting[0][0] > MOTION_LEAD * NANOSECONDS:
                yield waiting.popleft()[1]
        yield from (chunk for _, chunk in waiting)

    def truth(self, origin: int) -> TrackTable:
        """Return the ground truth, if there is any, with times counted from the stamp `origin`."""
        topics = [TRUTH_TOPIC] if self._types.get(TRUTH_TOPIC) == TRACKS else []
        fields = attrgetter("id", "azimuth", "active", "elevation")
        rows = [
            ((messages.stamp_of(message) - origin) / NANOSECONDS, *fields(one))
            for _, message, _ in self._messages(topics)
            for one in message.tracks
        ]
        times, ids, azimuths, active, elevations = np.reshape(rows, (-1, 5)).T
        # A bag of version 0.1 knows no elevations.
        known = elevations if elevations.any() else None
        return TrackTable(times, ids.astype(int), azimuths, active > 0, known)

    def _audio_topic(self, wanted: str) -> str:
        found = {name: kind for name, kind in self._types.items() if kind in messages.AUDIO_TYPES}
        for name in found:
            if wanted and name.lstrip("/") == wanted.lstrip("/"):
                return name
        # audio_capture sends the same audio with and without stamps.
        stamped = [posixpath.dirname(n) for n in found if found[n] == messages.AUDIO_DATA_STAMPED]
        distinct = [
            name
            for name in found
            if found[name] != messages.AUDIO_DATA or posixpath.dirname(name) not in stamped
        ]
        if len(distinct) == 1 and not wanted:
            return distinct[0]
        if found:
            raise InputError(f"{self.path} has audio on {', '.join(found)}: pick one with --topic")
        topics = ", ".join(f"{name} ({kind})" for name, kind in self._types.items()) or "nothing"
        raise InputError(f"{self.path} has no audio topic of a known type; it holds {topics}")

    def _nearest(self, kind: str, name: str) -> list[str]:
        """Return the topic of this name in the audio's namespace or the closest one above it."""
        namespace = posixpath.dirname(self.topic)
        matches = [
            topic
            for topic, found in self._types.items()
            if found == kind and posixpath.basename(topic) == name
            if f"{namespace}/".startswith(topic.removesuffix(name))
        ]
        return sorted(matches, key=len)[-1:]

    def _read_info(self) -> Any:
        for _, message, _ in self._messages(self._nearest(messages.AUDIO_INFO, "audio_info")):
            return message
        raise InputError(
            f"{self.path} has no audio_info beside {self.topic}, so the rate and channels are "
            "unknown: record that topic too"
        )

    def _messages(self, topics: Sequence[str]) -> Iterator[tuple[str, Any, int]]:
        if topics:
            with self._storage.open() as reader:
                connections = [
                    one
                    for one in reader.connections
                    if one.topic in topics and one.msgtype == self._types[one.topic]
                ]
                for connection, arrival, message in self._storage.read(reader, connections, bool):
                    yield connection.msgtype, message, arrival
