"""The parameters of stage 5."""

from dataclasses import dataclass

from ..errors import InputError
from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class PeopleConfig:
    """Parameters of knowing people by their voices."""

    capacity: int = number(64, "", 1, 1000, "People remembered; the longest unheard goes first.")
    certainty: float = number(0.8, "", 0.5, 0.999, "Probability from which a name is given.")
    trust: float = number(12.0, "s", 0, 3600, "A name outlasts this much silence unchecked.")

    shortest: float = number(0.4, "s", 0.2, 3, "A turn is first judged at this length.")
    longest: float = number(3.2, "s", 1, 10, "A longer turn is judged in stretches this long.")
    pause: float = number(0.5, "s", 0.2, 5, "A silence this long ends a stretch.")
    lead: float = number(0.1, "s", 0, 1, "A stretch begins this long before its track is active.")
    sure: float = number(0.99, "", 0.5, 1, "From this probability, a stretch waits for its end.")

    likeness: float = number(
        0.8, "", 0.1, 1, "Cosine of one voice's long prints, less what all share. More splits."
    )
    spread: float = number(0.13, "", 0.01, 1, "Standard deviation of two prints' cosine.")
    ripening: float = number(0.7, "s", 0.01, 10, "Speech that gives half of the likeness.")
    overlap_worth: float = number(
        0.35, "", 0.1, 1, "What speech counts for while another track is active."
    )
    common_weight: float = number(
        2.0, "s", 0, 60, "Speech with which a person counts half in what all voices share."
    )
    memory: float = number(60.0, "s", 5, 3600, "How much of a person's speech their print holds.")

    staying: float = number(20.0, "s", 0.1, 3600, "How long a silent person is taken to stay put.")
    doubt: float = number(0.02, "", 0.001, 1, "Chance of another voice on a track with no pause.")
    moving: float = number(
        0.1, "", 0.001, 10, "Odds that a track has gone to another known person."
    )
    arriving: float = number(0.03, "", 0.001, 10, "Odds that a track has gone to a stranger.")
    same_place: float = number(
        7.0, "", 0, 20, "With hindsight: log odds for one voice, of neighbours on a track."
    )
    same_time: float = number(
        1.0, "1/s", 0, 20, "With hindsight: log odds against one voice, of speaking at once."
    )

    def __post_init__(self) -> None:
        check(self, "people")
        if self.shortest > self.longest:
            raise InputError("people.shortest must not be more than people.longest")
