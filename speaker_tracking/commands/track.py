"""`speaker-tracking track`."""

import argparse
import sys
from contextlib import ExitStack, closing
from pathlib import Path

from ..core.errors import InputError
from ..core.settings.config import Config
from ..formats.outputs import check_outputs, is_standard_output
from ..formats.recording import Recording, open_recording
from ..formats.text.tables import FIRST_COLUMNS, write_table
from ..offline import BLOCK_DURATION
from ..reports.report import open_report, open_table
from ..reports.terminal import LiveView
from .interruption import until_interrupted
from .shared import configure, read_request, steps, warn


def run(options: argparse.Namespace) -> None:
    """Write the table, the plot, the peaks and the voices, and print who spoke."""
    config = configure(options)
    follow(open_recording(read_request(options), BLOCK_DURATION), config, options)


def follow(
    recording: Recording,
    config: Config,
    options: argparse.Namespace,
    show: bool = False,
) -> None:
    """Track through a recording into the outputs that `options` name, and print the summary.

    With `show`, the speakers are also shown as they come.
    """
    inputs = [*recording.files, Path(options.config)]
    piped = sum(map(is_standard_output, (options.output, options.peaks)))
    if piped > 1:
        raise InputError("only one of the tables can go to standard output")
    screen = sys.stderr if piped else sys.stdout
    outputs = [path for path in (options.output, options.plot, options.peaks) if path]
    check_outputs(outputs, inputs)
    with ExitStack() as stack:
        stack.enter_context(until_interrupted(recording))
        voices = None
        if options.voices:
            from ..reports.voices import open_voices  # slow to import, and often not needed

            title = Path(recording.name).stem
            voices = stack.enter_context(
                open_voices(options.voices, config.voices, inputs, outputs, title)
            )
        peaks = options.peaks and open_table(stack, options.peaks, FIRST_COLUMNS)
        report = stack.enter_context(
            open_report(
                options.output, options.plot, inputs, recording.name, sectors=config.sectors
            )
        )
        view = stack.enter_context(closing(LiveView(screen))) if show else None
        for step in steps(recording, config, bar=not show):
            report.add_weights(step.localization, step.offset)
            report.add_tracks(step.tracks, step.offset)
            if peaks:
                write_table(peaks, step.peak_table())
            if voices:
                voices.add(step.heard, step.tracks, step.offset)
            if view:
                view.show(step.tracks, step.offset)
    if voices and voices.peak > 1:
        warn(f"the voices reach {voices.peak:.3g} times full scale and were clipped")
    print(report.summary.text(recording.array), file=screen)
