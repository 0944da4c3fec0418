"""The fourth node: audio and tracks in; each speaker's voice out, as REP 155 has it."""

import time
from collections.abc import Sequence
from typing import Any

from std_msgs.msg import Bool

from speaker_tracking_msgs.msg import StreamAudio, Tracks

from ...core import tracks as core
from ...core.stream.clock import NANOSECONDS
from ...core.voices.current import CurrentVoice
from ...core.voices.separator import Separator, Voice
from ...formats.bags import messages
from .. import conversions, topics
from ..hri import QUEUE, IdList, voice_id
from ..stage import SILENCE, StageNode
from ..transforms import Broadcaster
from ..voice_output import BlockTopic, VoiceTopics, audio_type, duration

VOICES = "humans/voices"
CURRENT_VOICE = "speakers/current_voice"
# Seconds. DDS drops what a listener has not yet taken from a publisher that has gone.
FAREWELL = 0.5


class VoicesNode(StageNode):
    """A voice's topics come and go with its track."""

    # Kilted also destroys a node whose start has failed.
    announced = False

    def __init__(self, stage: str = "voices", options: Sequence[str] = ()) -> None:
        super().__init__(stage, options, ["voices"])
        self._kind = audio_type()
        if self._kind == messages.OWN_AUDIO:
            self.get_logger().warning(f"audio_common_msgs is not installed: sending {self._kind}")
        self._frames = Broadcaster(self, f"voice_{voice_id('')}")
        self._blocks = BlockTopic(self, CURRENT_VOICE, self._kind)
        self._speaking = self.create_publisher(Bool, f"{CURRENT_VOICE}/is_speaking", QUEUE)
        self._voices: dict[int, VoiceTopics] = {}
        self._separator: Separator | None = None
        self._current = CurrentVoice(self.config.voices.lead_in)
        self._stream: int | None = None
        self._origin, self._start, self._frame_id = 0, 0.0, ""
        self._last_audio = self._last_tracks = time.monotonic()
        self._tracked = IdList(self, f"{VOICES}/tracked")
        self.prepare()
        self.listen(StreamAudio, topics.STREAM_AUDIO, self._on_audio)
        self.listen(Tracks, topics.TRACKS, self._on_tracks)
        self.every(1.0, self._watch)

    def prepare(self) -> None:
        """Do what must come before listening: a replay starts once it sees the subscription."""

    def on_voices(self, voices: list[Voice]) -> None:
        """Publish what the separator has given."""
        assert self._separator
        for voice in voices:
            if voice.id in self._voices:
                self._voices[voice.id].send(voice.samples, self._stamp(voice), self._frame_id)
        current = self._current.step(voices, self._separator.complete)
        self._blocks.send(current.samples, self._stamp(current), self._frame_id)

    def on_tracks(self, message: Any, tracks: core.Tracks) -> None:
        """Take a message of tracks, and its history."""
        frames = message.frames
        self._announce(message)
        if self._separator and frames.stream == self._stream:
            elapsed = (frames.first + len(tracks.frames)) * frames.period
            self._origin = messages.stamp_of(message) - round(elapsed * NANOSECONDS)
            self._frame_id = message.header.frame_id
            self._current.follow(tracks)
            self._speaking.publish(Bool(data=self._current.floor.taken))
            self.on_voices(self._separator.follow(tracks))

    def on_silence(self, header: Any) -> None:
        """Say that nobody is there: each second while no tracks come, and at the end."""
        for voice in self._voices.values():
            voice.say_speaking(False)
        self._speaking.publish(Bool(data=False))
        self._tracked.send(header, [])

    def destroy_node(self) -> None:
        """Listeners would keep the last ids for ever."""
        if self.announced and self.context.ok():
            self.on_silence(conversions.header(self.now(), self._frame_id))
            time.sleep(FAREWELL)
        super().destroy_node()

    def _on_audio(self, message: Any) -> None:
        self._last_audio = time.monotonic()
        chunk = messages.decode_audio(messages.OWN_AUDIO, message.audio, None, 0)
        # A bag that loops keeps its stream's id.
        looped, self._start = message.start < self._start, message.start
        if message.stream != self._stream or looped or not self._separator:
            assert chunk.array is not None
            self._separator = Separator(chunk.array, chunk.sample_rate, self.config.voices)
            self._stream, self._current = message.stream, CurrentVoice(self.config.voices.lead_in)
        self.on_voices(self._separator.hear(chunk.samples, start=message.start))

    def _on_tracks(self, message: Any) -> None:
        self._last_tracks = time.monotonic()
        self.starts_stream(message.frames)
        self.on_tracks(message, conversions.read_tracks(message))

    def _announce(self, message: Any) -> None:
        speaking = {track.id: track.active for track in message.tracks}
        for track in self._voices.keys() - speaking.keys():
            self._voices.pop(track).close()
        for track, active in speaking.items():
            if track not in self._voices:
                self._voices[track] = VoiceTopics(self, f"{VOICES}/{voice_id(track)}", self._kind)
            self._voices[track].say_speaking(active)
        self._frames.send(message.header, message.tracks)
        self._tracked.send(message.header, map(voice_id, speaking))
        self.announced = True

    def _stamp(self, voice: Voice) -> int:
        return self._origin + duration(voice.start)

    def _watch(self) -> None:
        """Tracks alone, as from a bag, give no voices."""
        if time.monotonic() - self._last_tracks > SILENCE:
            self.on_silence(conversions.header(self.now(), self._frame_id))
        elif time.monotonic() - self._last_audio > SILENCE and self._voices:
            topic = self.resolve_topic_name(topics.STREAM_AUDIO)
            self.health.report("audio", f"no audio on {topic}, which features_node publishes")
        if rival := self._tracked.rival():
            self.health.report(
                "rival",
                f"{rival} publishes {self._tracked.topic} too, so listeners lose and find the "
                "voices in turn: remap its list, as docs/voices.md says",
            )


NODE = VoicesNode
