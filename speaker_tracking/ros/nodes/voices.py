"""The fourth node: audio and tracks in; each speaker's voice out, as REP 155 has it."""

import time
from collections.abc import Sequence
from typing import Any

from std_msgs.msg import Bool

from speaker_tracking_msgs.msg import StreamAudio, Tracks

from ...core import tracks as core
from ...core.stream.clock import NANOSECONDS
from ...core.timeline import Splicer
from ...core.voices.current import CurrentVoice
from ...core.voices.separator import Separator, Voice
from ...formats.bags import messages
from .. import conversions, topics
from ..hri import QUEUE, IdList, voice_id
from ..stage import StageNode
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
        self._frames = Broadcaster(self)
        self._blocks = BlockTopic(self, CURRENT_VOICE, self._kind)
        self._speaking = self.create_publisher(Bool, f"{CURRENT_VOICE}/is_speaking", QUEUE)
        self._voices: dict[str, VoiceTopics] = {}
        self._separator: Separator | None = None
        self._current = CurrentVoice(self.config.voices.lead_in)
        self._stream: int | None = None
        self._audio, self._origin, self._frame_id = Splicer(), 0, ""
        self._tracked = IdList(self, f"{VOICES}/tracked")
        self.prepare()
        self.listen(StreamAudio, topics.STREAM_AUDIO, self._on_audio)
        self.listen(Tracks, topics.TRACKS, self._on_tracks)

    def prepare(self) -> None:
        """Do what must come before listening: a replay starts once it sees the subscription."""

    def on_voices(self, voices: list[Voice]) -> None:
        """Publish what the separator has given."""
        assert self._separator
        for voice in voices:
            if output := self._voices.get(voice_id(voice.id)):
                output.send(voice.samples, self._stamp(voice), self._frame_id)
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
        chunk, array = conversions.read_stream_audio(message)
        rate, count = chunk.sample_rate, len(chunk.samples)
        if self._audio.step(message.stream, round(message.start * rate), count, 1 / rate):
            self._separator = None
        if self._separator is None:
            self._separator = Separator(array, rate, self.config.voices)
            self._stream, self._current = message.stream, CurrentVoice(self.config.voices.lead_in)
        self.on_voices(self._separator.hear(chunk.samples, start=message.start))

    def _on_tracks(self, message: Any) -> None:
        tracks = conversions.read_tracks(message)
        self.starts_stream(message.frames)
        self.on_tracks(message, tracks)

    def _announce(self, message: Any) -> None:
        tracks = {voice_id(track.id): track for track in message.tracks}
        for name in self._voices.keys() - tracks.keys():
            self._voices.pop(name).close()
        for name, track in tracks.items():
            if name not in self._voices:
                self._voices[name] = VoiceTopics(self, f"{VOICES}/{name}", self._kind)
            self._voices[name].say_speaking(track.active)
        self._frames.send(message.header, {f"voice_{name}": one for name, one in tracks.items()})
        self._tracked.send(message.header, tracks)
        self.announced = True

    def _stamp(self, voice: Voice) -> int:
        return self._origin + duration(voice.start)

    def each_second(self) -> None:
        """Keep the listeners right while no tracks come, and look for a rival."""
        if self.is_silent(topics.TRACKS):
            self.on_silence(conversions.header(self.now(), self._frame_id))
        if rival := self._tracked.rival():
            self.health.report(
                "rival",
                f"{rival} publishes {self._tracked.topic} too, so listeners lose and find the "
                "voices in turn: remap its list, as docs/voices.md says",
            )


NODE = VoicesNode
