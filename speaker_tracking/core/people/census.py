"""Stage 5 with hindsight: who spoke each stretch of a whole recording."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..settings.people import PeopleConfig
from ..tracks import Tracks
from ..voices.separator import Voice
from .clustering import cluster
from .prints import Embedder, Print, take_print
from .stretches import Cutter, Stretch


class Names:
    """The person of each stretch of each track."""

    def __init__(self, stretches: list[Stretch], persons: Iterable[int]) -> None:
        by_track: dict[int, list[tuple[float, float, int]]] = {}
        for stretch, person in zip(stretches, persons, strict=True):
            by_track.setdefault(stretch.track, []).append((stretch.start, stretch.end, person))
        self._tracks = {}
        for track, spans in by_track.items():
            starts, ends, named = np.transpose(sorted(spans))
            self._tracks[track] = (ends[:-1] + starts[1:]) / 2, named.astype(np.int64)

    def of(self, tracks: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Return the person of each track's stretch nearest to each time; 0 if it has none."""
        persons = np.zeros(tracks.shape, np.int64)
        for track in self._tracks.keys() & np.unique(tracks).tolist():
            (borders, named), own = self._tracks[track], tracks == track
            persons[own] = named[np.searchsorted(borders, times[own])]
        return persons


class Census:
    """Gathers a print of every stretch of speech, and no audio, to cluster them at the end."""

    def __init__(self, embed: Embedder, config: PeopleConfig) -> None:
        self._embed, self._config = embed, config
        self._cutter, self._offset = Cutter(self._config), 0.0
        self._heard: list[tuple[Stretch, Print]] = []

    def add(self, voices: Iterable[Voice], tracks: Tracks, offset: float) -> None:
        """Take a chunk's voices and tracks, of the stream that began `offset` seconds in."""
        if offset != self._offset:
            self._keep(self._cutter.flush())
            self._cutter, self._offset = Cutter(self._config), offset
        self._cutter.hear(voices)
        self._cutter.follow(tracks)
        self._keep(self._cutter.cut())

    def finish(self) -> Names:
        """Return who spoke when. Persons count from 1, in the order in which they first speak."""
        self._keep(self._cutter.flush())
        self._heard.sort(key=lambda heard: (heard[0].start, heard[0].track))
        stretches, prints = [one for one, _ in self._heard], [one for _, one in self._heard]
        return Names(stretches, cluster(stretches, prints, self._config))

    def _keep(self, pieces: list[tuple[Stretch, np.ndarray]]) -> None:
        for stretch, samples in pieces:
            if stretch.whole and (voice := take_print(self._embed, samples, stretch.worth)):
                start, end = stretch.start + self._offset, stretch.end + self._offset
                self._heard.append((replace(stretch, start=start, end=end), voice))
