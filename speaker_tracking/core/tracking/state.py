"""What the tracker remembers, in plain arrays that compiled code can share."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..settings.distance import DistanceConfig
from ..settings.tracking import TrackingConfig
from ..settings.units import decay, smoothing_rate

# Angles are in radians in the fixed frame, and times in seconds.
SLOT = np.dtype(
    [("source", np.int64), ("awake", np.int64)]  # a free slot has source 0
    + [
        (name, np.float64)
        for name in (
            "x", "y", "z", "velocity",  # mu: a unit vector, and its azimuth's rate
            "angle_variance", "covariance", "velocity_variance",  # Gamma, across that vector
            "pace",  # mean square of the velocity while it sounds
            "level",  # weight assigned over the last moment: the assignment's prior
            "last_sound", "sounded",  # when that was last enough, and for how long in all
            # Where the source would be if it stood still: see ranging.py.
            "bearing", "nearness", "bearing_variance", "cross_variance", "nearness_variance",
            "misfit", "east", "north", "restarts",
        )
    ]
)  # fmt: skip
Source = Any  # one record of SLOT
Vector = tuple[float, float, float]


class State(NamedTuple):
    """`unexplained` (L, 4) is the direction and weight of each recent frame's best clutter
    observation, in a ring. `clutter_level` and `births` have one entry.
    """

    slots: np.ndarray
    unexplained: np.ndarray
    clutter_level: np.ndarray
    births: np.ndarray


class Settings(NamedTuple):
    """The parameters in radians and rates per frame."""

    period: float
    variance: float
    velocity_noise: float
    slowing: float
    level_rate: float
    bearing_noise: float
    # The rest is taken over unchanged.
    use_evidence: bool
    iterations: int
    lag: float
    weight_scale: float
    clutter: float
    caution: float
    coasting: float
    roaming: float
    sleep_after: float
    pause: float
    birth_likelihood: float
    birth_level: float
    echo_margin: float
    lifetime: float
    usual: float
    odometry_error: float
    tolerance: float
    fidget: float
    max_error: float


def settings_for(config: TrackingConfig, distance: DistanceConfig, period: float) -> Settings:
    """Convert the user's units for frames `period` seconds apart."""
    converted = {
        "period": period,
        "variance": math.radians(config.spread) ** 2,
        "velocity_noise": math.radians(config.acceleration) ** 2 * period,
        "slowing": decay(config.coasting, period),
        "level_rate": smoothing_rate(config.birth_window, period),
        "bearing_noise": math.radians(distance.bearing_error) ** 2,
        "tolerance": math.radians(distance.tolerance),
    }
    values: dict[str, Any] = vars(config) | vars(distance) | converted
    return Settings(**{name: values[name] for name in Settings._fields})


def direction(source: Source) -> Vector:
    """Return a source's unit vector."""
    return source["x"], source["y"], source["z"]


def point(source: Source, x: float, y: float, z: float) -> None:
    """Give a source the direction of a vector of any length."""
    length = math.sqrt(x * x + y * y + z * z)
    if length > 0:
        source["x"], source["y"], source["z"] = x / length, y / length, z / length


def squared_distance(first: Any, second: Any, metric: np.ndarray) -> Any:
    """Return the squared chord between directions, less along the axes that are blurred."""
    x, y, z = first[0] - second[0], first[1] - second[1], first[2] - second[2]
    crossed = metric[0, 1] * x * y + metric[0, 2] * x * z + metric[1, 2] * y * z
    return metric[0, 0] * x * x + metric[1, 1] * y * y + metric[2, 2] * z * z + 2 * crossed
