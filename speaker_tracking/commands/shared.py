"""What the commands that read audio all do."""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cache

import numpy as np
from tqdm import tqdm

from ..core import warmup
from ..core.settings.config import Config
from ..formats.recordings.recording import Recording, Request
from ..formats.text.config_file import load_config
from ..models.detector import load_detector
from ..models.speaker import SpeakerModel
from ..offline import Step, process


def warn(text: str) -> None:
    """Print a warning without breaking the progress bar."""
    tqdm.write(f"warning: {text}", file=sys.stderr)


def read_request(options: argparse.Namespace) -> Request:
    """Return the input that the options name."""
    given = {
        item.name: getattr(options, item.name) for item in fields(Request) if item.name in options
    }
    if "inputs" in options:
        given |= {"path": options.inputs[0], "more_paths": tuple(options.inputs[1:])}
    return Request(**given)


def read_config(name: str) -> Config:
    """Return the parameters of a file, or the defaults; a retired one draws a plain warning."""
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        config = load_config(name) if name else Config()
    for notice in notices:
        warn(f"{name}: {notice.message}")
    return config


def configure(options: argparse.Namespace) -> Config:
    """Return the parameters of `--config`, with those that flags set in their place.

    A model that will not do is refused here, before any audio is read.
    """
    flags = {name: value for name, value in vars(options).items() if "." in name}
    given = {name: value for name, value in flags.items() if value is not None}
    config = read_config(options.config).updated(given)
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
        print("Compiling the kernels, once; this takes about half a minute.", file=sys.stderr)
        warmup.exercise()


def steps(
    recording: Recording, config: Config, bar: bool = True, tell: Callable[[str], None] = warn
) -> Iterator[Step]:
    """Process a recording, with a progress `bar` on a terminal, and `tell` each problem once."""
    tell_caveats(recording, tell)
    get_ready(recording.duration)
    named = set()
    total, hidden = recording.duration and np.ceil(recording.duration), None if bar else True
    with tqdm(total=total, desc=recording.name, unit="s", disable=hidden, leave=False) as progress:
        for step in process(recording.events, config):
            frames = step.tracks.frames
            seconds = step.offset + frames.first * frames.period
            tell_caveats(recording, tell)
            for subject, text in step.problems.items():
                if subject == "dropped audio" and recording.live:
                    tell(f"{recording.name}: overrun at {seconds:.0f} s; {text}")
                elif subject not in named:
                    named.add(subject)
                    tell(f"{recording.name}, first at {seconds:.0f} s: {text}")
            progress.update(min(int(seconds), total or seconds) - progress.n)
            yield step
    tell_caveats(recording, tell)
