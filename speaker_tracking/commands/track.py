"""`speaker-tracking track`."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from ..core.errors import InputError
from ..core.settings.config import Config
from ..formats.outputs import check_outputs, is_standard_output
from ..formats.recordings.recording import Recording, open_recording
from ..formats.text.tables import FIRST_COLUMNS, write_table
from ..offline import BLOCK_DURATION, Step
from ..reports.report import open_report, open_table
from .answers import in_hindsight, live
from .interruption import Stop
from .progress import warn
from .shared import configure, read_request, speaker_model, steps


def run(options: argparse.Namespace) -> None:
    """Write the table, the plot, the peaks and the voices, and print who spoke."""
    config = configure(options)
    follow(open_recording(read_request(options), BLOCK_DURATION), config, options)


def follow(
    recording: Recording, config: Config, options: argparse.Namespace, show: bool = False
) -> None:
    """Track through a recording into the outputs that `options` name, and print the summary.

    With `show`, the speakers are also shown as they come. What only some runs need is imported
    where it is used, since a short file takes no longer to track than Python takes to start.
    """
    named = options.config, options.people_model, config.features.detector_model
    inputs = [*recording.files, *map(Path, named)]
    piped = sum(map(is_standard_output, (options.output, options.peaks)))
    if piped > 1:
        raise InputError("only one of the tables can go to standard output")
    outputs = [path for path in (options.output, options.plot, options.peaks) if path]
    check_outputs(outputs, inputs)
    embed, hindsight = speaker_model(options), options.hindsight
    stop, voices, view, aside = Stop(), None, None, None
    with ExitStack() as stack:
        if recording.live or hindsight:
            stack.enter_context(stop.armed())
            recording.events = stop.ending(recording.events)
        screen = sys.stderr if piped else sys.stdout
        if options.voices:
            from ..reports.voices import open_voices

            title, by_person = Path(recording.name).stem, bool(embed and hindsight)
            voices = stack.enter_context(
                open_voices(options.voices, inputs, outputs, title, by_person)
            )
        peaks = options.peaks and open_table(stack, options.peaks, FIRST_COLUMNS)
        files = options.output, options.plot, inputs, recording.name
        report = stack.enter_context(
            open_report(*files, sectors=config.sectors, people=bool(embed))
        )
        if show:
            from concurrent.futures import ThreadPoolExecutor

            from ..reports.terminal import LiveView

            view = stack.enter_context(closing(LiveView(screen, bool(embed))))
            # A sound card does not wait, so neither may the tracks for the speaker model.
            aside = stack.enter_context(ThreadPoolExecutor(1))

        def run() -> Iterator[Step]:
            for step in steps(recording, config, bar=not show):
                report.add_weights(step.localization, step.offset)
                if peaks:
                    write_table(peaks, step.peak_table())
                yield step
            if hindsight and stop.asked:
                warn("interrupted: the outputs will hold what came before. Ctrl-C again gives up")

        answers = in_hindsight if hindsight else partial(live, executor=aside)
        for tracks, offset, separated in answers(run(), config, bool(voices), embed):
            report.add_tracks(tracks, offset)
            if voices:
                voices.add(separated, tracks, offset)
            if view:
                view.show(tracks, offset)
    if voices and voices.peak > 1:
        warn(f"the voices reach {voices.peak:.3g} times full scale and were clipped")
    print(report.summary.text(recording.array), file=screen)
    if stop.asked and not recording.live:
        raise KeyboardInterrupt  # a script must be able to tell that the file was not finished
