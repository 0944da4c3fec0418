"""One track as hindsight sees it, which gives its rows for any frames."""

import numpy as np

from ..arrays.angles import angles_of, rotations, unit_vectors, wrap
from ..settings.hindsight import HindsightConfig
from ..timeline import Frames
from ..tracks import SOURCE
from .paths import smooth
from .places import find_places
from .turns import Turn


class Track:
    """Made of `turns` in order, whose directions were heard `lag` seconds late.

    It lives from frame `start` up to `end`, and at least to the end of its turns.
    """

    def __init__(
        self, turns: list[Turn], end: int, period: float, lag: float, config: HindsightConfig
    ) -> None:
        self.start, self.end = turns[0].start, max(end, *(turn.end for turn in turns))
        self._path = smooth(np.concatenate([turn.rows for turn in turns]), period, config, lag)
        self._starts = np.array([turn.start for turn in turns])
        self._ends = np.maximum.accumulate([turn.end for turn in turns])
        self._by_turn = np.zeros(len(turns), SOURCE)
        for row, turn in zip(self._by_turn, turns, strict=True):
            row["level"], row["speech_probability"] = turn.rows["evidence"].mean(), turn.speech
            row["azimuth_std"] = np.median(turn.rows["azimuth_std"])
            row["person_id"] = turn.commonest("person_id")
        self._places = find_places(turns, self._path, config)

    def rows(self, frames: Frames) -> np.ndarray:
        """Return rows of `SOURCE` for those of the frames in which it lives, without an id."""
        at = np.arange(max(self.start, frames.first), min(self.end, frames.first + len(frames)))
        turn, offsets = np.searchsorted(self._starts, at, "right") - 1, at - frames.first
        rows = self._by_turn[turn]
        rows["frame"], rows["active"] = offsets, at < self._ends[turn]
        rows["level"] *= rows["active"]
        azimuths, elevations = self._path.at(at)
        rows["angular_velocity"] = (self._path.at(at + 1)[0] - azimuths) / frames.period
        places = self._places[turn]
        toward = places[:, :3] - (frames.position[offsets] if len(frames.position) else np.nan)
        rows["distance"] = np.linalg.norm(toward, axis=1)
        rows["distance_std"] = np.where(np.isnan(rows["distance"]), np.nan, places[:, 3])
        # Whoever is silent stays in their place, while the array walks on.
        placed = np.isfinite(rows["distance"]) & ~rows["active"]
        azimuths[placed], elevations[placed] = angles_of(toward[placed])
        rows["fixed_azimuth"], rows["fixed_elevation"] = wrap(azimuths), elevations
        turned = rotations(frames.roll[offsets], frames.pitch[offsets], frames.yaw[offsets])
        relative = np.einsum("ni,nij->nj", unit_vectors(azimuths, elevations), turned)
        rows["azimuth"], rows["elevation"] = angles_of(relative)
        return rows
