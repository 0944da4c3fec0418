"""The parameters of the verdict on whether a source is a voice."""

from dataclasses import dataclass

from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class SpeechConfig:
    """A verdict sums the detector's probability less `threshold`, over the seconds of a sound."""

    threshold: float = number(
        0.3, "", 0.01, 0.99, "A source is a voice if the detector's mean on it is above this."
    )
    proof: float = number(0.02, "s", 0.001, 10, "The sum at which a source first gets an id.")
    sure: float = number(
        0.3, "s", 0.001, 100, "Above this sum the detector rests, until the verdict has faded."
    )
    memory: float = number(2.0, "s", 0.1, 600, "Time in which a verdict fades.")

    def __post_init__(self) -> None:
        check(self, "speech")
