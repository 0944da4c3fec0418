"""The parameters of stage 3."""

from dataclasses import dataclass

from .parameters import check, number, retired, switch


@dataclass(frozen=True, kw_only=True)
class TrackingConfig:
    """Parameters of the VEM tracker. Levels are sums of observation weights."""

    lifetime: float = number(30.0, "s", 0.1, 3600, "A track ends after this long without speech.")
    hold: float = number(0.013, "s", 0, 10, "A speaker stays active at least this long in silence.")
    speech_only: bool = switch(True, "Only voices get a track; false tracks any sound.")
    max_tracks: int = number(8, "", 1, 32, "Most tracks at once; the longest silent one gives way.")
    use_evidence: bool = switch(True, "Observe each frame's evidence, not the lagging weights.")
    iterations: int = number(2, "", 1, 20, "Variational EM iterations per frame.")
    lag: float = number(
        0.1, "s", 0, 1, "Lag of the observations; tracks are predicted this far on."
    )
    spread: float = number(5.1, "deg", 1, 45, "Standard deviation of the observations (Sigma).")
    weight_scale: float = number(17.0, "", 0.01, 1000, "Turns a weight into a precision.")
    clutter: float = number(0.32, "", 0.001, 100, "Prior of the clutter class.")
    prior_averaging: float = number(1.5, "s", 0.008, 20, "Averaging of each class's share.")
    prior_floor: float = number(0.0014, "", 1e-6, 1, "Share that a silent class keeps.")
    wander: float = number(1.5, "deg", 0, 90, "Random change of azimuth over one second.")
    acceleration: float = number(13.0, "deg/s", 0.1, 360, "Random change of velocity over 1 s.")
    max_uncertainty: float = number(
        4.3, "deg", 1, 45, "Largest standard deviation of a standing speaker's azimuth."
    )
    adaptation: float = number(0.02, "", 0, 1, "How far each M step moves the dynamics.")
    coasting: float = number(1.5, "s", 0.01, 60, "Time in which a silent track slows down.")
    activity_averaging: float = number(0.037, "s", 0, 2, "Averaging of a track's level.")
    wake_level: float = number(0.00044, "", 1e-5, 1, "Level that wakes a silent track.")
    settling: float = number(
        4.0, "s", 0.008, 60, "Over this much silence, the birth level is added to the wake level."
    )
    hysteresis: float = number(0.24, "", 0.01, 1, "Share of that level that keeps a track active.")
    clutter_margin: float = number(0.56, "", 0, 5, "Share of clutter taken off each level.")
    echo_margin: float = number(
        0.18, "", 0, 5, "Share of the other tracks' level added to the wake and birth levels."
    )
    masking: float = number(
        1.3, "", 0, 1000, "The hold grows by this times the others' level over its own."
    )
    faint_level: float = number(
        0.01, "", 0, 1, "A voice that usually has this level is held twice as long."
    )
    birth_window: float = number(0.26, "s", 0.016, 2, "Length L of the birth test's sequence.")
    birth_likelihood: float = number(
        8.6, "", 0, 1000, "Least log ratio of that sequence's likelihood to clutter's."
    )
    birth_level: float = number(0.0011, "", 1e-5, 1, "Least mean weight of that sequence.")
    min_separation: float = number(20.0, "deg", 1, 90, "No birth this near an active track.")
    merge_time: float = number(
        5.5, "s", 0, 60, "Of two tracks that stay that near, the weaker then sleeps."
    )
    return_distance: float = number(
        13.0, "deg", 0, 180, "A new voice this near a silent track takes its id."
    )
    return_time: float = number(
        9.0, "s", 0, 60, "That distance grows by what the speaker usually moves in this time."
    )

    standing_speed: float = retired(2.6, "A silent track slows down by `coasting` alone.")
    neighbour_margin: float = retired(0.33, "`echo_margin` guards a silent track.")
    jump_time: float = retired(3.0, "`min_separation` is the same for walkers.")
    merge_distance: float = retired(14.0, "`min_separation` serves for merging too.")
    confirmation: float = retired(0.012, "`birth_likelihood` keeps blips out.")

    def __post_init__(self) -> None:
        check(self, "tracking")
