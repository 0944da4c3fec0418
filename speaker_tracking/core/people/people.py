"""Stage 5, live: voices and tracks in, the tracks with their persons out."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future
from dataclasses import replace

import numpy as np

from ..settings.people import PeopleConfig
from ..tracks import Tracks
from ..voices.separator import Voice
from .roster import Roster
from .stretches import Cutter, Embedder, Stretch, voice_print

BACKLOG = 16


class People:
    """Names the tracks by voice and place. `embed` turns 16 kHz samples into a speaker embedding.

    With an `executor`, `embed` runs there and `step` never waits for it: names come later instead.
    """

    def __init__(
        self, embed: Embedder, config: PeopleConfig | None = None, executor: Executor | None = None
    ) -> None:
        self._embed, self._executor = embed, executor
        self._config = config or PeopleConfig()
        self._roster = Roster(self._config)
        self._restart()

    @property
    def known(self) -> list[int]:
        """The ids of the people who are remembered."""
        return sorted(self._roster.people)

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
        rows, done = tracks.rows.copy(), 0
        for stretch, voice in self._prints(self._cutter.cut()):
            due = max(done, int(np.searchsorted(tracks.times, stretch.due)))
            self._label(rows[done:due], starts[done:due])
            self._names[stretch.track], done = (
                (self._roster.judge(stretch, voice), stretch.end),
                due,
            )
        self._label(rows[done:], starts[done:])
        return replace(tracks, rows=rows)

    def _restart(self) -> None:
        self._cutter = Cutter(self._config)
        self._names: dict[int, tuple[int, float]] = {}
        self._backlog: deque[tuple[Stretch, np.ndarray]] = deque(maxlen=BACKLOG)
        self._running: tuple[Stretch, Future[np.ndarray | None]] | None = None

    def _prints(
        self, pieces: list[tuple[Stretch, np.ndarray]]
    ) -> Iterator[tuple[Stretch, np.ndarray]]:
        if not self._executor:
            for stretch, samples in pieces:
                if (voice := voice_print(self._embed, samples)) is not None:
                    yield stretch, voice
            return
        self._backlog += pieces
        if self._running and self._running[1].done():
            (stretch, future), self._running = self._running, None
            if (voice := future.result()) is not None:
                yield stretch, voice
        if self._backlog and not self._running:
            stretch, samples = self._backlog.popleft()
            self._running = stretch, self._executor.submit(voice_print, self._embed, samples)

    def _label(self, rows: np.ndarray, starts: np.ndarray) -> None:
        rows["person_id"] = 0
        for track, (person, heard) in self._names.items():
            stale = starts > heard + self._config.trust
            rows["person_id"][(rows["id"] == track) & ~stale] = person
