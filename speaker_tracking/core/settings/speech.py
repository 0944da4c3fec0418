"""The parameters of the verdict on whether a source is a voice."""

from dataclasses import dataclass

from .parameters import check, number


@dataclass(frozen=True, kw_only=True)
class SpeechConfig:
    """A verdict sums the detector's log odds, less the threshold's, while a source sounds."""

    threshold: float = number(
        0.42, "", 0.001, 0.999, "Above this, the detector speaks for a voice."
    )
    proof: float = number(0.08, "s", 0.001, 10, "Time in which log odds of 1 earn a source its id.")
    sure: float = number(2.0, "proofs", 1, 1e6, "The detector rests on a voice above this.")
    most_trust: float = number(5.0, "proofs", 1, 1e6, "The most that is held in a source's favour.")
    most_doubt: float = number(10.0, "proofs", 1, 1e6, "The most that is held against a source.")
    memory: float = number(3.0, "s", 0.1, 600, "Time in which a verdict fades.")
    faint: float = number(
        0.02, "", 0, 1, "A sound of this level counts half, and a pause not at all."
    )
    leakage: float = number(
        22.0, "", 0, 1000, "A sound counts half where it has this times the others' level."
    )
    tilt: float = number(-2.0, "dB/octave", -12, 12, "Slope of what the detector hears.")
    null_memory: float = number(2.0, "s", 0.1, 600, "A beam nulls the sounds of this long.")
    null_depth: float = number(20.0, "dB", 0, 40, "Deepest null; less forgives a wrong array more.")
    mask_depth: float = number(30.5, "dB", 0, 100, "Most that is taken off a rival's bins.")
    robot_level: float = number(0.03, "", 0, 1, "The robot's voice is a rival of this level.")

    def __post_init__(self) -> None:
        check(self, "speech")
