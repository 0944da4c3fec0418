"""`speaker-tracking evaluate`."""

import argparse
import multiprocessing
import os
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
from tqdm import tqdm

from ..core.arrays.presets import PRESETS
from ..core.errors import InputError
from ..core.settings.config import Config
from ..core.stream.channels import parse_channels
from ..core.table import TrackTable
from ..evaluation.clips import Clip, find_clips
from ..evaluation.metrics import STEP, Score, score
from ..evaluation.score_table import HINDSIGHT, LOCALIZATION, TRACKING, score_table
from ..formats.recordings.locata import LocataFolder
from ..formats.recordings.recording import open_recording
from ..formats.recordings.submission import write_submission
from ..formats.text.array_file import load_array
from ..formats.text.tables import read_truth
from ..offline import BLOCK_DURATION, Step, track_table
from .answers import in_hindsight, live
from .progress import warn
from .shared import configure, get_ready, read_request, speaker_model, steps

Result = tuple[dict[str, Score], list[str]]  # the scores by stage, and the warnings


def run(options: argparse.Namespace) -> None:
    """Print a row for each group of clips and stage, as in the paper's Table 1."""
    request, config = read_request(options), configure(options)
    clips = find_clips(request, options.locata_array)
    if options.submission and not all(clip.is_locata for clip in clips):
        raise InputError("--submission is for LOCATA recordings only")
    for array in sorted({clip.request.array for clip in clips} - {""}):
        _suggest_preset(array)
    totals: dict[tuple[str, str], Score] = defaultdict(Score)
    results = _results(clips, config, options)
    for clip, (scores, warnings) in zip(clips, results, strict=True):
        for text in warnings:
            warn(text)
        for stage, result in scores.items():
            totals[clip.group, stage] += result
    if len({group for group, _ in totals}) > 1:
        for (_, stage), result in list(totals.items()):
            totals["all", stage] += result
    if totals:
        print(score_table(totals, people=bool(speaker_model(options))))


def _results(clips: list[Clip], config: Config, options: argparse.Namespace) -> Iterator[Result]:
    """Yield each clip's result in order, from `--jobs` processes; 0 is one for each core."""
    if (jobs := options.jobs) < 0:
        raise InputError(f"--jobs is {jobs}: give 1 or more, or 0 for all cores")
    jobs = min(jobs or _cores(), len(clips))
    work = partial(_evaluate, config=config, options=options, bar=jobs == 1)
    if jobs == 1:
        yield from map(work, clips)
        return
    get_ready(None)  # so that the kernels are compiled once, and not by every process
    # Spawned, since forking is not safe once a library has started threads.
    quiet = signal.SIGINT, signal.SIG_IGN
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), signal.signal, quiet)
    try:
        results = pool.map(work, clips)
        yield from tqdm(results, total=len(clips), unit="clip", disable=None, leave=False)
    finally:
        pool.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _evaluate(clip: Clip, config: Config, options: argparse.Namespace, bar: bool) -> Result:
    path, channels = clip.request.path, parse_channels(clip.request.channels)
    name = "/".join(path.parts[-3 if clip.is_locata else -2 :])
    said: list[str] = []
    locata = LocataFolder(path, channels) if clip.is_locata else None
    start, recording = time.perf_counter(), open_recording(clip.request, BLOCK_DURATION)
    recording.name = name
    beside = path.with_suffix(".truth.csv")
    truth = locata.truth() if locata else read_truth(beside, recording.duration, said)
    if locata or clip.request.ignore_motion:
        truth = truth.relative()
    if locata and (sources := ", ".join(locata.without_activity())):
        said.append(f"{name}: no VAD file for {sources}: taken as speaking")

    tables = _tables(steps(recording, config, bar, said.append), config, options, bar)
    if locata and options.submission:
        best = tables[HINDSIGHT if options.hindsight else TRACKING]
        write_submission(options.submission, locata, best, time.perf_counter() - start)
    if locata and not locata.sources():
        return {}, [*said, f"{name} has no position_source files, so it is not scored"]
    if locata:
        tables = {stage: _where_known(table, truth) for stage, table in tables.items()}
    return {stage: score(truth, table) for stage, table in tables.items()}, said


def _tables(
    run: Iterator[Step], config: Config, options: argparse.Namespace, bar: bool
) -> dict[str, TrackTable]:
    """Return each stage's table. People are named in the last of them alone."""
    parts: dict[str, list[TrackTable]] = {LOCALIZATION: [], TRACKING: []}

    def noted() -> Iterator[Step]:
        for step in run:
            parts[LOCALIZATION].append(step.peak_table())
            parts[TRACKING].append(replace(step.track_table(), persons=None))
            yield step

    answers = partial(in_hindsight, bar=bar) if options.hindsight else live
    final = answers(noted(), config, embed=speaker_model(options))
    parts[HINDSIGHT if options.hindsight else TRACKING] = [
        track_table(tracks, offset) for tracks, offset, _ in final
    ]
    return {stage: TrackTable.joined(tables) for stage, tables in parts.items()}


def _where_known(table: TrackTable, truth: TrackTable) -> TrackTable:
    """Silence the rows at times that LOCATA marks as not valid."""
    known = np.isin(np.round(table.times / STEP), np.round(truth.times / STEP))
    return replace(table, active=table.active & known)


def _suggest_preset(name: str) -> None:
    array = load_array(name)
    for preset, known in PRESETS.items():
        if known.model and not array.model and np.array_equal(array.microphones, known.microphones):
            warn(f"{name} has the positions of {preset}; --array {preset} adds the head's model")
            return
