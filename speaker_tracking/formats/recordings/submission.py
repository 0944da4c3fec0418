"""The LOCATA challenge's submission files."""

from pathlib import Path

import numpy as np

from ...core.table import TrackTable
from ..outputs import is_replaceable, set_aside, writing
from .locata import TIME, LocataFolder

ALGORITHM = "speaker_tracking"
MAX_OFFSET = 0.02


def write_submission(root: Path, locata: LocataFolder, tracks: TrackTable, elapsed: float) -> None:
    """Write each track's direction at the required times, NaN while it is silent or absent."""
    folder = root.joinpath(*locata.folder.resolve().parts[-3:], ALGORITHM)
    valid = locata.required["valid_flag"] > 0
    times = locata.required["seconds"][valid]
    dates = [locata.required[name][valid] for name in TIME]
    # The challenge's elevation is measured down from straight up.
    rises = np.zeros(len(tracks.ids)) if tracks.elevations is None else tracks.elevations
    directions = np.column_stack([tracks.azimuths, np.pi / 2 - rises])
    written = []
    for number, track in enumerate(np.unique(tracks.ids[tracks.active]), 1):
        rows = np.flatnonzero(tracks.ids == track)
        nearest = rows[np.round(np.interp(times, tracks.times[rows], range(len(rows)))).astype(int)]
        speaking = tracks.active[nearest] & (np.abs(tracks.times[nearest] - times) < MAX_OFFSET)
        angles = np.where(speaking[:, None], directions[nearest], np.nan)
        lines = ["\t".join((*TIME, "timestamps", "azimuth", "elevation"))]
        for row in np.column_stack([*dates, times, angles]):
            lines.append("\t".join("NaN" if np.isnan(value) else f"{value:.15g}" for value in row))
        written.append(folder / f"source_{number}.txt")
        with writing(written[-1]) as scratch:
            scratch.write_text("\n".join(lines) + "\n")
    with writing(folder / "telapsed.txt") as scratch:
        scratch.write_text(f"{elapsed:.3f}\n")
    # The challenge's scorer would take an earlier run's extra tracks for this run's.
    for stale in set(folder.glob("source_*.txt")) - set(written):
        if is_replaceable(stale):
            stale.unlink()
        else:
            set_aside(stale)
