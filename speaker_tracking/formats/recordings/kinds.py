"""Tell a recording's kind by its first bytes."""

import re
import shlex
from pathlib import Path

from ...core.errors import InputError

START_BYTES = 16
RAW_SUFFIXES = (".raw", ".pcm")
AUDIO_SUFFIXES = (
    ".wav", ".flac", ".rf64", ".w64", ".aif", ".aiff", ".au", ".caf", ".sph", ".ogg", ".oga",
    ".opus", ".mp3", ".m4a", ".aac", ".wma", *RAW_SUFFIXES,
)  # fmt: skip
BAG_SUFFIXES = (".bag", ".mcap", ".db3")
WAV, FLAC = "WAV", "FLAC"
SIGNATURES = {
    WAV: rb"(RIFF|RF64)....WAVE",
    FLAC: rb"fLaC",
    **dict(zip(BAG_SUFFIXES, (rb"#ROSBAG", rb"\x89MCAP", rb"SQLite format"), strict=True)),
    "Ogg": rb"OggS",
    "MP3": rb"ID3|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]",
    "AAC": rb"\xff[\xf0\xf1\xf8\xf9]",
    "M4A or MP4": rb"....ftyp",
    "WebM or Matroska": rb"\x1a\x45\xdf\xa3",
    "WMA": rb"\x30\x26\xb2\x75",
    "AMR": rb"#!AMR",
    "WavPack": rb"wvpk",
    "AVI": rb"RIFF....AVI ",
    "CAF": rb"caff",
    "AIFF": rb"FORM....AIF",
}


def kind_of(start: bytes) -> str:
    """Return a key of `SIGNATURES`, or nothing."""
    return next((kind for kind, sign in SIGNATURES.items() if re.match(sign, start, re.S)), "")


def is_recording(path: Path) -> bool:
    """Whether a file holds audio or a bag, by its name or its content."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(START_BYTES)
    return bool(start and (path.suffix.lower() in AUDIO_SUFFIXES + BAG_SUFFIXES or kind_of(start)))


def undecodable(path: Path | str, kind: str) -> InputError:
    """Return the error for audio of a kind that cannot be decoded here."""
    return InputError(
        f"{path} is {kind}, which cannot be decoded here: convert it with `ffmpeg -i "
        f"{shlex.quote(str(path))} -c:a pcm_s24le converted.wav`. Directions are reliable only "
        "if it was recorded without lossy coding"
    )


def unknown(name: Path | str) -> InputError:
    """Return the error for bytes of no known kind."""
    return InputError(
        f"{name} is not audio with a known header: give WAV, FLAC, a bag or a LOCATA folder, or "
        "describe raw samples as in --raw s16le:16000:4 (format, rate, channels)"
    )
