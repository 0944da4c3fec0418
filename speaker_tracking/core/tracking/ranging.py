"""How far away a source is, from how its bearing changes as the array moves.

An extended Kalman filter takes the source to stand still. Its state is the bearing and the
nearness, the inverse of the level distance, in which a step's effect is almost linear.
"""

import math

from ..arrays.angles import wrap
from .state import Settings, Source, direction, point

# A track's errors last about this many seconds, so more readings than that tell no more.
CORRELATION = 1.0
# Whoever seems nearer than this many metres is walking the other way.
NEAREST = 0.5


def start(source: Source, bearing: float, settings: Settings) -> None:
    """Forget the distance: it is anything from half the usual one to infinity."""
    source["bearing"], source["bearing_variance"] = bearing, settings.variance
    source["nearness"], source["nearness_variance"] = 1 / settings.usual, 0.25 / settings.usual**2
    source["cross_variance"] = source["misfit"] = source["east"] = source["north"] = 0.0


def walk(source: Source, east: float, north: float, settings: Settings) -> None:
    """Move the array by so many metres along x and y of the fixed frame."""
    nearness, (x, y, z) = source["nearness"], direction(source)
    shift = max(nearness, 0.0) * math.hypot(x, y)
    point(source, x - shift * east, y - shift * north, z)

    source["east"], source["north"] = source["east"] + east, source["north"] + north
    cos, sin = math.cos(source["bearing"]), math.sin(source["bearing"])
    toward, across = cos * east + sin * north, sin * east - cos * north
    closer = 1 / max(math.hypot(1 - nearness * toward, nearness * across), 0.1)
    source["bearing"] += math.atan2(nearness * across, 1 - nearness * toward)
    source["nearness"] *= closer
    # The step's Jacobian is [[closer, across], [back, closer^2]].
    back, grown = -(nearness**2) * across, closer**2
    angle, cross, near = (
        source["bearing_variance"],
        source["cross_variance"],
        source["nearness_variance"],
    )
    source["bearing_variance"] = grown * angle + 2 * closer * across * cross + across**2 * near
    source["bearing_variance"] += settings.bearing_noise * math.hypot(east, north)
    source["cross_variance"] = closer * (back * angle + grown * cross)
    source["cross_variance"] += across * (back * cross + grown * near)
    source["nearness_variance"] = back**2 * angle + 2 * back * grown * cross + grown**2 * near


def sight(source: Source, settings: Settings) -> None:
    """Take the source's azimuth now. One that strays from the prediction walks, and starts anew."""
    azimuth = math.atan2(source["y"], source["x"])
    error, rate = wrap(azimuth - source["bearing"]), settings.period / CORRELATION
    angle, cross = source["bearing_variance"], source["cross_variance"]
    spread = angle + source["angle_variance"] / rate
    source["bearing"] += angle / spread * error
    source["nearness"] += cross / spread * error
    source["bearing_variance"] -= angle**2 / spread
    source["cross_variance"] -= angle * cross / spread
    source["nearness_variance"] -= cross**2 / spread
    source["misfit"] += rate * (error - source["misfit"])
    strays = source["misfit"] ** 2 > settings.tolerance**2 + angle
    if strays or source["nearness"] * NEAREST > 1:
        start(source, azimuth, settings)
        source["restarts"] += 1


def distance(source: Source, settings: Settings) -> tuple[float, float]:
    """Return the distance and its standard deviation in metres; NaN while that is too large."""
    nearness, level = source["nearness"], math.hypot(source["x"], source["y"])
    # A step of the source's own counts as one of the array's; who has strayed will do so again.
    baseline = math.hypot(source["east"], source["north"]) + 1e-9
    unseen = settings.fidget * (1 + source["restarts"]) / baseline
    variance = source["nearness_variance"] + (settings.odometry_error**2 + unseen**2) * nearness**2
    if nearness * level <= 0 or variance > (settings.max_error * nearness) ** 2:
        return math.nan, math.nan
    return 1 / (nearness * level), math.sqrt(variance) / (nearness**2 * level)
