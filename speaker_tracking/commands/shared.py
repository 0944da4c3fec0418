"""What the commands that read audio all do."""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cache

from ..core import warmup
from ..core.settings.config import Config
from ..formats.recordings.recording import Recording, Request
from ..models.detector import load_detector
from ..models.speaker import SpeakerModel
from ..offline import Step, process
from .progress import warn, with_bar


def read_request(options: argparse.Namespace) -> Request:
    """Return the input that the options name."""
    given = {
        item.name: getattr(options, item.name) for item in fields(Request) if item.name in options
    }
    if "inputs" in options:
        given |= {"path": options.inputs[0], "more_paths": tuple(options.inputs[1:])}
    return Request(**given)


def configure(options: argparse.Namespace) -> Config:
    """Return the parameters of `--config`, with those that flags set in their place.

    A model that will not do is refused here, before any audio is read.
    """
    config = Config()
    if options.config:
        from ..formats.text.config_file import load_config  # slow to import

        with warnings.catch_warnings(record=True) as notices:  # of retired parameters
            warnings.simplefilter("always")
            config = load_config(options.config)
        for notice in notices:
            warn(f"{options.config}: {notice.message}")
    flags = {name: value for name, value in vars(options).items() if "." in name}
    config = config.updated({name: value for name, value in flags.items() if value is not None})
    if config.features.detector_model:
        load_detector(config.features.detector_model)
    speaker_model(options)
    return config


def speaker_model(options: argparse.Namespace) -> SpeakerModel | None:
    """Return the speaker model, if the options ask for people."""
    return _speaker_model(options.people_model) if options.people or options.people_model else None


_speaker_model = cache(SpeakerModel)


def tell_caveats(recording: Recording, tell: Callable[[str], None] = warn) -> None:
    """Pass on what reading has found since the last call."""
    while recording.caveats:
        tell(f"{recording.name}: {recording.caveats.pop(0)}")


def get_ready(duration: float | None) -> None:
    """Load the kernels for so many seconds of audio, or compile them if that is worth the wait."""
    if warmup.prepare(duration):
        print("Compiling the kernels, once; this takes about 15 s.", file=sys.stderr)
        warmup.compile_now()


def steps(
    recording: Recording, config: Config, bar: bool = True, tell: Callable[[str], None] = warn
) -> Iterator[Step]:
    """Process a recording, with a progress `bar` on a terminal, and `tell` each problem once."""
    tell_caveats(recording, tell)
    get_ready(recording.duration)
    run, named = process(recording.events, config), set()
    for step in with_bar(run, recording.name, recording.duration, _start) if bar else run:
        tell_caveats(recording, tell)
        for subject, text in step.problems.items():
            if subject == "dropped audio" and recording.live:
                tell(f"{recording.name}: overrun at {_start(step):.0f} s; {text}")
            elif subject not in named:
                named.add(subject)
                tell(f"{recording.name}, first at {_start(step):.0f} s: {text}")
        yield step
    tell_caveats(recording, tell)


def _start(step: Step) -> float:
    return step.offset + step.tracks.frames.first * step.tracks.frames.period
