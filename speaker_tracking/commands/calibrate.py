"""`speaker-tracking calibrate`."""

import argparse
import math
from contextlib import nullcontext
from dataclasses import replace

from ..core.calibration.calibrator import Calibrator
from ..core.errors import InputError
from ..core.stream.clock import Chunk
from ..formats.outputs import check_outputs, writing
from ..formats.recordings.recording import Recording, open_recording
from ..formats.text.array_file import write_array
from ..offline import BLOCK_DURATION
from ..reports.changes import describe_changes
from .interruption import Stop
from .shared import get_ready, read_request, tell_caveats


def run(options: argparse.Namespace) -> None:
    """Write the mended array, and print what changed."""
    if options.elevation is not None and not abs(options.elevation) <= 70:
        raise InputError(f"--elevation is {options.elevation:g}: give -70 to 70 degrees")
    if options.output.suffix.lower() == ".cfg":
        raise InputError(f"{options.output} would be read as ODAS's: end its name in .yaml")
    elevation = None if options.elevation is None else math.radians(options.elevation)
    recording = open_recording(read_request(options), BLOCK_DURATION)
    check_outputs([options.output], recording.files)
    stop = Stop()
    recording.events = stop.ending(recording.events)
    with stop.armed() if recording.live else nullcontext(), writing(options.output) as scratch:
        result = _hear(recording).result(elevation)
        board, guess = recording.board, recording.array
        assert board and guess
        plain = board.channels == tuple(range(board.count))
        # A name such as "front left" goes with its microphone; a numbered one with its channel.
        numbered = all(name.startswith("microphone ") for name in guess.names)
        names = () if numbered else result.array.names
        write_array(scratch, replace(result.array, names=names, board=None if plain else board))
    print(describe_changes(guess, result, board.channels))
    print(f"Wrote {options.output}")


def _hear(recording: Recording) -> Calibrator:
    get_ready(recording.duration)
    calibrator = None
    for chunk in recording.events:
        if isinstance(chunk, Chunk) and chunk.array:
            if chunk.notice:
                raise InputError(chunk.notice)
            calibrator = calibrator or Calibrator(chunk.array, chunk.sample_rate)
            calibrator.step(chunk.samples)
            if calibrator.has_enough:
                break
    tell_caveats(recording)
    if not calibrator:
        raise InputError(f"{recording.name} holds no audio")
    return calibrator
