"""Run the cascade over a recording, exactly as the nodes would."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .api import find_detector
from .core.localization.localizer import Localization, Localizer
from .core.settings.config import Config
from .core.stream.clock import Chunk
from .core.stream.front_end import Extracted, FrontEnd, Reading
from .core.table import TrackTable
from .core.timeline import Splicer
from .core.tracker import Tracker
from .core.tracks import Tracks
from .formats.text.tables import TIME_DECIMALS

# Seconds of a file in each chunk; every chunk has a cost of its own.
BLOCK_DURATION = 4.096


class Step(NamedTuple):
    """One chunk's results, `offset` seconds later in the recording than their frames say."""

    localizer: Localizer
    localization: Localization
    tracks: Tracks
    offset: float
    problems: dict[str, str]
    heard: Extracted

    def peak_table(self) -> TrackTable:
        """Return the localizer's peaks; the id is the peak's rank in its frame."""
        frame, azimuths, _ = self.localizer.peaks(self.localization)
        ranks = 1 + np.arange(len(frame)) - np.searchsorted(frame, frame)
        times = self.tracks.frames.times[frame] + self.offset
        return _rounded(TrackTable(times, ranks, azimuths, np.ones(len(frame), bool)))

    def track_table(self) -> TrackTable:
        """Return the tracks."""
        return track_table(self.tracks, self.offset)


def track_table(tracks: Tracks, offset: float) -> TrackTable:
    """Return tracks `offset` seconds later than their frames say, at the times of their file."""
    return _rounded(TrackTable.of(tracks, offset))


def _rounded(table: TrackTable) -> TrackTable:
    return replace(table, times=np.round(table.times, TIME_DECIMALS))


def process(events: Iterable[Chunk | Reading], config: Config) -> Iterator[Step]:
    """Yield each chunk's results."""
    detector, notice = find_detector(config)
    # The tracker has each source's own sound, and no output holds the mixture's verdict.
    front = FrontEnd(config.features, None if config.tracking.speech_only else detector)
    splicer, next_id = Splicer(), 1
    for extracted in _extract(front, events):
        stream, features, problems = extracted.stream, extracted.features, extracted.problems
        frames = features.frames
        if splicer.step(stream, frames.first, len(frames), frames.period):
            localizer = Localizer(stream.array, features.frequencies, config.localization)
            tracker = Tracker(frames.period, config, next_id, detector)
        if notice:
            problems["detector"], notice = notice, ""
        if front.motion.late:
            problems["motion"] = "the motion data does not cover the audio: the nearest yaw is held"
        localization = localizer.step(features)
        tracks, next_id = tracker.step(localization), tracker.next_id
        yield Step(localizer, localization, tracks, splicer.offset, problems, extracted)


def _extract(front: FrontEnd, events: Iterable[Chunk | Reading]) -> Iterator[Extracted]:
    for event in events:
        if isinstance(event, Chunk):
            yield from front.push(event)
        else:
            front.add(event)
    yield from front.flush()
