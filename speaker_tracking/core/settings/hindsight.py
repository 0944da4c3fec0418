"""The parameters of the pass over a finished run."""

from dataclasses import dataclass

from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class HindsightConfig:
    """Parameters of hindsight. The nodes have no use for them."""

    pause: float = number(0.4, "s", 0, 5, "A shorter silence does not end a turn.")
    lead: float = number(0.06, "s", 0, 1, "A turn begins this long before it was noticed.")
    overhang: float = number(0.12, "s", 0, 1, "It ends this long before its end was noticed.")
    shortest: float = number(0.1, "s", 0, 5, "A shorter turn is dropped.")
    speech: float = number(0.4, "", 0, 1, "Least mean of the voice detector over a turn.")
    smoothing: float = number(0.4, "s", 0.05, 5, "Directions are averaged this far either way.")
    reach: float = number(8.0, "deg", 1, 45, "How far apart two pieces of one path usually end.")
    meeting: float = number(15.0, "deg", 0, 90, "Paths that come this near may have been swapped.")
    stride: float = number(1.5, "s", 0.1, 10, "A piece's motion is read over this much of its end.")
    pace: float = number(15.0, "deg/s", 1, 180, "How fast a walker's azimuth usually changes.")
    coasting: float = number(3.0, "s", 0.1, 60, "How long a walker usually keeps their course.")
    newcomer: float = number(1.0, "", 0, 100, "Log odds that a turn is of someone new.")
    loyalty: float = number(1.0, "", 0, 100, "Log odds that the live tracker's id is right.")

    def __post_init__(self) -> None:
        check(self, "hindsight")
