"""Recognise a table's columns under the usual spellings of their names and units."""

import math
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

# By the suffix of our own name: the spellings of each unit, and its size in ours.
UNITS = {
    "s": {
        "s sec secs second seconds": 1.0,
        "ms msec millis millisecond milliseconds": 1e-3,
        "us \N{GREEK SMALL LETTER MU}s usec micros microsecond microseconds": 1e-6,
        "ns nsec nanosecond nanoseconds": 1e-9,
        "min minutes": 60.0,
    },
    "deg": {"deg degree degrees \N{DEGREE SIGN}": 1.0, "rad radian radians": math.degrees(1)},
    "m": {
        "m metre metres meter meters": 1.0,
        "cm centimetres centimeters": 1e-2,
        "mm millimetres millimeters": 1e-3,
    },
}
SYNONYMS = {
    "time": "t timestamp stamp elapsed elapsedtime",
    "speaker": "speakerid id talker source sourceid",
    "active": "isactive activity speaking vad",
    "speaking": "isspeaking robotspeaking talking active",
    "azimuth": "az azi",
    "elevation": "el elev",
    "distance": "dist range",
    **{angle: f"head{angle} {angle}angle" for angle in ("yaw", "pitch", "roll")},
    **{axis: f"pos{axis} position{axis} {axis}pos {axis}position" for axis in "xyz"},
}
# How surely a heading means the column.
NO_UNIT, SPELT_OTHERWISE, EXACT = 1, 2, 3


class Match(NamedTuple):
    """The heading at `place` holds our column `name`, once its values are multiplied by `scale`."""

    sureness: int
    name: str
    scale: float
    place: int


def match_headings(headings: Sequence[str], names: Sequence[str]) -> list[Match]:
    """Return the headings that spell any of `names`, the surest first."""
    matches = []
    for place, heading in enumerate(map(_letters, headings)):
        for name in names:
            if found := _spellings(name).get(heading):
                matches.append(Match(found[0], name, found[1], place))
    return sorted(matches, key=lambda match: -match.sureness)


def _letters(heading: str) -> str:
    return re.sub(r"[^\w\N{DEGREE SIGN}]|_", "", unicodedata.normalize("NFKC", heading).lower())


@cache
def _spellings(name: str) -> dict[str, tuple[int, float]]:
    quantity, _, unit = name.rpartition("_")
    if unit not in UNITS or not quantity:
        quantity, unit = name, ""
    spellings = {}
    for word in (_letters(quantity), *SYNONYMS.get(quantity, "").split()):
        spellings[word] = NO_UNIT if unit else SPELT_OTHERWISE, 1.0
        for units, scale in UNITS.get(unit, {}).items():
            for spelt in units.split():
                spellings[word + spelt] = spellings[f"{word}in{spelt}"] = SPELT_OTHERWISE, scale
    return spellings | {_letters(name): (EXACT, 1.0)}
