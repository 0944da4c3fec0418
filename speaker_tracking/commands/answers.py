"""What may follow the tracker: hindsight, the voices and the people."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..core.settings.config import Config
from ..core.stream.front_end import Stream
from ..core.timeline import Frames
from ..core.tracks import Tracks
from ..formats.spool import Spool
from ..offline import Step
from .progress import with_bar

# The later stages are imported where they are used: most runs would wait for them in vain.
if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..core.hindsight.review import Review
    from ..core.people.prints import Embedder
    from ..core.voices.separator import Voice

Audio = tuple[np.ndarray, float]  # a chunk's samples, and its start in seconds


class Answer(NamedTuple):
    """Tracks and voices, `offset` seconds later in the recording than they say.

    Either may be empty, and the voices may run behind or ahead.
    """

    tracks: Tracks
    offset: float
    voices: Sequence[Voice] = ()


def live(
    steps: Iterable[Step],
    config: Config,
    voices: bool = False,
    embed: Embedder | None = None,
    executor: Executor | None = None,
) -> Iterator[Answer]:
    """Yield each step's answer at once. With the speaker model `embed`, it names the people."""
    if not (voices or embed):
        yield from (Answer(step.tracks, step.offset) for step in steps)
        return
    from ..core.people.people import People

    people = People(embed, config.people, executor) if embed else None
    for (stream, offset), run in groupby(steps, _stream_of):
        heard = ((step.tracks, _audio_of(step)) for step in run)
        for tracks, separated in _separate(heard, stream, config):
            yield Answer(people.step(separated, tracks) if people else tracks, offset, separated)


def in_hindsight(
    steps: Iterable[Step],
    config: Config,
    voices: bool = False,
    embed: Embedder | None = None,
    bar: bool = True,
) -> Iterator[Answer]:
    """Yield nothing until a stream has ended; then its voices, and at last all the tracks."""
    from ..core.hindsight.review import Review
    from ..core.people.census import Census

    census = Census(embed, config.people) if embed else None
    reviews: list[tuple[Review, float]] = []
    for (stream, offset), run in groupby(steps, _stream_of):
        first_id = reviews[-1][0].next_id if reviews else 1
        if not (voices or census):
            reviews.append((Review((step.tracks for step in run), config, first_id), offset))
            continue
        with closing(Spool()) as spool:
            reviews.append((review := Review(_spooled(run, spool), config, first_id), offset))
            heard = zip(_progress(review, "voices", bar), spool, strict=True)
            for tracks, separated in _separate(heard, stream, config):
                if census:
                    census.add(separated, tracks, offset)
                yield Answer(_nothing_after(tracks), offset, separated)
    names = census.finish() if census else None
    for review, offset in reviews:
        for tracks in _progress(review, "hindsight", bar):
            if names:
                tracks.rows["person_id"] = names.of(tracks.rows["id"], tracks.times + offset)
            yield Answer(tracks, offset)


def _stream_of(step: Step) -> tuple[Stream, float]:
    return step.heard.stream, step.offset


def _audio_of(step: Step) -> Audio:
    return step.heard.chunk.samples, step.heard.start


def _spooled(steps: Iterable[Step], spool: Spool) -> Iterator[Tracks]:
    for step in steps:
        spool.add(*_audio_of(step))
        yield step.tracks


def _separate(
    heard: Iterable[tuple[Tracks, Audio]], stream: Stream, config: Config
) -> Iterator[tuple[Tracks, list[Voice]]]:
    from ..core.voices.separator import Separator

    separator = Separator(stream.array, stream.sample_rate, config.voices)
    for tracks, (samples, start) in heard:
        yield tracks, separator.step(samples, tracks, start=start)
    yield _nothing_after(tracks), separator.flush()


def _nothing_after(tracks: Tracks) -> Tracks:
    frames = Frames(tracks.frames.first + len(tracks.frames), tracks.frames.period, np.zeros(0))
    return replace(tracks, frames=frames, rows=tracks.rows[:0], sources=tracks.sources[:0])


def _progress(review: Review, title: str, bar: bool) -> Iterable[Tracks]:
    if not bar:
        return review
    return with_bar(
        review, title, review.duration, lambda one: one.frames.first * one.frames.period
    )
