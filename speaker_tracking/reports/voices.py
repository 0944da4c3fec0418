"""The folder of a recording's voices: `<track id>.flac` for each, and `turns.rttm`."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from ..core.errors import InputError
from ..core.settings.units import SAMPLE_RATE
from ..core.settings.voices import VoiceConfig
from ..core.stream.front_end import Extracted, Stream
from ..core.tracks import Tracks
from ..core.voices.separator import Separator, Voice
from ..core.voices.turns import Turns
from ..formats.outputs import check_outputs, replacing, set_aside
from ..formats.recordings.voice_file import VoiceFile, is_voice_file
from ..formats.text.rttm import earlier_speakers, rttm

TURNS = "turns.rttm"
VOICE_NAME = re.compile(r"[1-9][0-9]*\.flac")


class VoiceWriter:
    """Separates chunk by chunk into `folder`. `peak` is the largest sample, unclipped."""

    def __init__(self, folder: Path, config: VoiceConfig) -> None:
        self._folder, self._config = folder, config
        self._stream: Stream | None = None
        self._separator: Separator | None = None
        self._first_sample = 0
        self._files: dict[int, VoiceFile] = {}
        self.turns = Turns()
        self.peak = 0.0

    def add(self, heard: Extracted, tracks: Tracks, offset: float) -> None:
        """Take one chunk and its tracks, `offset` seconds later than their frames say."""
        if heard.stream is not self._stream or not self._separator:
            self.end_stream()
            self._stream, self._first_sample = heard.stream, round(offset * SAMPLE_RATE)
            self._separator = Separator(heard.stream.array, heard.stream.sample_rate, self._config)
        self._write(self._separator.step(heard.chunk.samples, tracks, start=heard.start))
        self.turns.add(tracks, offset)

    def end_stream(self) -> None:
        """Write the rest of every voice."""
        if self._separator:
            self._write(self._separator.flush())
            self._separator = None

    def _write(self, voices: list[Voice]) -> None:
        for voice in voices:
            if voice.id not in self._files:
                self._files[voice.id] = VoiceFile(self._folder / f"{voice.id}.flac")
            self._files[voice.id].write(self._first_sample + voice.start, voice.samples)
            self.peak = max(self.peak, np.abs(voice.samples).max(initial=0))
            if voice.ended:
                self._files.pop(voice.id).close()


@contextmanager
def open_voices(
    folder: Path, config: VoiceConfig, inputs: Iterable[Path], outputs: list[Path], name: str
) -> Iterator[VoiceWriter]:
    """Yield a writer whose files take the place of an earlier run's only if this one succeeds.

    `outputs` are the run's other files, and `name` is the recording's.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is an existing file: give a folder for the voices")
    earlier = _voices_in(folder)
    check_outputs([*outputs, folder / TURNS, *earlier], inputs)
    for path in outputs:
        if VOICE_NAME.fullmatch(path.name) and path.parent.resolve() == folder.resolve():
            raise InputError(f"{path} is the name of a voice: choose another")
    for path in earlier:
        if not is_voice_file(path):
            raise InputError(f"{path} is not from an earlier run, and is in the way of the voices")
    speakers = earlier_speakers(folder / TURNS)
    with replacing(folder / TURNS) as turns:
        writer = VoiceWriter(turns.parent, config)
        yield writer
        writer.end_stream()
        if speakers and not speakers & {path.stem for path in earlier}:
            set_aside(folder / TURNS)  # it has our form, but names none of our voices
        turns.write_text(rttm(writer.turns.in_order(), name), encoding="utf-8")
        written = {path.name: path for path in _voices_in(turns.parent)}
        for path in written.values():
            os.replace(path, folder / path.name)
        for path in earlier:
            if path.name not in written:
                path.unlink()


def _voices_in(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.flac") if VOICE_NAME.fullmatch(path.name)]
