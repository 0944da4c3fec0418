"""Publish mono audio at 16 kHz in the type that this machine's recognizers read."""

import time
from collections import deque
from typing import Any

import numpy as np
from rclpy.node import Node
from std_msgs.msg import Bool

from ..core.settings.units import SAMPLE_RATE
from ..core.stream.clock import NANOSECONDS, Chunk
from ..formats.bags import messages
from . import conversions, topics
from .base import BaseNode

PORTAUDIO_INT16 = 8
# whisper_ros takes each message for one frame of its voice detector, and queues only five.
BLOCK, BLOCK_INTERVAL, MAX_BLOCKS = 512, 0.01, 100
DISCOVERY_TIME = 5.0


def audio_type() -> str:
    """Return the type of whichever audio_common_msgs is installed, or else our own."""
    if topics.message_class(messages.AUDIO_STAMPED):
        return messages.AUDIO_STAMPED
    return messages.AUDIO_DATA if topics.message_class(messages.AUDIO_DATA) else messages.OWN_AUDIO


def audio_message(kind: str, samples: np.ndarray, stamp: int, frame_id: str) -> Any:
    """Return samples with full scale at 1, the first of them at `stamp` nanoseconds."""
    pcm = np.clip(np.rint(samples * 2**15), -(2**15), 2**15 - 1).astype("<i2")
    if kind == messages.AUDIO_DATA:
        return topics.message_class(kind)(data=conversions.packed("B", pcm.view(np.uint8)))
    if kind == messages.AUDIO_STAMPED:
        message = topics.message_class(kind)()
        message.audio.audio_data.int16_data = conversions.packed("h", pcm)
        info = message.audio.info
        info.format, info.channels = PORTAUDIO_INT16, 1
        info.rate, info.chunk = SAMPLE_RATE, len(pcm)
    else:
        message = conversions.audio_message(Chunk(samples[:, None], SAMPLE_RATE, stamp), [])
    message.header = conversions.header(stamp, frame_id)
    return message


def duration(samples: int) -> int:
    """Return the nanoseconds that so many samples last."""
    return samples * NANOSECONDS // SAMPLE_RATE


class VoiceTopics:
    """The `audio` and `is_speaking` of one voice, under `prefix`."""

    def __init__(self, node: Node, prefix: str, kind: str) -> None:
        self._node, self._kind, self._born = node, kind, time.monotonic()
        self._audio = node.create_publisher(
            topics.message_class(kind), f"{prefix}/audio", topics.DEPTH
        )
        self._speaking = node.create_publisher(Bool, f"{prefix}/is_speaking", topics.DEPTH)
        self._held: list[Any] = []

    def say_speaking(self, speaking: bool) -> None:
        """Publish whether the person speaks."""
        self._speaking.publish(Bool(data=speaking))

    def send(self, samples: np.ndarray, stamp: int, frame_id: str) -> None:
        """Publish audio. Nobody can have subscribed to a new topic, so at first it waits."""
        heard = self._audio.get_subscription_count()
        if not heard and time.monotonic() - self._born > DISCOVERY_TIME:
            self._held = []
            return
        self._held.append((samples, stamp))
        if heard:
            joined = np.concatenate([part for part, _ in self._held])
            self._audio.publish(audio_message(self._kind, joined, self._held[0][1], frame_id))
            self._held = []

    def close(self) -> None:
        """Take the topics away."""
        self.say_speaking(False)
        self._node.destroy_publisher(self._audio)
        self._node.destroy_publisher(self._speaking)


class BlockTopic:
    """Publishes a stream in equal blocks, spaced out so that a short queue does not overflow."""

    def __init__(self, node: BaseNode, topic: str, kind: str) -> None:
        self._kind = kind
        self._publisher = node.create_publisher(topics.message_class(kind), topic, topics.DEPTH)
        self._rest = np.zeros(0, np.float32)
        self._blocks: deque[Any] = deque()
        self._timer = node.every(BLOCK_INTERVAL, self._send_block)

    def send(self, samples: np.ndarray, stamp: int, frame_id: str) -> None:
        """Take the next samples, the first of them at `stamp` nanoseconds."""
        if not self._publisher.get_subscription_count():
            self._rest = samples[:0]
            return
        stamp, self._rest = stamp - duration(len(self._rest)), np.append(self._rest, samples)
        while len(self._rest) >= BLOCK:
            self._blocks.append(audio_message(self._kind, self._rest[:BLOCK], stamp, frame_id))
            stamp, self._rest = stamp + duration(BLOCK), self._rest[BLOCK:]
        while len(self._blocks) > MAX_BLOCKS:  # a replay is faster than the timer
            self._send_block()
        if self._blocks and self._timer.is_canceled():
            self._timer.reset()

    def _send_block(self) -> None:
        if self._blocks:
            self._publisher.publish(self._blocks.popleft())
        if not self._blocks:
            self._timer.cancel()
