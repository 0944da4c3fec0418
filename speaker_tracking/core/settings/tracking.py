"""The parameters of stage 3."""

from dataclasses import dataclass

from .parameters import check, number, retired, switch

LEARNT = "A network now says who speaks; `hold` makes it wait longer."
ONE_LEVEL = "`birth_level` and `echo_margin` say what counts as sound."
UNCERTAINTY = "A source's own uncertainty says what sound is its own; see `spread` and `roaming`."
DYNAMICS = "`acceleration` and `roaming` say how sources move."


@dataclass(frozen=True, kw_only=True)
class TrackingConfig:
    """Parameters of the VEM tracker. A level is a mean of assigned observation weights."""

    lifetime: float = number(30.0, "s", 0.1, 3600, "A track ends after this long without speech.")
    hold: float = number(0.0, "s", 0, 10, "A speaker stays active at least this long in silence.")
    speech_only: bool = switch(True, "Only voices get a track; false tracks any sound.")
    max_tracks: int = number(8, "", 1, 32, "Most tracks at once; the longest silent one gives way.")
    use_evidence: bool = switch(True, "Observe each frame's evidence; false is the paper's way.")
    iterations: int = number(1, "", 1, 20, "Variational EM iterations per frame.")
    lag: float = number(
        0.2, "s", 0, 1, "Lag of the observations; tracks are predicted this far on."
    )
    spread: float = number(5.8, "deg", 1, 45, "Standard deviation of the observations (Sigma).")
    weight_scale: float = number(13.0, "", 0.01, 1000, "Turns a weight into a precision.")
    clutter: float = number(0.045, "", 0.001, 100, "Prior of the clutter class.")
    caution: float = number(
        5.0, "", 0, 50, "With evidence: how little sound that others could claim moves a source."
    )
    acceleration: float = number(10.0, "deg/s", 0.1, 360, "Random change of velocity over 1 s.")
    coasting: float = number(3.0, "s", 0.01, 60, "How long a velocity is remembered.")
    roaming: float = number(2.5, "", 0, 10, "A source may move at this times its usual speed.")
    pause: float = number(
        0.5, "s", 0, 60, "After this silence, a source moves only as it usually does."
    )
    sleep_after: float = number(2.0, "s", 0.05, 60, "A source falls asleep after this silence.")
    birth_window: float = number(
        0.13, "s", 0.016, 2, "Length L of the birth test's sequence, and of every level's mean."
    )
    birth_likelihood: float = number(
        3.0, "", 0, 1000, "Least log ratio of that sequence's likelihood to clutter's."
    )
    birth_level: float = number(0.0045, "", 1e-5, 1, "Least level that counts as sound.")
    echo_margin: float = number(0.15, "", 0, 5, "Share of the others' level that is added to that.")

    activity_averaging: float = retired(0.037, LEARNT)
    hysteresis: float = retired(0.24, LEARNT)
    masking: float = retired(1.3, LEARNT)
    faint_level: float = retired(0.01, LEARNT)
    settling: float = retired(4.0, LEARNT)
    confirmation: float = retired(0.012, LEARNT)
    wake_level: float = retired(0.00044, ONE_LEVEL)
    prior_floor: float = retired(0.0014, ONE_LEVEL)
    clutter_margin: float = retired(0.56, ONE_LEVEL)
    neighbour_margin: float = retired(0.33, ONE_LEVEL)
    prior_averaging: float = retired(1.5, "`birth_window` is the length of every mean.")
    min_separation: float = retired(20.0, UNCERTAINTY)
    merge_time: float = retired(5.5, UNCERTAINTY)
    merge_distance: float = retired(14.0, UNCERTAINTY)
    jump_time: float = retired(3.0, UNCERTAINTY)
    return_distance: float = retired(13.0, UNCERTAINTY)
    return_time: float = retired(9.0, UNCERTAINTY)
    max_uncertainty: float = retired(4.3, DYNAMICS)
    wander: float = retired(1.5, DYNAMICS)
    standing_speed: float = retired(2.6, DYNAMICS)
    adaptation: float = retired(0.02, DYNAMICS)

    def __post_init__(self) -> None:
        check(self, "tracking")
