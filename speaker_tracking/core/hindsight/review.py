"""A finished run in, the same frames out, with tracks that know the end."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..settings.config import Config
from ..timeline import Frames
from ..tracks import ROW, SOURCE, Tracks
from .joining import join
from .record import Record
from .track import Track
from .turns import find_turns


def with_hindsight(run: Iterable[Tracks], config: Config | None = None) -> Iterator[Tracks]:
    """Take every `Tracks` of one stream, in order; return better ones for the same frames.

    All of `run` is read first, and not kept: pass a generator to save memory. Ids count from 1 in
    order of first speech. Tracks without their `sources`, as from messages, gain less.
    """
    return iter(Review(run, config or Config()))


class Review:
    """Gives the revised `Tracks` chunk by chunk, as often as it is iterated.

    They last `duration` seconds, and their ids run from `first_id` up to `next_id`.
    """

    def __init__(self, run: Iterable[Tracks], config: Config, first_id: int = 1) -> None:
        record, settings = Record(run), config.hindsight
        self._frames, self._first_id = record.frames, first_id
        period = record.frames[0].period if record.frames else 1.0
        self.duration, lag = record.end * period, config.tracking.lag * record.raw
        turns = [turn for rows in record.sources() for turn in find_turns(rows, period, settings)]
        spoken = [turn for turn in turns if turn.is_speech or not config.tracking.speech_only]
        others = [turn for turn in turns if not turn.is_speech and config.tracking.speech_only]
        self._tracks = [
            Track(own, record.beyond.get(own[-1].commonest("id"), 0), period, lag, settings)
            for own in join(spoken, period, config.tracking.lifetime, settings)
        ]
        self.next_id = first_id + len(self._tracks)
        self._tracks += [Track([turn], 0, period, lag, settings) for turn in others]
        self._lives = np.reshape([(track.start, track.end) for track in self._tracks], (-1, 2)).T

    def __iter__(self) -> Iterator[Tracks]:
        return map(self._revised, self._frames)

    def _revised(self, frames: Frames) -> Tracks:
        (starts, ends), parts = self._lives, [np.zeros(0, SOURCE)]
        for index in np.flatnonzero((starts < frames.first + len(frames)) & (ends > frames.first)):
            parts.append(rows := self._tracks[index].rows(frames))
            rows["source"], rows["sounding"], rows["awake"] = 1 + index, *[rows["active"]] * 2
            if self._first_id + index < self.next_id:
                rows["id"] = self._first_id + index
            else:
                rows["left_out"], rows["active"] = True, False
        sources = np.concatenate(parts, dtype=SOURCE)
        sources = sources[np.argsort(sources["frame"], kind="stable")]
        return Tracks(
            frames, sources[sources["id"] > 0][list(ROW.names or ())].astype(ROW), sources
        )
