"""The parameters of the pass over a finished run."""

from dataclasses import dataclass

from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class HindsightConfig:
    """Parameters of hindsight. The nodes have no use for them."""

    pause: float = number(0.4, "s", 0, 5, "A shorter silence of the live track ends no turn.")
    lead: float = number(0.04, "s", 0, 1, "A turn begins this long before it was noticed.")
    overhang: float = number(0.14, "s", 0, 1, "It ends up to this long before that was noticed.")
    shortest: float = number(0.1, "s", 0, 5, "A shorter turn is dropped.")
    smoothing: float = number(0.4, "s", 0.05, 5, "Directions are averaged this far either way.")
    reach: float = number(8.0, "deg", 1, 45, "How far apart two pieces of one path usually end.")
    pace: float = number(25.0, "deg/s", 1, 180, "How fast a walker's azimuth may well change.")
    course: float = number(2.5, "s", 0.1, 60, "How long a walker usually keeps their course.")
    loyalty: float = number(1.0, "", 0, 100, "Log odds that the live tracker's id is right.")

    def __post_init__(self) -> None:
        check(self, "hindsight")
