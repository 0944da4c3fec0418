"""Who speaks where, shown in a terminal as it happens."""

import math
from typing import TextIO

from tqdm import tqdm

from ..core.arrays.angles import wrap
from ..core.tracks import Tracks

PAUSE = 1.0
MOVE = math.radians(20)
CELLS = 12  # to a quarter turn


class LiveView:
    """A line for each turn and each move; on a terminal also a compass that stays below them."""

    def __init__(self, file: TextIO) -> None:
        self._file = file
        self._compass = tqdm(file=file, bar_format="{desc}", disable=None, leave=False)
        self._told: dict[int, tuple[float, float]] = {}  # when last heard, and the azimuth shown

    def show(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, `offset` seconds later than its frames say."""
        if not len(tracks.frames):
            return
        now, rows = tracks.frames.times[-1] + offset, tracks.rows
        self._told = {track: told for track, told in self._told.items() if now - told[0] < PAUSE}
        cells = list(("-" * (CELLS - 1)).join(["B", "L", "F", "R", "B"]))
        for track, row in {int(row["id"]): row for row in rows[rows["active"]]}.items():
            shown = self._told.get(track, (now, math.nan))[1]
            if not abs(wrap(row["azimuth"] - shown)) < MOVE:
                shown = row["azimuth"]
                azimuth, elevation = (round(math.degrees(x)) for x in (shown, row["elevation"]))
                tqdm.write(
                    f"{now:7.1f} s  speaker {track} at azimuth {azimuth}, elevation {elevation}",
                    self._file,
                )
                self._file.flush()
            self._told[track] = now, shown
            cells[round((math.pi - row["azimuth"]) / (math.pi / 2) * CELLS)] = f"({track})"
        self._compass.set_description_str(f"{now:7.1f} s  {''.join(cells)}")

    def close(self) -> None:
        """Remove the compass."""
        self._compass.close()
