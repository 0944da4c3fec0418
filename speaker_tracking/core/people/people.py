"""Stage 5, live: voices and tracks in, the tracks with their persons out."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import replace
from functools import partial

import numpy as np

from ..settings.people import PeopleConfig
from ..tracks import Tracks
from ..voices.separator import Voice
from .prints import Embedder, Print, take_print
from .roster import Roster
from .stretches import Cutter, Stretch

# Stretches that may wait for a slow model. Beyond it, the oldest go unheard.
BACKLOG = 8


class People:
    """Names the tracks by voice and place. `embed` turns 16 kHz samples into a speaker embedding.

    With an `executor`, `embed` runs there and `step` never waits for it: names come later instead.
    """

    def __init__(
        self, embed: Embedder, config: PeopleConfig | None = None, executor: Executor | None = None
    ) -> None:
        self._embed, self._executor = embed, executor
        self._config = config or PeopleConfig()
        self._roster, self._cutter = Roster(self._config), Cutter(self._config)
        self._backlog: list[tuple[Stretch, Future[Print | None]]] = []

    @property
    def known(self) -> list[int]:
        """The ids of the people who are remembered."""
        return sorted(self._roster.known)

    def forget(self) -> None:
        """Drop every print, name and sample. No id is given again."""
        self._roster = Roster(self._config, self._roster.next_id)
        self._restart()

    def hear(self, voices: Iterable[Voice]) -> None:
        """Take voices that come without tracks, as from `Separator.hear`."""
        self._cutter.hear(voices)

    def step(self, voices: Iterable[Voice], tracks: Tracks) -> Tracks:
        """Take a chunk's tracks and what the separator gave for them; fill in `person_id`.

        Frames that go back in time begin a new stream, in which the people are still known.
        """
        if len(tracks.frames) and tracks.frames.times[0] <= self._cutter.now:
            self._restart()
        self._cutter.hear(voices)
        starts = self._cutter.follow(tracks)
        rows, times, done = tracks.rows.copy(), tracks.times, 0
        for stretch, voice in self._prints():
            if voice:
                due = max(done, int(np.searchsorted(times, stretch.due)))
                self._label(rows[done:due], starts[done:due])
                self._roster.judge(stretch, voice)
                done = due
        self._label(rows[done:], starts[done:])
        if len(tracks.frames):
            self._drop_ended(set(rows["id"].tolist()))
        return replace(tracks, rows=rows, sources=_named_alike(tracks.sources, rows))

    def _restart(self) -> None:
        self._roster.leave_places()
        self._cutter = Cutter(self._config)
        while self._backlog:
            self._backlog.pop()[1].cancel()

    def _prints(self) -> Iterator[tuple[Stretch, Print | None]]:
        for stretch, samples in self._cutter.cut():
            if self._roster.is_settled(stretch):
                continue
            job = partial(take_print, self._embed, samples, stretch.worth)
            if self._executor:
                self._queue(stretch, self._executor.submit(job))
            else:
                yield stretch, job()
        while self._backlog and self._backlog[0][1].done():
            stretch, future = self._backlog.pop(0)
            yield stretch, future.result()

    def _queue(self, stretch: Stretch, future: "Future[Print | None]") -> None:
        """Add a stretch, and call off what has not begun and is superseded or too old."""
        for index, (earlier, waiting) in enumerate(self._backlog):
            if earlier.key == stretch.key or index <= len(self._backlog) - BACKLOG:
                waiting.cancel()
        self._backlog = [
            job for job in [*self._backlog, (stretch, future)] if not job[1].cancelled()
        ]

    def _label(self, rows: np.ndarray, starts: np.ndarray) -> None:
        rows["person_id"] = 0
        for track, verdict in self._roster.verdicts.items():
            unchecked = starts > verdict.stretch.end + self._config.trust
            rows["person_id"][(rows["id"] == track) & ~unchecked] = verdict.person

    def _drop_ended(self, live: set[int]) -> None:
        verdicts = self._roster.verdicts
        for track in verdicts.keys() - live:
            if verdicts[track].stretch.end + self._config.trust < self._cutter.now:
                del verdicts[track]


def _named_alike(sources: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """Return the sources with the persons of their tracks' rows; hindsight reads only them."""
    keys = (one["frame"] + 1j * one["id"] for one in (sources, rows))
    sources, (_, own, named) = sources.copy(), np.intersect1d(*keys, return_indices=True)
    sources["person_id"][own] = rows["person_id"][named]
    return sources
