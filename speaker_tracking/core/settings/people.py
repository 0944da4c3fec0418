"""The parameters of stage 5."""

from dataclasses import dataclass

from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class PeopleConfig:
    """Parameters of knowing people by their voices."""

    capacity: int = number(64, "", 1, 1000, "People remembered; the longest unheard goes first.")
    shortest: float = number(0.4, "s", 0.2, 3, "A turn is first judged at this length.")
    longest: float = number(3.2, "s", 1, 10, "A longer turn is judged in stretches this long.")
    pause: float = number(0.5, "s", 0.2, 5, "A silence this long ends a stretch.")
    lead: float = number(0.1, "s", 0, 1, "A stretch begins this long before its track is active.")
    trust: float = number(4.0, "s", 0, 3600, "A name outlasts this much silence unchecked.")
    likeness: float = number(0.55, "", 0, 1, "Cosine from which two voices are one.")

    def __post_init__(self) -> None:
        check(self, "people")
