"""Who spoke where and when, in a few lines."""

import cmath
import math
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays.geometry import MicrophoneArray
from ..core.tracks import Tracks
from .left_out import LeftOut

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
    distance: str = ""
    persons: dict[int, None] = field(default_factory=dict)  # in order of first speech

    def line(self, track: int) -> str:
        angles = self.first_azimuth, cmath.phase(self.direction), self.last_azimuth
        where = ", ".join(f"{round(math.degrees(angle)):4d}" for angle in angles)
        persons = f"person {', '.join(map(str, self.persons))}" if self.persons else ""
        figures = (
            f"{track:5d} {self.spoken:8.1f} s {self.first:5.1f} s {self.last:5.1f} s   {where} deg"
            f"{round(math.degrees(self.rise / self.spoken)):15d} deg"
        )
        return "   ".join(filter(None, (figures, self.distance, persons)))


class Summary:
    """Totals of each track's speech, and of the sounds that were left out."""

    def __init__(self) -> None:
        self._speakers: dict[int, _Speaker] = {}
        self._left_out = LeftOut()

    def add(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, `offset` seconds later than its frames say."""
        self._left_out.add(tracks)
        active = tracks.rows["active"]
        rows, times = tracks.rows[active], tracks.times[active] + offset
        for track in set(rows["id"].tolist()):
            own, when = rows[rows["id"] == track], times[rows["id"] == track]
            speaker = self._speakers.setdefault(track, _Speaker(when[0], own["azimuth"][0]))
            speaker.last, speaker.last_azimuth = when[-1], own["azimuth"][-1]
            speaker.spoken += len(when) * tracks.frames.period
            speaker.direction += np.exp(1j * own["azimuth"]).sum()
            speaker.rise += own["elevation"].sum() * tracks.frames.period
            speaker.persons |= dict.fromkeys(filter(None, own["person_id"].tolist()))
            for row in own[np.isfinite(own["distance"])][-1:]:
                speaker.distance = f"last {row['distance']:.1f} +- {row['distance_std']:.1f} m away"

    def text(self, array: MicrophoneArray | None = None) -> str:
        """Return the lines; their heading says what `array` leaves to be assumed."""
        assumed = f" ({array.assumption})" if array and array.assumption else ""
        heading = "track  spoke for    from      to   azimuth (first, mean, last)   elevation"
        longest = sorted(self._speakers, key=lambda track: -self._speakers[track].spoken)
        lines = [heading + assumed if longest else "Nobody spoke."]
        lines += [self._speakers[track].line(track) for track in sorted(longest[:MAX_LINES])]
        if len(longest) > MAX_LINES:
            lines.append(f"and {len(longest) - MAX_LINES} more who spoke less")
        return "\n".join(filter(None, [*lines, self._left_out.text()]))
