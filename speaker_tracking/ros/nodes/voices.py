"""The fourth node: audio and tracks in; each speaker's voice out, as REP 155 has it."""

import time
from typing import Any

from speaker_tracking_msgs.msg import StreamAudio, Tracks

from ...core.stream.clock import NANOSECONDS
from ...core.voices.current import CurrentVoice
from ...core.voices.separator import Separator, Voice
from ...formats.bags import messages
from .. import conversions, topics
from ..stage import SILENCE, StageNode
from ..transforms import Broadcaster
from ..voice_output import BlockTopic, VoiceTopics, audio_type, duration

VOICES = "humans/voices"
CURRENT_VOICE = "speakers/current_voice"
# A voice's id is part of its topics' names, which cannot begin with a digit.
ID_PREFIX = "speaker"


class VoicesNode(StageNode):
    """A voice's topics come and go with its track."""

    def __init__(self) -> None:
        super().__init__("voices", ())
        self._kind = audio_type()
        if self._kind == messages.OWN_AUDIO:
            self.get_logger().warning(f"audio_common_msgs is not installed: sending {self._kind}")
        self._ids = topics.message_class("hri_msgs/msg/IdsList")
        self._tracked = self._ids and self.create_publisher(self._ids, f"{VOICES}/tracked", 10)
        if not self._tracked:
            self.get_logger().warning(
                f"hri_msgs is not installed: going on without {VOICES}/tracked"
            )
        self._frames = Broadcaster(self, f"voice_{ID_PREFIX}")
        self._current = BlockTopic(self, CURRENT_VOICE, self._kind)
        self._voices: dict[int, VoiceTopics] = {}
        self._separator: Separator | None = None
        self._floor = CurrentVoice(self.config.voices.lead_in)
        self._stream: int | None = None
        self._origin, self._frame_id, self._last_audio = 0, "", time.monotonic()
        self.listen(StreamAudio, topics.STREAM_AUDIO, self._on_audio)
        self.listen(Tracks, topics.TRACKS, self._on_tracks)
        self.every(1.0, self._watch)

    def _on_audio(self, message: Any) -> None:
        self._last_audio = time.monotonic()
        chunk = messages.decode_audio(messages.OWN_AUDIO, message.audio, None, 0)
        if message.stream != self._stream or not self._separator:
            assert chunk.array is not None
            self._separator = Separator(chunk.array, chunk.sample_rate, self.config.voices)
            self._stream, self._floor = message.stream, CurrentVoice(self.config.voices.lead_in)
        self._send(self._separator, self._separator.hear(chunk.samples, start=message.start))

    def _on_tracks(self, message: Any) -> None:
        tracks, frames = conversions.read_tracks(message), message.frames
        self.starts_stream(frames)
        self._announce(message)
        if self._separator and frames.stream == self._stream:
            elapsed = (frames.first + len(tracks.frames)) * frames.period
            self._origin = messages.stamp_of(message) - round(elapsed * NANOSECONDS)
            self._frame_id = message.header.frame_id
            self._floor.follow(tracks)
            self._send(self._separator, self._separator.follow(tracks))

    def _announce(self, message: Any) -> None:
        speaking = {track.id: track.active for track in message.tracks}
        for track in self._voices.keys() - speaking.keys():
            self._voices.pop(track).close()
        for track, active in speaking.items():
            if track not in self._voices:
                self._voices[track] = VoiceTopics(self, f"{VOICES}/{ID_PREFIX}{track}", self._kind)
            self._voices[track].say_speaking(active)
        self._frames.send(message.header, message.tracks)
        if self._tracked:
            ids = [f"{ID_PREFIX}{track}" for track in speaking]
            self._tracked.publish(self._ids(header=message.header, ids=ids))

    def _send(self, separator: Separator, voices: list[Voice]) -> None:
        for voice in voices:
            if voice.id in self._voices:
                self._voices[voice.id].send(voice.samples, self._stamp(voice), self._frame_id)
        current = self._floor.step(voices, separator.complete)
        self._current.send(current.samples, self._stamp(current), self._frame_id)

    def _stamp(self, voice: Voice) -> int:
        return self._origin + duration(voice.start)

    def _watch(self) -> None:
        """Nobody speaks once the input stops. Tracks alone, as from a bag, give no voices."""
        if time.monotonic() - self.last_input > SILENCE:
            for voice in self._voices.values():
                voice.say_speaking(False)
        elif time.monotonic() - self._last_audio > SILENCE and self._voices:
            topic = self.resolve_topic_name(topics.STREAM_AUDIO)
            self.health.report("audio", f"no audio on {topic}, which features_node publishes")


NODE = VoicesNode
