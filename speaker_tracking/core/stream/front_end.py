"""Stamped chunks in, features out: what the features node and the command line both run."""

import secrets
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..detection.ear import Detector
from ..extractor import FeatureExtractor
from ..features.features import Features
from ..own_voice import own_voice
from ..readings import Source
from ..settings.features import FeatureConfig
from .clock import Chunk, SampleClock
from .inspection import Inspector
from .motion import Heading, Motion
from .robot_speech import RobotSpeech, SpeechSigns

# What a robot reports beside its audio.
Reading = Heading | RobotSpeech
RESTART = "time went back or the format changed: started anew"
OTHER_ARRAY = "the robot's voice was learnt with another array or band: it will be learnt anew"


class Stream:
    """An unbroken run of audio from one array, starting with `first`.

    Its `id` is random, so that the next node also notices when this one is restarted.
    """

    def __init__(self, first: Chunk, config: FeatureConfig, detector: Detector | None) -> None:
        assert first.array is not None
        self.array, self.sample_rate = first.array, first.sample_rate
        self.id, self.clock, self.position = secrets.randbits(32), SampleClock(first.stamp), 0.0
        self.extractor = FeatureExtractor(self.array, self.sample_rate, config, detector=detector)
        self.inspector = Inspector(self.array, self.extractor)

    def continues_with(self, chunk: Chunk) -> bool:
        """Whether the chunk belongs to this stream."""
        same = chunk.array is self.array and chunk.sample_rate == self.sample_rate
        return same and not self.clock.goes_back(chunk)

    def asking(self, source: Callable[[int, np.ndarray], np.ndarray]) -> Source:
        """Return a source of stamped readings as a function of the stream's own time."""
        return lambda times: source(self.clock.origin, times + self.clock.delay)


class Extracted(NamedTuple):
    """One chunk's features, the stream they belong to, and its problems by subject.

    The chunk begins `start` seconds after the stream's first sample, lost audio included.
    """

    stream: Stream
    features: Features
    problems: dict[str, str]
    chunk: Chunk
    start: float


class FrontEnd:
    """Starts a new stream when time goes back or the audio's format changes.

    A voice `detector` fills `Frames.speech`.
    """

    def __init__(self, config: FeatureConfig, detector: Detector | None = None) -> None:
        self.motion = Motion()
        self._signs = SpeechSigns()
        self._config, self._detector = config, detector
        self._stream: Stream | None = None
        self._signature: own_voice.Signature | None = None
        # Each of these is said once, with the next features.
        self._notices: dict[str, str] = {}

    @property
    def signature(self) -> own_voice.Signature | None:
        """What is known of the robot's own voice; it passes from stream to stream."""
        return self._stream.extractor.own_voice.signature if self._stream else self._signature

    @signature.setter
    def signature(self, signature: own_voice.Signature | None) -> None:
        self._signature = signature
        if self._stream:
            self._stream.extractor.own_voice.clear()
            if signature and not self._stream.extractor.own_voice.restore(signature):
                self._notices["robot voice"] = OTHER_ARRAY

    def add(self, reading: Reading) -> None:
        """Take a reading, before the audio that it is about."""
        if isinstance(reading, Heading):
            self.motion.add(reading)
        else:
            self._signs.add(reading)

    def push(self, chunk: Chunk, drop: bool = False) -> Iterator[Extracted]:
        """Take a chunk that `channels.select` has passed; with `drop`, only keep its time."""
        if self._stream is None or not self._stream.continues_with(chunk):
            yield from self.flush()
            stream, known = Stream(chunk, self._config, self._detector), self.signature
            if self._stream:
                self._notices["restart"] = RESTART
            if stream.array.caveat:
                self._notices["array"] = stream.array.caveat
            self._stream, self.signature = stream, known
        for settled, gap in self._stream.clock.push(chunk):
            if drop:
                self._stream.position += gap + settled.duration
                self._stream.extractor.skip(gap + settled.duration)
            else:
                yield self._extract(self._stream, settled, gap)

    def flush(self) -> Iterator[Extracted]:
        """Process what the clock holds back."""
        if self._stream is not None:
            for chunk, gap in self._stream.clock.flush():
                yield self._extract(self._stream, chunk, gap)

    def _extract(self, stream: Stream, chunk: Chunk, gap: float) -> Extracted:
        start, problems = stream.position + gap, {}
        stream.position = start + chunk.duration
        if gap:
            stream.extractor.skip(gap)
            problems["dropped audio"] = f"dropped audio: a gap of {gap:.2f} s was bridged"
        features = stream.extractor.step(
            chunk.samples,
            orientation=stream.asking(self.motion.orientation),
            position=stream.asking(self.motion.position),
            robot_speaking=stream.asking(self._signs.states),
        )
        if stream.extractor.own_voice.doubts:
            problems["robot speech"] = own_voice.STUCK
        problems |= stream.inspector.step(chunk, features) | self._notices
        self._notices = {}
        return Extracted(stream, features, problems, chunk, start)
