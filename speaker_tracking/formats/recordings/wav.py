"""The header of a WAV, for where libsndfile cannot trust it: in a pipe, or if it is unfinished."""

import io
from pathlib import Path
from typing import BinaryIO

from . import kinds

PREAMBLE = 12  # bytes: RIFF, a length, WAVE
MAX_CHUNK = 2**20


def read_header(file: BinaryIO) -> tuple[bytes, int] | None:
    """Read on from the preamble to the samples, if there are any.

    Return an empty WAV of the same format, and the bytes that the header promises.
    """
    form = long_size = b""
    while len(heading := file.read(8)) == 8:
        name, size = heading[:4], int.from_bytes(heading[4:], "little")
        if name == b"data":
            body = b"WAVE" + form + b"data" + bytes(4)
            empty = b"RIFF" + len(body).to_bytes(4, "little") + body
            return empty, int.from_bytes(long_size, "little") or size
        for left in range(size + size % 2, 0, -MAX_CHUNK):
            content = file.read(min(left, MAX_CHUNK))
            form = heading + content if name == b"fmt " else form
            long_size = content[8:16] if name == b"ds64" else long_size
    return None


def is_unfinished(path: Path) -> bool:
    """Whether this is a WAV whose header gives the wrong length."""
    with path.open("rb") as file:
        if kinds.kind_of(file.read(PREAMBLE)) != kinds.WAV or not (header := read_header(file)):
            return False
        after = file.tell() + header[1]
        room = file.seek(0, io.SEEK_END) - after
        file.seek(after if room > 0 else 0)
        return room < 0 or (room >= 8 and not names_a_chunk(file.read(9), room))


def names_a_chunk(start: bytes, room: int) -> bool:
    """Whether these 9 bytes begin metadata of at most `room` bytes, rather than more audio.

    A padding byte may come first.
    """
    for padding in (0, 1):
        name, size = start[padding : padding + 4], start[padding + 4 : padding + 8]
        fits = 8 + int.from_bytes(size, "little") <= room
        if name[:3] in (b"ID3", b"TAG") or (name.replace(b" ", b"").strip(b"_").isalnum() and fits):
            return True
    return False
