"""The parameters of the verdict on whether a source is a voice."""

from dataclasses import dataclass

from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class SpeechConfig:
    """A verdict sums the detector's probability less `threshold`, over the seconds of a sound."""

    threshold: float = number(
        0.45, "", 0.01, 0.99, "A source becomes a voice if the detector's mean on it is above this."
    )
    keeping: float = number(0.22, "", 0.01, 0.99, "A voice stays one while the mean is above this.")
    proof: float = number(0.02, "s", 0.001, 10, "The sum at which a source first gets an id.")
    sure: float = number(
        0.08, "s", 0.001, 100, "Above this sum the detector rests, until the verdict has faded."
    )
    memory: float = number(3.0, "s", 0.1, 600, "Time in which a verdict fades.")
    leakage: float = number(
        12.0, "", 0, 1000, "A sound counts half where it has this times the others' level."
    )
    tilt: float = number(-2.0, "dB/octave", -12, 12, "Slope of what the detector hears.")

    def __post_init__(self) -> None:
        check(self, "speech")
