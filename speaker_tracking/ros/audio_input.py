"""Subscribe to whichever audio type is on the topic, and to the signs that the robot talks."""

import posixpath
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from ..core.errors import unknown_name
from ..core.stream.channels import parse_channels, select
from ..core.stream.front_end import Reading
from ..core.stream.robot_speech import RobotSpeech
from ..core.stream.waiting import Heard
from ..formats.bags import messages
from ..formats.text.array_file import load_array
from . import topics
from .health import ERROR
from .motion_input import MotionInput
from .stage import SILENCE, StageNode
from .topics import message_class

RELIABILITIES = ("auto", "reliable", "best_effort")
SIGNS = {messages.FLAG: "robot_speaking_topic", messages.TEXT: "speech_topic"}
# After this many seconds without audio, the source counts as stopped.
IDLE = 1.0
MAX_WAITING = 1000
# A message that comes within this many seconds of the work on the last one has been queueing.
QUEUED = 0.005
CANNOT_CONNECT = (
    "; usually the robot cannot connect back to the driver: give the driver a fixed port that the "
    "robot can reach, as in qi_listen_url:=tcp://0.0.0.0:56000, and open it in firewall and Docker"
)


class AudioInput:
    """Gives `on_audio` the chunks that have come, once no more are about to arrive.

    `kind` and `frame_id` are those of the last message.

    The executor delivers one message in each round. When they queue, waiting for a round without
    one shows the node all of its backlog, so that it can drop what it has no time for.
    The readings of `motion` are taken in the same rounds, so before the audio that they are about.
    """

    def __init__(
        self, node: StageNode, motion: MotionInput, on_audio: Callable[[list[Heard]], None]
    ) -> None:
        options = node.options
        self._reliability = reliability = options["audio_reliability"]
        if reliability not in RELIABILITIES:
            raise unknown_name("audio_reliability", reliability, RELIABILITIES)
        self._node, self._motion, self._on_audio = node, motion, on_audio
        self._array = load_array(options["array"]) if options["array"] else None
        self._channels = parse_channels(options["channels"])
        self._topic = node.resolve_topic_name(topics.AUDIO)
        self._info_topic = posixpath.join(posixpath.dirname(self._topic), "audio_info")
        self._subscriptions: list[Any] = []
        self._waiting: deque[tuple[Any, int]] = deque(maxlen=MAX_WAITING)
        self.kind, self._reliable = "", reliability != "best_effort"
        self.frame_id, self._heard = "", time.monotonic() - IDLE
        self._info: Any = None
        self._latched = self._arriving = False
        self._idle_since, self._rounds = 0.0, 0
        self._next_round = node.create_guard_condition(self._settle)
        self._signs: deque[RobotSpeech] = deque(maxlen=topics.DEPTH)
        for kind, name in SIGNS.items():
            if topic := options[name]:
                receive = partial(self._receive_sign, kind)
                # Silence is usual here, so only rclpy's own warning tells of a QoS mismatch.
                node.create_subscription(
                    message_class(kind), topic, receive, topics.DEPTH, event_callbacks=None
                )
        # Subscribing before any publisher exists keeps a bag's first chunks.
        if message_class(messages.AUDIO_BUFFER):
            self._subscribe(messages.AUDIO_BUFFER, self._reliable)

    @property
    def idle(self) -> bool:
        """Whether no audio is coming."""
        return time.monotonic() - self._heard > IDLE

    def follow_publisher(self) -> None:
        """Change type or reliability to suit what now publishes."""
        offered = [
            (kind, reliable if self._reliability == "auto" else self._reliable)
            for kind, reliable in topics.offers(self._node, self._topic)
            if kind in messages.AUDIO_TYPES and message_class(kind)
        ]
        if offered and (self.kind, self._reliable) not in offered:
            self._subscribe(*offered[0])

    def note_other(self) -> None:
        """Note a message that the audio depends on: more of them may be queueing."""
        self._idle_since, self._arriving = time.monotonic(), True

    def report_silence(self) -> None:
        """Say why there is no audio, if there is none."""
        self._node.health.clear("input")
        if time.monotonic() - self._heard <= IDLE + SILENCE:
            return
        cause = topics.explain_silence(
            self._node, self._topic, messages.AUDIO_TYPES, self._reliable
        )
        if cause.startswith("QoS"):
            cause += "; set audio_reliability to auto"
        for kind, _ in topics.offers(self._node, self._topic):
            if kind == messages.AUDIO_BUFFER and cause.endswith(topics.SENDS_NOTHING):
                cause += CANNOT_CONNECT
            if kind in messages.AUDIO_TYPES and not message_class(kind):
                cause = f"{self._topic} carries {kind}: install and source the publisher's package"
        self._node.health.report("input", f"no audio: {cause}", ERROR)

    def _subscribe(self, kind: str, reliable: bool) -> None:
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)
        self._waiting.clear()
        self.kind, self._reliable, self._info = kind, reliable, None
        subscribe = self._node.create_subscription
        self._subscriptions = [
            subscribe(message_class(kind), topics.AUDIO, self._receive, topics.qos(reliable))
        ]
        if kind in messages.NEEDS_INFO:
            self._subscribe_info()

    def _subscribe_info(self) -> None:
        """Only a latched subscription gets what was sent before, but it matches no other kind."""
        self._latched = topics.is_latched(self._node, self._info_topic)
        kind, qos = message_class(messages.AUDIO_INFO), topics.qos(self._reliable, self._latched)
        self._subscriptions += [
            self._node.create_subscription(kind, self._info_topic, self._note, qos)
        ]

    def _receive_sign(self, kind: str, message: Any) -> None:
        self._signs.append(messages.decode_sign(kind, message, self._node.now()))

    def _receive(self, message: Any) -> None:
        self._waiting.append((message, self._node.now()))
        queued = self._motion.resume() or len(self._waiting) > 1
        if not queued and time.monotonic() - self._idle_since > QUEUED:
            self._deliver()
        else:
            self._arriving = True
            self._next_round.trigger()

    def _settle(self) -> None:
        self._rounds += 1
        if self._arriving and self._rounds < topics.DEPTH:
            self._next_round.trigger()
        else:
            self._deliver()
        self._arriving = False

    def _deliver(self) -> None:
        self._heard = time.monotonic()
        if self.kind in messages.NEEDS_INFO and self._info is None:
            self._node.health.report("info", f"waiting for the audio format on {self._info_topic}")
            if not self._latched and topics.is_latched(self._node, self._info_topic):
                self._node.destroy_subscription(self._subscriptions.pop())
                self._subscribe_info()
        else:
            chunks = []
            while self._waiting:
                with self._node.working():
                    chunks.append(self._decode(*self._waiting.popleft()))
            self._on_audio(chunks)
        self._idle_since, self._rounds = time.monotonic(), 0

    def _decode(self, message: Any, arrival: int) -> Heard:
        chunk = messages.decode_audio(self.kind, message, self._info, arrival)
        chunk = select(chunk, self._array, self._channels)
        self.frame_id = message.header.frame_id if hasattr(message, "header") else ""
        readings: list[Reading] = list(messages.carried_readings(message))
        while self._signs:
            readings.append(self._signs.popleft().beside(chunk, arrival))
        return chunk, readings

    def _note(self, info: Any) -> None:
        self._info = info
        if self._waiting:
            self._deliver()
