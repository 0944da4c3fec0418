"""Where sounds were left out for not being speech, and for how long."""

import math

import numpy as np

from ..core.arrays.angles import AZIMUTHS, DIRECTIONS, GRID_STEP, wrap
from ..core.tracks import Tracks

PLACE_RADIUS = math.radians(17.5)
# Anything briefer may be the start of a word, before it was known for one.
SHORTEST = 0.5
MAX_PLACES = 5


class LeftOut:
    """A tally by azimuth in the fixed frame, whose size never grows."""

    def __init__(self) -> None:
        self._seconds = np.zeros(DIRECTIONS)
        self._ages = np.zeros(DIRECTIONS)  # seconds of audio since each was last added to

    def add(self, tracks: Tracks) -> None:
        """Take one chunk's tracks."""
        sources, period = tracks.sources, tracks.frames.period
        sounds = sources[sources["left_out"] & ~sources["ignored"]]
        cells = np.round((sounds["fixed_azimuth"] - AZIMUTHS[0]) / GRID_STEP).astype(int)
        np.add.at(self._seconds, cells % DIRECTIONS, period)
        self._ages += len(tracks.frames) * period
        self._ages[cells % DIRECTIONS] = (len(tracks.frames) - 1 - sounds["frame"]) * period

    def places(self, within: float = math.inf) -> list[tuple[int, float]]:
        """Return degrees and total seconds, longest first, of places heard `within` seconds."""
        left, places = self._seconds.copy(), []
        while left.any():
            near = (left > 0) & (abs(wrap(AZIMUTHS - AZIMUTHS[left.argmax()])) < PLACE_RADIUS)
            azimuth = np.angle(left[near] @ np.exp(1j * AZIMUTHS[near]), deg=True)
            if left[near].sum() >= SHORTEST and self._ages[near].min() <= within:
                places.append((round(float(azimuth)), float(left[near].sum())))
            left[near] = 0
        return sorted(places, key=lambda place: -place[1])

    def text(self, within: float = math.inf) -> str:
        """Return the same as a sentence; empty if there is nothing to say."""
        places = self.places(within)
        parts = [f"{seconds:.1f} s at azimuth {azimuth}" for azimuth, seconds in places]
        if others := places[MAX_PLACES:]:
            parts[MAX_PLACES:] = [f"{sum(seconds for _, seconds in others):.1f} s elsewhere"]
        return f"Left out for not being speech: {', '.join(parts)}." if parts else ""
