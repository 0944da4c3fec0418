"""Audio that is read once from start to end: raw samples, a pipe, or an unfinished WAV."""

import io
import math
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import soundfile

from ...core.errors import InputError
from . import kinds, wav
from .audio_file import AudioFile

STANDARD_INPUT = Path("-")
# Each by ffmpeg's name: soundfile's name, and a sample's bytes.
SAMPLES = {
    "s8": ("PCM_S8", 1),
    "u8": ("PCM_U8", 1),
    "s16": ("PCM_16", 2),
    "s24": ("PCM_24", 3),
    "s32": ("PCM_32", 4),
    "f32": ("FLOAT", 4),
    "f64": ("DOUBLE", 8),
}
WIDTHS = dict(SAMPLES.values()) | {"ULAW": 1, "ALAW": 1}


class Layout(NamedTuple):
    """How interleaved samples are stored, in soundfile's terms."""

    samplerate: int
    channels: int
    subtype: str
    endian: str


def parse_layout(text: str) -> Layout:
    """Read a description such as `s16le:16000:4`."""
    match = re.fullmatch(r"([suf]\d+)(le|be)?:(\d{1,9}):(\d{1,9})", text.strip().lower())
    if not match or match[1] not in SAMPLES:
        raise InputError(
            f"--raw is '{text}': give format, rate and channels, as in s16le:16000:4. The formats "
            "are s8, u8, and s16, s24 (three bytes), s32, f32 and f64 with le or be"
        )
    endian = "BIG" if match[2] == "be" else "LITTLE"
    return Layout(int(match[3]), int(match[4]), SAMPLES[match[1]][0], endian)


def is_pipe(path: Path) -> bool:
    """Whether this input can be read only once."""
    return path == STANDARD_INPUT or not (path.is_file() or path.is_dir())


def open_sequential(path: Path, raw: str) -> "Pcm | AudioFile":
    """Open raw samples as `raw` describes them, or else audio with a header."""
    layout = parse_layout(raw) if raw else None
    name = "standard input" if path == STANDARD_INPUT else str(path)
    if path == STANDARD_INPUT and sys.stdin.isatty():
        raise InputError("standard input is a terminal: pipe audio into it, or name a file")
    try:
        file = sys.stdin.buffer if path == STANDARD_INPUT else path.open("rb")
        start = file.read(wav.PREAMBLE)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    kind = kinds.kind_of(start)
    if not start:
        raise InputError(f"{name} holds no samples")
    if layout and kind in (kinds.WAV, kinds.FLAC):
        raise InputError(f"{name} is {kind}, whose header gives its format: leave out --raw")
    if layout:
        return Pcm(path, file, layout, start=start)
    if kind == kinds.WAV:
        return Pcm(path, file, *_wav_header(file, name))
    if kind in (kinds.FLAC, "Ogg") or start.startswith(b"ID3"):
        return _Spooled(file, start)
    raise kinds.unknown(name)


class _Spooled(AudioFile):
    """A pipe's content kept in a temporary file, since its decoder must be able to seek."""

    def __init__(self, file: BinaryIO, start: bytes) -> None:
        self._copy = tempfile.NamedTemporaryFile(prefix="piped-")  # noqa: SIM115
        self._copy.write(start)
        shutil.copyfileobj(file, self._copy)
        self._copy.flush()
        super().__init__(Path(self._copy.name))


def _wav_header(file: BinaryIO, name: str) -> tuple[Layout, int]:
    """Read on to the samples; return their layout, and the bytes that the header promises."""
    if not (header := wav.read_header(file)):
        raise InputError(f"{name} ends within its WAV header")
    try:
        with soundfile.SoundFile(io.BytesIO(header[0])) as sound:
            layout = Layout(sound.samplerate, sound.channels, sound.subtype, "LITTLE")
    except RuntimeError:
        raise InputError(f"{name} has a WAV header that cannot be read") from None
    if layout.subtype not in WIDTHS:
        raise InputError(f"{name} is WAV coded as {layout.subtype}: give PCM, or a whole file")
    return layout, header[1]


class Pcm:
    """Samples from `start` and then `file`, of which a header has `promised` so many bytes."""

    def __init__(
        self,
        path: Path,
        file: BinaryIO,
        layout: Layout,
        promised: float = math.inf,
        start: bytes = b"",
    ) -> None:
        self._file, self._layout, self._promised, self._start = file, layout, promised, start
        self._frame = layout.channels * WIDTHS[layout.subtype]
        self.sample_rate, self.channels = layout.samplerate, layout.channels
        self.files = [Path("/dev/stdin") if path == STANDARD_INPUT else path]
        self.caveats: list[str] = []
        self.duration: float | None = None
        if not is_pipe(path) and self._frame * self.sample_rate:
            size = path.stat().st_size - file.tell() + len(start)
            self.duration = size // self._frame / self.sample_rate
            if promised < math.inf:
                self.caveats.append("the WAV header's length is unfinished or wrong: read it all")

    def blocks(self, duration: float) -> Iterator[np.ndarray]:
        """Yield float32 audio (samples, channels), `duration` seconds at a time."""
        size, pending, total = round(duration * self.sample_rate) * self._frame, self._start, 0
        with self._file:
            for data in self._bytes(size):
                pending, total = pending + data, total + len(data)
                if len(pending) >= size:
                    yield self._decoded(pending[:size])
                    pending = pending[size:]
        if len(pending) >= self._frame:
            yield self._decoded(pending)
        elif total < self._frame:
            raise InputError(f"{self.files[0]} holds no samples")
        if len(pending) % self._frame and self._promised == math.inf:
            self.caveats.append("the input ends within a sample: is --raw right?")

    def _decoded(self, data: bytes) -> np.ndarray:
        layout = self._layout._asdict() | {"format": "RAW", "dtype": "float32"}
        return soundfile.read(io.BytesIO(data), always_2d=True, **layout)[0]

    def _bytes(self, size: int) -> Iterator[bytes]:
        left = self._promised
        while left and (data := self._file.read(int(min(size, left)))):
            left -= len(data)
            yield data
        # A recorder cannot know the length when it writes the header, so only metadata ends it.
        data = b"" if left else self._file.read(9)
        if len(data) == 9 and not wav.names_a_chunk(data, wav.MAX_CHUNK):
            yield data
            yield from iter(lambda: self._file.read(size), b"")
