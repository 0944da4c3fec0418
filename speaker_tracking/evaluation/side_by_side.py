"""Time whole commands, ours and a peer's, in turn on the same audio."""

import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile

from ..core.errors import InputError
from ..core.settings.units import SAMPLE_RATE
from ..formats.text.array_file import write_array
from .speed import Workload

ARGUMENTS = ("track", "in.wav", "--array=array.yaml", "--output=out.csv")
TRACK = (sys.executable, "-m", "speaker_tracking", *ARGUMENTS)
# A child's ru_maxrss starts at its parent's size, so the child reports its own high-water mark.
WITH_PEAK = """
import re
from pathlib import Path
from speaker_tracking.entry_points import command_line
code = command_line()
Path("peak").write_text(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1])
raise SystemExit(code)
"""


def speeds(work: Workload, peer: str, runs: int) -> list[float]:
    """Return audio seconds per CPU second: without the voice detector, with it, and the peer's.

    The peer runs in a folder with `in.wav`, `in.raw` (interleaved 16-bit, 16 kHz) and
    `microphones.txt` (x, y and z in metres, a line each).
    """
    try:
        commands = [(*TRACK, "--config=any.yaml"), TRACK, shlex.split(peer)]
    except ValueError as error:
        raise InputError(f"cannot read --peer: {error}") from None
    with _folder(work) as folder:
        (folder / "any.yaml").write_text("tracking:\n  speech_only: false\n")
        soundfile.read(folder / "in.wav", dtype="int16")[0].tofile(folder / "in.raw")
        np.savetxt(folder / "microphones.txt", work.array.microphones, "%.6f")
        costs = [[_run(command, folder)[0] for command in commands if command] for _ in range(runs)]
    return list(work.seconds / np.median(costs, axis=0))


def speed_and_memory(work: Workload, flags: Sequence[str] = ()) -> tuple[float, float]:
    """Return the speed of `track` with start-up, table and plot, and its peak memory in MB."""
    with _folder(work) as folder:
        command = sys.executable, "-c", WITH_PEAK, *ARGUMENTS, "--plot=out.png", *flags
        return work.seconds / _run(command, folder)[0], int((folder / "peak").read_text()) / 1024


def start_up(work: Workload, runs: int) -> tuple[float, float]:
    """Return the wall time of `track`, with cached kernels and with none."""
    with _folder(work) as folder:
        cached = np.median([_run(TRACK, folder)[1] for _ in range(runs)])
        return float(cached), _run(TRACK, folder, NUMBA_CACHE_DIR=str(folder / "empty"))[1]


@contextmanager
def _folder(work: Workload) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        write_array(Path(name, "array.yaml"), work.array)
        with soundfile.SoundFile(f"{name}/in.wav", "w", SAMPLE_RATE, work.audio.shape[1]) as file:
            for _ in range(work.repeats):
                file.write(work.audio)
        yield Path(name)


def _run(command: Sequence[str], folder: Path, **variables: str) -> tuple[float, float]:
    """Return a command's CPU time, user and system, and its wall time."""
    before, began = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    result = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | variables,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    wall, after = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    if result.returncode:
        said = result.stderr.decode(errors="replace").strip()[-300:]
        raise InputError(f"`{shlex.join(command)}` ended with status {result.returncode}. {said}")
    return after.ru_utime - before.ru_utime + after.ru_stime - before.ru_stime, wall
