"""Directions over time: tracks, peaks or ground truth."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from .tracks import Tracks


@dataclass(frozen=True, eq=False)
class TrackTable:
    """Equally long columns: seconds, whole-number ids, radians, and whether the id speaks.

    The further angles, the `distances` in metres and the `persons` are None where not known.
    """

    times: np.ndarray
    ids: np.ndarray
    azimuths: np.ndarray
    active: np.ndarray
    elevations: np.ndarray | None = None
    fixed_azimuths: np.ndarray | None = None
    fixed_elevations: np.ndarray | None = None
    distances: np.ndarray | None = None
    persons: np.ndarray | None = None

    @classmethod
    def of(cls, tracks: Tracks, offset: float = 0.0) -> "TrackTable":
        """Return the tracker's rows, `offset` seconds later than their frames say."""
        names = ("id", "azimuth", "active", "elevation", "fixed_azimuth", "fixed_elevation")
        columns = (tracks.rows[name] for name in (*names, "distance", "person_id"))
        return cls(tracks.times + offset, *columns)

    @classmethod
    def joined(cls, tables: Iterable["TrackTable"]) -> "TrackTable":
        """Return the rows of all the tables in order of time, with the columns that all have."""
        empty = cls(np.zeros(0), np.zeros(0, int), np.zeros(0), np.zeros(0, bool))
        parts = [table._columns() for table in tables] or [empty._columns()]
        shared = [name for name in parts[0] if all(name in part for part in parts)]
        table = cls(**{name: np.concatenate([part[name] for part in parts]) for name in shared})
        return table._rows(np.argsort(table.times, kind="stable"))

    def at(self, time: float) -> "TrackTable":
        """Return one row for each id at the latest time up to `time`; rows must be in order."""
        end = int(np.searchsorted(self.times, time, "right"))
        start = int(np.searchsorted(self.times, self.times[end - 1])) if end else 0
        return self._rows(start + np.unique(self.ids[start:end], return_index=True)[1])

    def relative(self) -> "TrackTable":
        """Return the table without its angles in the fixed frame."""
        return replace(self, fixed_azimuths=None, fixed_elevations=None)

    def _columns(self) -> dict[str, np.ndarray]:
        return {name: column for name, column in vars(self).items() if column is not None}

    def _rows(self, rows: np.ndarray) -> "TrackTable":
        return TrackTable(**{name: column[rows] for name, column in self._columns().items()})
