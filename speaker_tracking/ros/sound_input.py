"""Give each localization the sound of its frames, which comes on a topic of its own."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from speaker_tracking_msgs.msg import StreamAudio

from ..core.errors import InputError
from ..core.localization.localizer import Localization
from ..core.settings.units import SAMPLE_RATE
from ..core.sound import Sound
from . import conversions, topics
from .stage import StageNode

# The wait is counted in ticks, so a node that has stalled first reads what has come meanwhile.
TICK, TICKS = 0.1, 5
# Where the sound has a publisher, DDS may take a heartbeat of 3 s to send a lost packet again.
TICKS_IF_OFFERED = 50


class SoundInput:
    """Calls `on_ready` with each Localization message and its content, in order.

    One whose sound does not come goes on without, and then none waits until sound comes again.
    """

    def __init__(self, node: StageNode, on_ready: Callable[[Any, Localization], None]) -> None:
        self._node, self._on_ready = node, on_ready
        self._waiting: deque[tuple[Any, Localization]] = deque()
        # By stream and first sample, in order of arrival.
        self._sounds: dict[tuple[int, int], Sound] = {}
        self._newest, self._ticks = (-1, 0), 0
        self._timer = node.every(TICK, self._tick)
        self._timer.cancel()
        # Best effort would lose long messages, and the replay's table with them.
        subscribe, qos = node.create_subscription, topics.qos(True)
        self._topic = subscribe(StreamAudio, topics.SOUND, self._hear, qos).topic_name

    def add(self, message: Any, localization: Localization) -> None:
        """Take a Localization message and its content."""
        self._waiting.append((message, localization))
        self._release()

    def _hear(self, message: Any) -> None:
        with self._node.working():
            self._newest = message.stream, round(message.start * SAMPLE_RATE)
            chunk, array = conversions.read_stream_audio(message)
            if chunk.sample_rate != SAMPLE_RATE or not np.isfinite(chunk.samples).all():
                raise InputError("the sound must be finite, and at 16 kHz")
            self._sounds[self._newest] = Sound(array, chunk.samples)
            if len(self._sounds) > topics.DEPTH:
                del self._sounds[next(iter(self._sounds))]
            self._ticks = self._ticks if self._waiting else 0
            self._release()

    def _tick(self) -> None:
        self._ticks += 1
        with self._node.working():
            self._release()

    def _release(self) -> None:
        while self._waiting:
            message, localization = self._waiting[0]
            frames, stream = localization.frames, message.frames.stream
            hop = round(frames.period * SAMPLE_RATE)
            start = (frames.first + 1) * hop
            sound = self._sounds.pop((stream, start), None) if len(frames) else None
            if sound and len(sound.samples) == len(frames) * hop:
                localization, self._ticks = replace(localization, sound=sound), 0
            elif len(frames):
                overtaken = self._newest[0] == stream and self._newest[1] >= start
                offered = self._ticks >= TICKS and self._node.count_publishers(self._topic)
                if self._ticks < (TICKS_IF_OFFERED if offered else TICKS) and not overtaken:
                    if self._timer.is_canceled():
                        self._timer.reset()
                    return
                self._node.health.counters["chunks without sound"] += 1
                self._node.health.report(
                    "sound",
                    f"no sound on {self._topic}, which features_node publishes: "
                    "sources are not judged one by one",
                )
            self._waiting.popleft()
            self._on_ready(message, localization)
        self._timer.cancel()
