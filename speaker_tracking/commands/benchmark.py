"""`speaker-tracking benchmark`."""

import argparse
import math
from collections.abc import Iterable

import numpy as np

from ..core import warmup
from ..core.arrays.geometry import MicrophoneArray
from ..core.compilation import switch
from ..core.errors import InputError
from ..core.settings.units import SAMPLE_RATE
from ..evaluation import side_by_side, speed
from ..formats.text.array_file import load_array
from .shared import speaker_model

CASES = ((4, 1), (8, 1), (12, 1), (16, 1), (4, 10))
LONG_RUNS = (1800, 10800)  # seconds
HEADINGS = "mics seconds features localizer tracker cascade p99_ms command peak_MB voices SRP-PHAT"


def run(options: argparse.Namespace) -> None:
    """Time the stages; with a peer, a recording or flags of `track`, whole commands instead."""
    if not 5 <= options.seconds <= 3600:
        raise InputError(f"--seconds is {options.seconds:g}: use 5 to 3600")
    if not 1 <= options.runs <= 100:
        raise InputError(f"--runs is {options.runs}: use 1 to 100")
    if bool(options.input) != bool(options.array):
        raise InputError("give --input and --array together")
    model = speaker_model(options)
    warmup.exercise()
    if model or options.hindsight:
        _flags(options, f"--people-model={model.file.resolve()}" if model else "")
    elif options.peer or options.input:
        _commands(options)
    else:
        _stages(options)


def _print_row(values: Iterable[float]) -> None:
    cells = (f"{value:10.{2 if value % 1 and value < 20 else 0}f}" for value in values)
    print("".join(cells), flush=True)


def _commands(options: argparse.Namespace) -> None:
    given = options.input and side_by_side.read(options.input, load_array(options.array))
    print(f"Audio seconds per CPU second, start-up included; medians of {options.runs} runs.")
    print("`any` is `track` with tracking.speech_only false, and `default` is `track` as it is.")
    headings = "mics seconds any default" + " peer any/peer def/peer" * bool(options.peer)
    print("".join(f"{heading:>10}" for heading in headings.split()))

    def compare(array: MicrophoneArray, audio: np.ndarray, repeats: int = 1) -> None:
        speeds = side_by_side.speeds(array, audio, repeats, options.peer, options.runs)
        ratios = [ours / peer for peer in speeds[2:] for ours in speeds[:2]]
        _print_row([audio.shape[1], repeats * len(audio) / SAMPLE_RATE, *speeds, *ratios])

    if given:
        compare(*given)
        print("The rows below are of simulated audio.")
    for microphones, repeats in CASES:
        compare(*speed.workload(microphones, options.seconds), repeats)
    cached, first = side_by_side.start_up(*(given or speed.workload(4, 5)), options.runs)
    print(f"`track` on 5 s of audio takes {cached:.2f} s; the first run ever, {first:.2f} s.")


def _flags(options: argparse.Namespace, people: str) -> None:
    given = options.input and side_by_side.read(options.input, load_array(options.array))
    array, audio = given or speed.workload(4, options.seconds)
    print("`track -o --plot`: audio seconds per CPU second, start-up included, and peak memory.")
    print(f"{'flags':24}{'seconds':>10}{'speed':>10}{'peak_MB':>10}")
    extras = {"": [], "--voices": ["--voices=voices"]} | ({"--people": [people]} if people else {})
    cases = [(extra, late, 1) for extra in extras for late in range(1 + options.hindsight)]
    seconds = len(audio) / SAMPLE_RATE
    cases += [("", 1, math.ceil(long / seconds)) for long in LONG_RUNS if options.hindsight]
    for extra, late, repeats in cases:
        print(f"{' '.join(['--hindsight'] * late + [extra]):24}", end="", flush=True)
        figures = speed.time_command(array, audio, repeats, extras[extra] + ["--hindsight"] * late)
        _print_row([repeats * seconds, *figures])


def _stages(options: argparse.Namespace) -> None:
    print(f"Simulated audio, {'numba' if switch.kernels_wanted() else 'numpy'} path.")
    print("Speeds are audio seconds per CPU second; p99 is the time for a chunk of 171 ms.")
    print("`command` and `peak_MB` are of `track -o --plot` in a new process.")
    print("`voices` is the fourth stage alone, which runs only when asked for.")
    print("".join(f"{heading:>10}" for heading in HEADINGS.split()))
    for microphones, repeats in CASES:
        array, audio = speed.workload(microphones, options.seconds)
        stages = speed.time_stages(array, audio, repeats)
        command = speed.time_command(array, audio, repeats)
        row = microphones, options.seconds * repeats, *stages, *command
        _print_row([*row, speed.time_voices(array, audio), speed.time_srp_phat(array, audio)])
