"""The first node: audio in, DP-RTF features out."""

from collections.abc import Iterable
from typing import Any

from std_msgs.msg import Empty

from speaker_tracking_msgs.msg import Features, StreamAudio

from ...api import find_detector
from ...core.settings.units import SAMPLE_RATE
from ...core.stream.clock import Chunk
from ...core.stream.front_end import Extracted, FrontEnd
from ...core.stream.motion import Heading
from ...core.stream.waiting import Heard, MotionWait
from ...formats.signature import read_signature, write_signature
from .. import conversions, topics
from ..audio_input import AudioInput
from ..home import ROBOT_VOICE, home_path
from ..motion_input import MotionInput
from ..stage import StageNode

OPTIONS = (
    "array", "channels", "frame_id", "audio_reliability", "max_backlog",
    "joint_states_topic", "odometry_topic", "robot_speaking_topic", "speech_topic",
    "remember_robot_voice", "tracking.speech_only",
)  # fmt: skip
DEFAULT_FRAME = "Head"
CANNOT_KEEP = "cannot keep the robot's voice"


class FeaturesNode(StageNode):
    """Publishes one Features message for each audio chunk."""

    def __init__(self) -> None:
        super().__init__("features", OPTIONS)
        options = self.options
        detector, notice = find_detector(self.config)
        if notice:
            self.get_logger().warning(notice)
        self._front = FrontEnd(self.config.features, detector)
        self._memory = home_path(self.get_fully_qualified_name(), ROBOT_VOICE)
        with self.health.trying(CANNOT_KEEP):
            if options["remember_robot_voice"] and self._memory.exists():
                self._front.signature = read_signature(self._memory)
                self.get_logger().info(f"the robot's voice is known from {self._memory}")
        self._stored = self._front.signature
        self.create_subscription(Empty, topics.FORGET_ROBOT_VOICE, self._forget, 1)
        self._motion = MotionInput(
            self, options["joint_states_topic"], options["odometry_topic"], self._on_heading
        )
        self._wait = MotionWait()
        self._publisher = self.create_publisher(Features, topics.FEATURES, topics.DEPTH)
        self._heard = self.create_publisher(StreamAudio, topics.STREAM_AUDIO, topics.DEPTH)
        self._sound = self.create_publisher(StreamAudio, topics.SOUND, topics.DEPTH)
        self._audio = AudioInput(self, self._motion, self._on_audio)
        self._watchdog = self.every(0.2, self._watch)

    def each_second(self) -> None:
        """Say why there is no audio."""
        self._audio.report_silence()

    def _forget(self, _: Any) -> None:
        self._front.signature = None
        with self.health.trying(CANNOT_KEEP):
            self._memory.unlink(missing_ok=True)
            self.get_logger().info("the robot's voice is forgotten")

    def _on_heading(self, heading: Heading) -> None:
        self._front.add(heading)
        self._wait.note(heading)
        self._work(self._wait.release())
        self._audio.note_other()

    def _on_audio(self, chunks: list[Heard]) -> None:
        self._watchdog.reset()
        for heard in chunks:
            self._wait.add(heard)
        self._work(self._wait.release())
        if not self._wait.queue:
            self._motion.pause()

    def _work(self, ready: list[Heard]) -> None:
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
        signature = self._front.signature
        if self.options["remember_robot_voice"] and signature and signature is not self._stored:
            self._stored = signature
            with self.health.trying(CANNOT_KEEP):
                write_signature(self._memory, signature)

    def _publish(self, results: Iterable[Extracted]) -> None:
        for stream, features, problems, chunk, start in results:
            if not start:
                names = ", ".join(stream.array.names)
                self.get_logger().info(f"{self._audio.kind} at {stream.sample_rate} Hz: {names}")
            for subject, text in problems.items():
                self.health.report(subject, text)
            self.health.counters["gaps"] += "dropped audio" in problems
            if self._heard.get_subscription_count():
                self._heard.publish(conversions.stream_audio_message(chunk, stream.id, start))
            frames, sound = features.frames, features.sound
            if sound and len(frames) and self._sound.get_subscription_count():
                first, stamp = frames.times[0], stream.clock.stamp(frames.times[0])
                cut = Chunk(sound.samples, SAMPLE_RATE, stamp, array=sound.array)
                self._sound.publish(conversions.stream_audio_message(cut, stream.id, first))
            message = conversions.features_message(features, stream.array, stream.id)
            message.header = conversions.header(
                stream.clock.stamp((frames.first + len(frames)) * frames.period),
                self.options["frame_id"] or self._audio.frame_id or DEFAULT_FRAME,
            )
            self._publisher.publish(message)

    def _watch(self) -> None:
        if self._audio.idle:
            self._work(self._wait.release(everything=True))
            with self.working():
                self._publish(self._front.flush())
                self._audio.follow_publisher()


NODE = FeaturesNode
