"""Who speaks where, shown in a terminal as it happens."""

import math
import os
from typing import TextIO

from tqdm import tqdm

from ..core.arrays.angles import wrap
from ..core.tracks import Tracks
from .colours import person_colour

PAUSE = 1.0
MOVE = math.radians(20)
CELLS = 12  # to a quarter turn


class LiveView:
    """A line for each turn and each move; on a terminal also a compass that stays below them.

    With `people`, a line also comes with each new name, in the person's colour on a terminal.
    """

    def __init__(self, file: TextIO, people: bool = False) -> None:
        self._file, self._people = file, people
        self._coloured = people and file.isatty() and not os.environ.get("NO_COLOR")
        self._compass = tqdm(file=file, bar_format="{desc}", disable=None, leave=False)
        self._told: dict[int, tuple[float, float, int]] = {}  # last heard; azimuth and person shown

    def show(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, `offset` seconds later than its frames say."""
        if not len(tracks.frames):
            return
        now, rows = tracks.frames.times[-1] + offset, tracks.rows
        self._told = {track: told for track, told in self._told.items() if now - told[0] < PAUSE}
        cells = list(("-" * (CELLS - 1)).join(["B", "L", "F", "R", "B"]))
        for track, row in {int(row["id"]): row for row in rows[rows["active"]]}.items():
            person, (_, shown, named) = (
                int(row["person_id"]),
                self._told.get(track, (0, math.nan, 0)),
            )
            if person != named or not abs(wrap(row["azimuth"] - shown)) < MOVE:
                shown = row["azimuth"]
                azimuth, elevation = (round(math.degrees(x)) for x in (shown, row["elevation"]))
                line = f"speaker {track} at azimuth {azimuth}, elevation {elevation}"
                line += f": person {person}" if person else ""
                tqdm.write(f"{now:7.1f} s  {self._paint(line, person)}", self._file)
                self._file.flush()
            self._told[track] = now, shown, person
            mark = self._paint(f"({(person or '?') if self._people else track})", person)
            cells[round((math.pi - row["azimuth"]) / (math.pi / 2) * CELLS)] = mark
        self._compass.set_description_str(f"{now:7.1f} s  {''.join(cells)}")

    def _paint(self, text: str, person: int) -> str:
        """Use the nearest of the 216 colours that every terminal has."""
        red, green, blue = (round(5 * part) for part in person_colour(person))
        return (
            f"\x1b[38;5;{16 + 36 * red + 6 * green + blue}m{text}\x1b[0m"
            if self._coloured
            else text
        )

    def close(self) -> None:
        """Remove the compass."""
        self._compass.close()
