"""Who spoke where and when, in a few lines."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from ..core.arrays.geometry import MicrophoneArray
from ..core.tracks import Tracks

MAX_LINES = 20


@dataclass
class _Speaker:
    first: float
    first_azimuth: float
    last: float = 0.0
    last_azimuth: float = 0.0
    spoken: float = 0.0
    direction: complex = 0j
    rise: float = 0.0  # elevation summed over the time spoken


class Summary:
    """Totals of each track's speech."""

    def __init__(self) -> None:
        self._speakers: dict[int, _Speaker] = {}

    def add(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, `offset` seconds later than its frames say."""
        active = tracks.rows["active"]
        rows, times = tracks.rows[active], tracks.times[active] + offset
        for track in set(rows["id"].tolist()):
            own = rows["id"] == track
            when, azimuths = times[own], rows["azimuth"][own]
            speaker = self._speakers.setdefault(track, _Speaker(when[0], azimuths[0]))
            speaker.last, speaker.last_azimuth = when[-1], azimuths[-1]
            speaker.spoken += len(when) * tracks.frames.period
            speaker.direction += np.exp(1j * azimuths).sum()
            speaker.rise += rows["elevation"][own].sum() * tracks.frames.period

    def __str__(self) -> str:
        return self.text(None)

    def text(self, array: MicrophoneArray | None) -> str:
        """Return the lines; their heading says what `array` leaves to be assumed."""
        if not self._speakers:
            return "Nobody spoke."
        assumed = f" ({array.assumption})" if array and array.assumption else ""
        lines = [
            f"track  spoke for    from      to   azimuth (first, mean, last)   elevation{assumed}"
        ]
        longest = sorted(self._speakers, key=lambda track: -self._speakers[track].spoken)
        for track in sorted(longest[:MAX_LINES]):
            one = self._speakers[track]
            angles = one.first_azimuth, cmath.phase(one.direction), one.last_azimuth
            where = ", ".join(f"{round(math.degrees(angle)):4d}" for angle in angles)
            lines.append(
                f"{track:5d} {one.spoken:8.1f} s {one.first:5.1f} s {one.last:5.1f} s   {where} deg"
                f"{round(math.degrees(one.rise / one.spoken)):15d} deg"
            )
        if len(longest) > MAX_LINES:
            lines.append(f"and {len(longest) - MAX_LINES} more who spoke less")
        return "\n".join(lines)
