"""`speaker-tracking benchmark`."""

import argparse
import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..core import warmup
from ..core.compilation import switch
from ..core.errors import InputError
from ..core.features.framing import Resampler
from ..core.settings.units import SAMPLE_RATE
from ..core.stream.clock import Chunk
from ..evaluation import side_by_side, speed
from ..evaluation.speed import Workload
from ..formats.recordings.recording import Request, open_recording
from ..offline import BLOCK_DURATION
from .shared import speaker_model

CASES = ((4, 1), (8, 1), (12, 1), (16, 1), (4, 10))
SHORT, LONG_RUNS = 5, (1800, 10800)  # seconds
HEADINGS = "mics seconds features localizer tracker cascade voices p99_ms command peak_MB SRP-PHAT"


def run(options: argparse.Namespace) -> None:
    """Time the stages; with a peer, a recording or flags of `track`, whole commands instead."""
    if not 5 <= options.seconds <= 3600:
        raise InputError(f"--seconds is {options.seconds:g}: use 5 to 3600")
    if not 1 <= options.runs <= 100:
        raise InputError(f"--runs is {options.runs}: use 1 to 100")
    if bool(options.input) != bool(options.array):
        raise InputError("give --input and --array together")
    model, given = speaker_model(options), options.input and _read(options.input, options.array)
    warmup.exercise()
    if model or options.hindsight:
        people = f"--people-model={model.file.resolve()}" if model else ""
        _flags(given or speed.simulated(4, options.seconds), people, options.hindsight)
    elif options.peer or given:
        _commands(given, options)
    else:
        _stages(options.seconds)


def _read(path: Path, array: str) -> Workload:
    recording = open_recording(Request(path, array), BLOCK_DURATION)
    chunks = [event for event in recording.events if isinstance(event, Chunk)]
    if not recording.array or sum(chunk.duration for chunk in chunks) < SHORT:
        raise InputError(f"{path} needs at least {SHORT} s of audio")
    audio = np.vstack([chunk.samples for chunk in chunks]).T
    audio = Resampler(chunks[0].sample_rate, len(audio)).step(audio).T
    return Workload(replace(recording.array, board=None), audio)


def _print_row(values: Iterable[float]) -> None:
    cells = (f"{value:10.{2 if value % 1 and value < 20 else 0}f}" for value in values)
    print("".join(cells), flush=True)


def _commands(given: Workload | None, options: argparse.Namespace) -> None:
    print(f"Audio seconds per CPU second, start-up included; medians of {options.runs} runs.")
    print("`any` is `track` with tracking.speech_only false, and `default` is `track` as it is.")
    headings = "mics seconds any default" + " peer any/peer def/peer" * bool(options.peer)
    print("".join(f"{heading:>10}" for heading in headings.split()))

    def compare(work: Workload) -> None:
        speeds = side_by_side.speeds(work, options.peer, options.runs)
        ratios = [ours / peer for peer in speeds[2:] for ours in speeds[:2]]
        _print_row([work.audio.shape[1], work.seconds, *speeds, *ratios])

    if given:
        compare(given)
        print("The rows below are of simulated audio.")
    for microphones, repeats in CASES:
        compare(speed.simulated(microphones, options.seconds, repeats))
    array, audio, _ = given or speed.simulated(4, SHORT)
    short = Workload(array, audio[: SHORT * SAMPLE_RATE])
    cached, first = side_by_side.start_up(short, options.runs)
    print(f"`track` on {SHORT} s of audio takes {cached:.2f} s; the first run ever, {first:.2f} s.")


def _flags(work: Workload, people: str, hindsight: bool) -> None:
    print("`track -o --plot`: audio seconds per CPU second, start-up included, and peak memory.")
    print(f"{'flags':24}{'seconds':>10}{'speed':>10}{'peak_MB':>10}")
    extras = {"": [], "--voices": ["--voices=voices"]} | ({"--people": [people]} if people else {})
    cases = [(extra, late, 1) for extra in extras for late in range(1 + hindsight)]
    cases += [("", 1, math.ceil(long / work.seconds)) for long in LONG_RUNS if hindsight]
    for extra, late, repeats in cases:
        print(f"{' '.join(['--hindsight'] * late + [extra]):24}", end="", flush=True)
        run, flags = work._replace(repeats=repeats), extras[extra] + ["--hindsight"] * late
        _print_row([run.seconds, *side_by_side.speed_and_memory(run, flags)])


def _stages(seconds: float) -> None:
    print(f"Simulated audio, {'numba' if switch.kernels_wanted() else 'numpy'} path.")
    print("Speeds are audio seconds per CPU second; p99 is the cascade's time for 171 ms of audio.")
    print("`voices` is the fourth stage alone, which runs only when asked for.")
    print("`command` and `peak_MB` are of `track -o --plot` in a new process.")
    print("".join(f"{heading:>10}" for heading in HEADINGS.split()))
    for microphones, repeats in CASES:
        work = speed.simulated(microphones, seconds, repeats)
        stages, command = speed.time_stages(work), side_by_side.speed_and_memory(work)
        _print_row([microphones, work.seconds, *stages, *command, speed.time_srp_phat(work)])
