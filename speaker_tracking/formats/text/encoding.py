"""Open text as editors and spreadsheets save it."""

import codecs
from pathlib import Path
from typing import TextIO

from ...core.errors import InputError


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("western", _as_western)


def open_text(path: Path) -> TextIO:
    """Open UTF-8, UTF-16 or UTF-32, marked or not, with any line ends.

    Bytes of another code page are taken as Windows-1252: wrong at worst in a name or a comment.
    """
    try:
        with path.open("rb") as file:
            start = file.read(4)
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
    return path.open(encoding=encoding, errors="western")
