"""Turns in NIST's Rich Transcription Time Marked format, which diarization tools read."""

import re
from collections.abc import Iterable
from pathlib import Path

from ...core.errors import InputError
from ...core.voices.turns import Turn

OUR_LINE = re.compile(rb"SPEAKER \S+ 1 \d+\.\d{3} \d+\.\d{3} <NA> <NA> (\d+) <NA> <NA>\r?\n")


def rttm(turns: Iterable[Turn], recording: str) -> str:
    """Return a line for each turn; the speaker's name is the turn's id."""
    # Spaces part the fields, and a file's name may hold bytes that are no text.
    name = "".join(c if c.isprintable() and not c.isspace() else "_" for c in recording) or "_"
    return "".join(
        f"SPEAKER {name} 1 {start:.3f} {end - start:.3f} <NA> <NA> {track} <NA> <NA>\n"
        for start, end, track in turns
    )


def earlier_speakers(path: Path) -> set[str]:
    """Return the speakers of the file that is there, if any; refuse one that `rttm` cannot give."""
    if not path.is_file():
        return set()
    speakers = set()
    with path.open("rb") as file:
        for line in file:
            if not (match := OUR_LINE.fullmatch(line)):
                raise InputError(
                    f"{path} is not from an earlier run, and is in the way of the turns: "
                    "move it, or choose another folder"
                )
            speakers.add(match[1].decode())
    return speakers
