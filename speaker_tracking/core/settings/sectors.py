"""Where the user wants to be listened to."""

import re
from dataclasses import dataclass

from ..errors import InputError
from .parameters import check, text

FRAMES = ("room", "array")
_ANGLE = r"\s*([-+]?\d+(?:\.\d+)?)\s*"


@dataclass(frozen=True, kw_only=True)
class SectorConfig:
    """A sector runs counter-clockwise from its first azimuth to its second."""

    ignore: str = text("", "Sectors whose sources get no id, in degrees, as in `30..60,170..-170`.")
    only: str = text("", "The only sectors to listen to, likewise; empty for all round.")
    frame: str = text("room", "`room` for sectors that stay put as the head turns, or `array`.")

    def __post_init__(self) -> None:
        check(self, "sectors")
        if self.frame not in FRAMES:
            raise InputError(f"sectors.frame is '{self.frame}': use {' or '.join(FRAMES)}")
        self.spans("ignore")
        self.spans("only")

    def spans(self, name: str) -> list[tuple[float, float]]:
        """Return the start and the width in degrees of each sector of `ignore` or `only`."""
        spans = []
        for part in filter(str.strip, getattr(self, name).split(",")):
            if not (match := re.fullmatch(rf"{_ANGLE}(?:\.\.|:|to){_ANGLE}", part)):
                raise InputError(f"sectors.{name} has '{part}': give degrees, as in 30..60")
            start, end = map(float, match.groups())
            if start == end or max(abs(start), abs(end)) > 360:
                raise InputError(
                    f"sectors.{name} has '{part}': give two different azimuths from -360 to 360"
                )
            spans.append((start, (end - start) % 360 or 360))
        return spans
