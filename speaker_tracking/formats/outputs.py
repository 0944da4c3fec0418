"""Write outputs so that nothing is lost: not by a failed run, nor by a name that was taken."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TextIO

from ..core.errors import InputError
from .recordings.kinds import is_recording

STANDARD_OUTPUT = Path("-")
PICTURE_MARK = "drawn by speaker_tracking"
# What only our outputs have in their first or last bytes.
SIGNS = (
    rb"\Atime_s,track_id,azimuth_deg,active",
    rb"\A# Metres and seconds; x forward",
    rb"\Ayear\tmonth\tday\thour\tminute\tsecond\ttimestamps\tazimuth",
    rb"\A\d+\.\d{3}\n\Z",  # a submission's run time
    PICTURE_MARK.encode(),
    # Before 0.3 a picture had no mark, but one of three sizes.
    rb"\A\x89PNG.{8}IHDR(\0\0\x05\x96\0\0(\x02\x49|\x03\x0c)|(\0\0\x02\x8a){2}).{,40}Matplotlib",
)
ENDS = 2**16


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Refuse an output that is an input or another output, under whatever name."""
    taken = [(path, "input") for path in inputs]
    for output in outputs:
        for path, kind in taken:
            if kind == "input" and not (path.is_file() or path.is_dir()):
                continue
            linked = output.is_file() and path.exists() and output.samefile(path)
            if linked or output.resolve() == path.resolve():
                raise InputError(f"{output} would overwrite the {kind} {path}: choose another name")
        taken.append((output, "other output"))


def is_standard_output(path: Path | None) -> bool:
    """Whether this is `-`, or another name for standard output."""
    return path in (STANDARD_OUTPUT, Path("/dev/stdout"))


@contextmanager
def writing_text(path: Path) -> Iterator[TextIO]:
    """Yield standard output, or a text file that takes the place of `path` only on success."""
    if is_standard_output(path):
        yield sys.stdout
        return
    with writing(path) as scratch, scratch.open("w") as file:
        yield file


@contextmanager
def writing(path: Path) -> Iterator[Path]:
    """As `replacing`, for a user's output: a file of that name that is not ours is set aside."""
    if is_recording(path):
        raise InputError(f"{path} is a recording, and would be overwritten: choose another name")
    with replacing(path) as scratch:
        yield scratch
        if not is_replaceable(path):
            set_aside(path)


def is_replaceable(path: Path) -> bool:
    """Whether nothing is there, or only an earlier run's table, picture or array file."""
    if not (path.is_file() and (size := path.stat().st_size)):
        return True
    with path.open("rb") as file:
        ends = file.read(ENDS)
        file.seek(max(len(ends), size - ENDS))
        ends += file.read()
    return any(re.search(sign, ends, re.DOTALL) for sign in SIGNS)


def set_aside(path: Path) -> None:
    """Give a file a name that is free, and say so."""
    path = path.resolve() if path.is_symlink() else path
    names = (path.with_name(f"{path.name}.bak{number or ''}") for number in count())
    kept = path.rename(next(name for name in names if not os.path.lexists(name)))
    print(f"warning: {path} was not from an earlier run: it is kept as {kept}", file=sys.stderr)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path, whose file or folder takes the place of `path` only on success."""
    if path.is_dir():
        raise InputError(f"{path} is an existing folder: choose another name")
    if path.exists() and not path.is_file():
        yield path  # a pipe or a device holds nothing to lose, and must not be replaced
        return
    target = path.resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=target.parent))
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    try:
        yield scratch / path.name
        os.replace(scratch / path.name, target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
