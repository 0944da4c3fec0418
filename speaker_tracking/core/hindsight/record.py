"""What hindsight keeps of a live run: the awake sources' rows, at under half their size."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..errors import InputError
from ..timeline import Frames
from ..tracks import SOURCE, Tracks

_VALUES = (
    "fixed_azimuth", "fixed_elevation", "azimuth_std", "heard_azimuth", "heard_elevation",
    "evidence", "sounding", "speech_probability", "distance", "distance_std",
)  # fmt: skip
# As in SOURCE, but `frame` counts from the stream's first. `position` is the array's, or NaN.
KEPT = np.dtype(
    [("frame", np.int64), ("id", np.int64), ("person_id", np.int32)]
    + [(name, np.float32) for name in _VALUES]
    + [("position", np.float32, 3)]
)


class Record:
    """One stream's `frames`, chunk by chunk, and the frame `beyond` each live track's last.

    It is `raw` if it has the sources' own observations, and not only the tracks.
    """

    def __init__(self, run: Iterable[Tracks]) -> None:
        self.frames: list[Frames] = []
        self.beyond: dict[int, int] = {}
        self.end, self.raw = 0, False
        self._sources: dict[int, bytearray] = {}
        for tracks in run:
            self._add(tracks)

    def sources(self) -> Iterator[np.ndarray]:
        """Yield each source's rows of `KEPT`, for the frames in which it was awake or sounded."""
        return (np.frombuffer(rows, KEPT) for rows in self._sources.values())

    def _add(self, tracks: Tracks) -> None:
        frames, rows = tracks.frames, tracks.rows
        if self.frames and (frames.first < self.end or frames.period != self.frames[0].period):
            raise InputError("hindsight takes the tracks of one stream, in their order")
        self.frames.append(frames)
        self.end = frames.first + len(frames)
        ends = frames.first + rows["frame"] + 1
        self.beyond.update(zip(rows["id"].tolist(), ends.tolist(), strict=True))
        self.raw |= len(tracks.sources) > 0
        sources = tracks.sources if len(tracks.sources) else _as_sources(rows)
        sources = sources[(sources["awake"] | (sources["sounding"] > 0.5)) & ~sources["ignored"]]
        kept = np.zeros(len(sources), KEPT)
        for name in ("frame", "id", "person_id", *_VALUES):
            kept[name] = sources[name]
        kept["position"] = frames.position[kept["frame"]] if len(frames.position) else np.nan
        kept["frame"] += frames.first
        for source in np.unique(sources["source"]).tolist():
            own = kept[sources["source"] == source]
            self._sources.setdefault(source, bytearray()).extend(own.tobytes())


def _as_sources(rows: np.ndarray) -> np.ndarray:
    """Return what can be told of the sources from the tracks alone, as messages carry them."""
    sources = np.zeros(len(rows), SOURCE)
    sources[list(rows.dtype.names or ())] = rows
    sources["source"] = rows["id"]
    sources["evidence"] = sources["sounding"] = rows["active"]
    sources["heard_azimuth"] = rows["fixed_azimuth"]
    sources["heard_elevation"] = rows["fixed_elevation"]
    return sources
