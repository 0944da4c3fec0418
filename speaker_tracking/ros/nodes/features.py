"""The first node: audio in, DP-RTF features out."""

import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from std_msgs.msg import Empty

from speaker_tracking_msgs.msg import Features, StreamAudio

from ...api import find_detector
from ...core.errors import InputError
from ...core.stream.channels import parse_channels, select
from ...core.stream.clock import Chunk
from ...core.stream.front_end import Extracted, FrontEnd, Reading, Stream
from ...core.stream.motion import Heading
from ...core.stream.waiting import MotionWait
from ...formats.bags.messages import carried_headings, carried_signs, decode_audio
from ...formats.text.array_file import load_array
from .. import conversions, topics
from ..audio_input import AudioInput
from ..home import VoiceMemory
from ..motion_input import MotionInput
from ..speech_input import SpeechInput
from ..stage import StageNode

OPTIONS = (
    "array", "channels", "frame_id", "audio_reliability", "max_backlog",
    "joint_states_topic", "odometry_topic", "robot_speaking_topic", "speech_topic",
    "remember_robot_voice", "tracking.speech_only",
)  # fmt: skip
DEFAULT_FRAME = "Head"
IDLE = 1.0


class FeaturesNode(StageNode):
    """Publishes one Features message for each audio chunk."""

    def __init__(self) -> None:
        super().__init__("features", OPTIONS)
        options = self.options
        self._array = load_array(options["array"]) if options["array"] else None
        self._channels = parse_channels(options["channels"])
        detector, notice = find_detector(self.config)
        if notice:
            self.get_logger().warning(notice)
        self._front = FrontEnd(self.config.features, detector)
        self._speech = SpeechInput(self, options["robot_speaking_topic"], options["speech_topic"])
        self._memory = VoiceMemory(self.get_fully_qualified_name())
        if options["remember_robot_voice"]:
            with self._remembering():
                self._front.signature = self._memory.read()
        if self._front.signature:
            self.get_logger().info(f"the robot's voice is known from {self._memory.path}")
        self.create_subscription(Empty, topics.FORGET_ROBOT_VOICE, self._forget, 1)
        self._motion = MotionInput(
            self, options["joint_states_topic"], options["odometry_topic"], self._on_heading
        )
        self._wait = MotionWait()
        self._queue: deque[tuple[Chunk, list[Reading]]] = deque()
        self._stream: Stream | None = None
        self._audio_frame, self._flowing = "", False
        self._publisher = self.create_publisher(Features, topics.FEATURES, topics.DEPTH)
        self._heard = self.create_publisher(StreamAudio, topics.STREAM_AUDIO, topics.DEPTH)
        self._sound = self.create_publisher(StreamAudio, topics.SOUND, topics.DEPTH)
        self._audio = AudioInput(self, options["audio_reliability"], self._motion, self._on_audio)
        self._watchdog = self.every(0.2, self._watch)

    def report_silence(self) -> None:
        """Say why there is no audio."""
        self._audio.report_silence()

    @contextmanager
    def _remembering(self) -> Iterator[None]:
        try:
            yield
        except (InputError, OSError) as error:
            self.health.report("memory", f"cannot keep the robot's voice: {error}")

    def _forget(self, _: Any) -> None:
        self._front.signature = None
        with self._remembering():
            self._memory.clear()
            self.get_logger().info("the robot's voice is forgotten")

    def _on_heading(self, heading: Heading) -> None:
        self._front.add(heading)
        self._wait.note(heading)
        self._work()
        self._audio.note_other()

    def _on_audio(self) -> None:
        self.last_input, self._flowing = time.monotonic(), True
        self._watchdog.reset()
        for message, arrival in self._audio.take():
            with self.working():
                chunk = decode_audio(self._audio.kind, message, self._audio.info, arrival)
                chunk = select(chunk, self._array, self._channels)
                self._audio_frame = message.header.frame_id if hasattr(message, "header") else ""
                signs = carried_signs(message) + self._speech.take(chunk, arrival)
                self._queue.append((chunk, [*carried_headings(message), *signs]))
                self._wait.hear(chunk)
        self._work()
        if not self._queue:
            self._motion.pause()

    def _work(self) -> None:
        """Process the audio that need not wait for motion."""
        ready = []
        while self._queue and not (self._flowing and self._wait.holds(self._queue[0][0])):
            ready.append(self._queue.popleft())
        backlog = sum(chunk.duration for chunk, _ in ready)
        for chunk, readings in ready:
            backlog -= chunk.duration
            drop = backlog > self.options["max_backlog"]
            if drop:
                self.health.counters["dropped chunks"] += 1
                self.health.report("backlog", "dropped audio: it comes faster than it is processed")
            with self.working():
                for reading in readings:
                    self._front.add(reading)
                self._publish(self._front.push(chunk, drop))
        if ready and (problem := self._motion.problem(self._front.motion)):
            self.health.report("motion", problem)
        if ready and self.options["remember_robot_voice"]:
            with self._remembering():
                self._memory.update(self._front.signature)

    def _publish(self, results: Iterable[Extracted]) -> None:
        for stream, features, problems, chunk, start in results:
            if stream is not self._stream:
                self._stream, names = stream, ", ".join(stream.array.names)
                self.get_logger().info(f"{self._audio.kind} at {stream.sample_rate} Hz: {names}")
            for subject, text in problems.items():
                self.health.report(subject, text)
            self.health.counters["gaps"] += "dropped audio" in problems
            if self._heard.get_subscription_count():
                audio = conversions.audio_message(chunk, [])
                self._heard.publish(StreamAudio(stream=stream.id, start=start, audio=audio))
            frames, sound = features.frames, features.sound
            if sound and len(frames) and self._sound.get_subscription_count():
                stamp = stream.clock.stamp(frames.times[0])
                self._sound.publish(conversions.sound_message(sound, frames, stream.id, stamp))
            message = conversions.features_message(features, stream.array, stream.id)
            message.header = conversions.header(
                stream.clock.stamp((frames.first + len(frames)) * frames.period),
                self.options["frame_id"] or self._audio_frame or DEFAULT_FRAME,
            )
            self._publisher.publish(message)

    def _watch(self) -> None:
        if not self._flowing or time.monotonic() - self.last_input > IDLE:
            self._flowing = False
            self._work()
            with self.working():
                self._publish(self._front.flush())
                self._audio.follow_publisher()


NODE = FeaturesNode
