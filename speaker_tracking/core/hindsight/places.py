"""How far away a speaker was: the place that the array's walk told later, carried back."""

import numpy as np

from ..arrays.angles import unit_vectors, wrap
from ..settings.hindsight import HindsightConfig
from .paths import Path
from .turns import Turn

UNKNOWN = np.full(4, np.nan)


def find_places(turns: list[Turn], path: Path, config: HindsightConfig) -> np.ndarray:
    """Return (turns, 4): x, y and z in the fixed frame and the distance's deviation, or NaN.

    A turn takes the next one's place, or else its own last, as long as it was heard from there.
    """
    places, carried = np.tile(UNKNOWN, (len(turns), 1)), UNKNOWN
    for place, turn in zip(places[::-1], turns[::-1], strict=True):
        known = carried, _last_place(turn, path)
        carried = next((one for one in known if _fits(one, turn, path, config)), UNKNOWN)
        place[:] = carried
    return places


def _last_place(turn: Turn, path: Path) -> np.ndarray:
    row = turn.rows[-1:]
    place = row["position"] + row["distance"] * unit_vectors(*path.at(row["frame"]))
    return np.append(place, row["distance_std"])


def _fits(place: np.ndarray, turn: Turn, path: Path, config: HindsightConfig) -> bool:
    x, y, _ = (place[:3] - turn.rows["position"]).T
    misses = abs(wrap(np.arctan2(y, x) - path.at(turn.rows["frame"])[0]))
    return bool(misses.max() < np.radians(config.reach))
