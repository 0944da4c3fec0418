"""What the tracker remembers, in plain arrays that compiled code can share."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..settings.tracking import TrackingConfig
from ..settings.units import decay, smoothing_rate

# The state (x, y, z, velocity) is a unit vector in the fixed frame, and its azimuth's radians per
# second. Its covariance is held along the unit vector (radial) and across it (angle), where it
# splits; across, it has the shape of the observations' own.
TRACK = np.dtype(
    [("id", np.int64), ("active", np.int64)]
    + [
        (name, np.float64)
        for name in (
            "x", "y", "z", "velocity",
            "radial_variance", "angle_variance", "covariance", "velocity_variance",
            "dynamics",  # Lambda's velocity entry
            "level",  # weight assigned lately, less the clutter's part
            "share",  # weight assigned over a longer time: the assignment prior
            "usual",  # level while active
            "pace",  # usual speed
            "turn",  # seconds that this turn has lasted
            "idle",  # seconds since speech
            "silence",  # the same, counted slower while others speak
            "voice",  # log odds that the source is speech
            "crowded",  # seconds spent on top of another track, less those spent apart
        )
    ]
)  # fmt: skip
NO_ID = -1  # of a source that is followed, but not known to be a voice
Track = Any  # one record of TRACK


class State(NamedTuple):
    """Live tracks come first in `tracks`. A free slot has id 0.

    `unexplained` (L, 4) is the direction and weight of each recent frame's best clutter
    observation, newest first. `clutter_share` and `next_id` have one entry.
    """

    tracks: np.ndarray
    unexplained: np.ndarray
    clutter_share: np.ndarray
    next_id: np.ndarray


class Heard(NamedTuple):
    """A chunk's observations: frame t has the rows from `starts`[t] to `starts`[t + 1].

    `directions` (rows, 3) are in the fixed frame. `totals` (frames,) include the weight that was
    too thinly spread to be listed. `turns` (frames, 3, 3) take a vector from the array's frame to
    the fixed one. `metrics` (frames, 3, 3) measure the distance between directions: the inverse
    of Sigma, over its value along the sharpest axis. `speech` (frames,) is the
    voice detector's probability, or -1 where it has not run.
    """

    starts: np.ndarray
    directions: np.ndarray
    weights: np.ndarray
    totals: np.ndarray
    turns: np.ndarray
    metrics: np.ndarray
    speech: np.ndarray


class Settings(NamedTuple):
    """`TrackingConfig` in radians and rates per frame."""

    period: float
    variance: float
    angle_noise: float
    velocity_noise: float
    slowing: float
    share_rate: float
    level_rate: float
    max_uncertainty: float
    min_separation: float
    return_distance: float
    # The rest is taken over unchanged.
    use_evidence: bool
    iterations: int
    lag: float
    weight_scale: float
    clutter: float
    prior_floor: float
    adaptation: float
    wake_level: float
    settling: float
    hysteresis: float
    clutter_margin: float
    echo_margin: float
    masking: float
    faint_level: float
    hold: float
    lifetime: float
    birth_likelihood: float
    birth_level: float
    merge_time: float
    return_time: float
    speech_only: bool
    max_tracks: int
    # Fitted with the defaults, and of no use to a user.
    own_echo: float = 0.11  # share of a track's own recent level that is only its echo
    steep_birth: float = 5.3  # overhead, a birth needs this times the level more
    vertical: float = 3.2  # floor and ceiling blur a voice's elevation by this many spreads
    sleeping: float = 0.49  # share of its usual level that moves a silent track
    patience: float = 4.9  # the hold grows by this times itself
    long_turn: float = 1.1  # over this many seconds of a turn
    quiet_margin: float = 1.0  # without speech, the wake level is this times more
    quiet_haste: float = 0.85  # and the hold runs out this times faster
    lone_rise: float = 460.0  # a voice's log odds per second, for speech that only it explains
    shared_rise: float = 1.8  # the same under a known voice
    fall: float = 100.0  # the same downward, without speech
    explaining: float = 13.0  # how much a known voice outweighs a newcomer
    audible: float = 0.0027  # level at which the odds move at half those rates
    most_doubt: float = 75.0  # limits of the log odds
    most_belief: float = 19.0


def settings_for(config: TrackingConfig, period: float) -> Settings:
    """Convert the user's units for frames `period` seconds apart."""
    converted = {
        "period": period,
        "variance": math.radians(config.spread) ** 2,
        "angle_noise": math.radians(config.wander) ** 2 * period,
        "velocity_noise": math.radians(config.acceleration) ** 2 * period,
        "slowing": decay(config.coasting, period),
        "share_rate": smoothing_rate(config.prior_averaging, period),
        "level_rate": smoothing_rate(config.activity_averaging, period),
        "max_uncertainty": math.radians(config.max_uncertainty),
        "min_separation": math.radians(config.min_separation),
        "return_distance": math.radians(config.return_distance),
    }
    values: dict[str, Any] = vars(config) | converted
    return Settings(**{name: values[name] for name in Settings._fields if name in values})
