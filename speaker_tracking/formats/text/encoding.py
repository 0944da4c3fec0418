"""Open text as editors and spreadsheets save it."""

import codecs
import io
from pathlib import Path
from typing import TextIO

from ...core.errors import InputError

MAX_CHARACTERS = 200_000


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("western", _as_western)


def open_text(path: Path) -> TextIO:
    """Open UTF-8, UTF-16 or UTF-32, marked or not, with any line ends.

    Bytes of another code page are taken as Windows-1252: wrong at worst in a name or a comment.
    """
    try:
        file = path.open("rb")
        start = file.peek(4)[:4]  # a pipe cannot be opened again
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        encoding = "utf-32"
    elif start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        encoding = "utf-16"
    elif start[1::2] == b"\0\0":
        encoding = "utf-16-le"
    elif start[::2] == b"\0\0":
        encoding = "utf-16-be"
    else:
        encoding = "utf-8-sig"
    return io.TextIOWrapper(file, encoding, "western")


def read_text(path: Path) -> str:
    """Return a file of settings, with plain spaces and minus signs."""
    with open_text(path) as file:
        text = file.read(MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path} is over {MAX_CHARACTERS} characters long: is it the right file?")
    if not text.strip():
        raise InputError(f"{path} is empty")
    return text.expandtabs(4).replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-")
