"""Play a recording through the nodes, and write the tracks that come back."""

import math
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from speaker_tracking_msgs.msg import Audio, Localization, Track, Tracks

from ...core.errors import InputError
from ...core.stream.clock import NANOSECONDS, Chunk
from ...core.stream.front_end import Reading
from ...core.stream.waiting import Heard
from ...core.timeline import Splicer
from ...formats.bags.messages import stamp_of, truth_fields
from ...formats.recordings.recording import Request, open_recording
from ...reports.report import open_report
from .. import conversions, topics
from ..base import BaseNode

OPTIONS = (
    "config", "input", "output", "plot", "array", "channels", "topic", "yaw", "use_pose",
    "ignore_motion", "robot_speech", "rate", "start_delay", "wait_for_voices", "show_tracks",
    "people",
)  # fmt: skip
INPUTS = {
    "features": topics.AUDIO,
    "localization": topics.FEATURES,
    "tracking": topics.LOCALIZATION,
}
CHUNK_DURATION = 0.128
IN_FLIGHT = 8
START_TIMEOUT, STALL_TIMEOUT = 300.0, 30.0
SHOW_INTERVAL = 0.5


class ReplayNode(BaseNode):
    """Each chunk is answered by one Tracks message, so sending never outruns the nodes."""

    def __init__(self) -> None:
        self._outputs = ExitStack()
        super().__init__("speaker_replay", OPTIONS, ["sectors"])
        options = self.options
        if not options["input"]:
            raise InputError("set input to an audio file, a LOCATA folder or a bag")
        given = {name: options[name] for name in Request.__annotations__ if name in options}
        self._recording = open_recording(Request(Path(options["input"]), **given), CHUNK_DURATION)
        self._warn()
        self._next = self._read()
        if self._next is None:
            raise InputError(f"{options['input']} holds no audio")
        self._origin = self._next[0].stamp
        self._truth = self._recording.truth(self._origin)

        table, plot = (
            Path(options[key]).expanduser() if options[key] else None for key in ("output", "plot")
        )
        inputs = [*self._recording.files, Path(options["config"])]
        title, people = Path(options["input"]).name, options["people"]
        report = open_report(table, plot, inputs, title, sectors=self.config.sectors, people=people)
        self._report = self._outputs.enter_context(report)
        self._track_times, self._weight_times = Splicer(), Splicer()
        self._sent = self._tracks_seen = 0
        self._weights_seen = 0 if plot else math.inf
        self._played, self._shown = 0.0, -math.inf
        self._start: float | None = None
        self._progress = time.monotonic()

        self._audio = self.create_publisher(Audio, topics.AUDIO, topics.DEPTH)
        self._truth_publisher = self.create_publisher(Tracks, topics.GROUND_TRUTH, 10)
        answers = topics.PEOPLE if people else topics.TRACKS
        self.create_subscription(Tracks, answers, self._on_tracks, topics.DEPTH)
        if plot:
            self.create_subscription(
                Localization, topics.LOCALIZATION, self._on_weights, topics.DEPTH
            )
        self.every(0.02, self._advance)

    def destroy_node(self) -> None:
        """Discard the outputs of a run that did not finish."""
        self._outputs.__exit__(KeyboardInterrupt, KeyboardInterrupt(), None)
        super().destroy_node()

    def _warn(self) -> None:
        while self._recording.caveats:
            self.get_logger().warning(self._recording.caveats.pop(0))

    def _read(self) -> Heard | None:
        readings: list[Reading] = []
        for event in self._recording.events:
            if isinstance(event, Chunk):
                return event, readings
            readings.append(event)
        return None

    def _connected(self) -> bool:
        """Whether all the nodes are there, and one of them has matched our audio."""
        inputs = dict(INPUTS)
        if self.options["people"] or self.options["wait_for_voices"]:
            inputs["people" if self.options["people"] else "voices"] = topics.STREAM_AUDIO
        for stage, topic in inputs.items():
            listeners = self.get_subscriptions_info_by_topic(self.resolve_topic_name(topic))
            if not any(info.node_name == f"speaker_{stage}" for info in listeners):
                return False
        return bool(self._audio.get_subscription_count())

    def _advance(self) -> None:
        now = time.monotonic()
        if self._start is None:
            if self._connected():
                # The nodes' own links are made a moment after we have seen both ends.
                self._start = self._progress = now + self.options["start_delay"]
            elif now - self._progress > START_TIMEOUT:
                raise InputError("the nodes did not start: use replay.launch.xml")
            return
        answered = min(self._tracks_seen, self._weights_seen)
        if self._sent > answered and now - self._progress > STALL_TIMEOUT:
            raise InputError(
                f"the nodes stopped answering, with {self._sent - answered} chunks owed. If their "
                "log does not say why, they were linked too late, as over Wi-Fi: raise start_delay"
            )
        while self._next and self._sent - answered < IN_FLIGHT and self._due(now - self._start):
            self._audio.publish(conversions.audio_message(*self._next))
            self._sent, self._played = self._sent + 1, self._played + self._next[0].duration
            self._next, self._progress = self._read(), now
        if self._next is None and answered >= self._sent and not self.finished:
            self._outputs.close()
            self._warn()
            print(self._report.summary.text(self._recording.array), flush=True)
            self.finished = True

    def _due(self, elapsed: float) -> bool:
        rate = self.options["rate"]
        return bool(elapsed >= (self._played / rate if rate else 0))

    def _on_weights(self, message: Any) -> None:
        offset = _offset(self._weight_times, message.frames)
        self._report.add_weights(conversions.read_localization(message), offset)
        self._weights_seen += 1

    def _on_tracks(self, message: Any) -> None:
        offset = _offset(self._track_times, message.frames)
        self._report.add_tracks(conversions.read_tracks(message), offset)
        self._tracks_seen += 1
        seconds = (stamp_of(message) - self._origin) / NANOSECONDS
        if len(self._truth.times):
            sources = [Track(**fields) for fields in truth_fields(self._truth.at(seconds))]
            self._truth_publisher.publish(Tracks(header=message.header, tracks=sources))
        if self.options["show_tracks"] and abs(seconds - self._shown) >= SHOW_INTERVAL:
            self._shown = seconds
            print(f"{seconds:5.1f} s", *map(_describe, message.tracks), sep="   ", flush=True)
        self._advance()


def _offset(splicer: Splicer, frames: Any) -> float:
    splicer.step(frames.stream, frames.first, len(frames.yaw), frames.period)
    return splicer.offset


def _describe(track: Any) -> str:
    state = "speaking" if track.active else "silent  "
    return f"track {track.id}: {math.degrees(track.azimuth):4.0f} deg {state}"


NODE = ReplayNode
