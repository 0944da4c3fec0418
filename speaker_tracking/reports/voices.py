"""The folder of a recording's voices: `<id>.flac` for each, and `turns.rttm`."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..core.errors import InputError
from ..core.settings.units import SAMPLE_RATE
from ..core.tracks import Tracks
from ..core.voices.separator import Voice
from ..core.voices.turns import Turns
from ..formats.outputs import check_outputs, replacing, set_aside
from ..formats.recordings.voice_file import VoiceFile, is_voice_file
from ..formats.text.rttm import earlier_speakers, rttm
from .person_voices import write_persons

TURNS = "turns.rttm"
VOICE_NAME = re.compile(r"(0|[1-9][0-9]*)\.flac")


class VoiceWriter:
    """Writes each track's voice into `folder`. `peak` is the largest sample, unclipped.

    With `by_person`, `finish` sorts them into each person's; 0 is whoever could not be named.
    """

    def __init__(self, folder: Path, by_person: bool) -> None:
        self._folder, self._by_person = folder, by_person
        self._files: dict[int, VoiceFile] = {}
        self._own_turns: dict[int, Turns] = defaultdict(Turns)  # each person's, by track
        self.turns = Turns("person_id" if by_person else "id")
        self.peak = 0.0

    def add(self, voices: Iterable[Voice], tracks: Tracks, offset: float) -> None:
        """Take the next voices and the next tracks, `offset` seconds later than they say."""
        for voice in voices:
            if voice.id not in self._files:
                self._files[voice.id] = VoiceFile(self._folder / f"{voice.id}.flac")
            self._files[voice.id].write(round(offset * SAMPLE_RATE) + voice.start, voice.samples)
            self.peak = max(self.peak, np.abs(voice.samples).max(initial=0))
            if voice.ended:
                self._files.pop(voice.id).close()
        self.turns.add(tracks, offset)
        persons = tracks.rows["person_id"]
        for person in np.unique(persons).tolist() if self._by_person else ():
            self._own_turns[person].add(
                replace(tracks, rows=tracks.rows[persons == person]), offset
            )

    def finish(self) -> list[Path]:
        """Return the files."""
        if not self._by_person:
            return _voices_in(self._folder)
        turns = {person: own.in_order() for person, own in self._own_turns.items()}
        return write_persons(turns, self._folder, self._folder / "persons")


@contextmanager
def open_voices(
    folder: Path, inputs: Iterable[Path], outputs: list[Path], name: str, by_person: bool = False
) -> Iterator[VoiceWriter]:
    """Yield a writer whose files take the place of an earlier run's only if this one succeeds.

    `outputs` are the run's other files, and `name` is the recording's.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is an existing file: give a folder for the voices")
    # Only a run by person may write 0.flac: to any other, a stranger's is not in the way.
    earlier = [
        path for path in _voices_in(folder) if by_person or path.stem != "0" or is_voice_file(path)
    ]
    check_outputs([*outputs, folder / TURNS, *earlier], inputs)
    for path in outputs:
        if VOICE_NAME.fullmatch(path.name) and path.parent.resolve() == folder.resolve():
            raise InputError(f"{path} is the name of a voice: choose another")
    for path in earlier:
        if not is_voice_file(path):
            raise InputError(f"{path} is not from an earlier run, and is in the way of the voices")
    speakers = earlier_speakers(folder / TURNS)
    with replacing(folder / TURNS) as turns:
        writer = VoiceWriter(turns.parent, by_person)
        yield writer
        written = {path.name: path for path in writer.finish()}
        if speakers and not speakers & {path.stem for path in earlier}:
            set_aside(folder / TURNS)  # it has our form, but names none of our voices
        turns.write_text(rttm(writer.turns.in_order(), name), encoding="utf-8")
        for path in written.values():
            os.replace(path, folder / path.name)
        for path in earlier:
            if path.name not in written:
                path.unlink()


def _voices_in(folder: Path) -> list[Path]:
    return [path for path in folder.glob("*.flac") if VOICE_NAME.fullmatch(path.name)]
