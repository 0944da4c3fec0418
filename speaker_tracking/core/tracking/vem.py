"""The variational EM of section 4 of the paper, for one source. docs/method.md derives it."""

import math
from typing import Any

import numpy as np

from .state import Settings, Source, Vector, direction, point

CIRCLE = 2 * math.pi
# Nearer to the poles than this squared radius, azimuth says too little to move the velocity.
NEAR_POLE = 0.25


def predict(source: Source, noise: float, settings: Settings) -> None:
    """Apply the dynamics of eqs. 10 and 13; `noise` is Lambda's entry for the velocity."""
    period, slowing, (x, y, z) = settings.period, settings.slowing, direction(source)
    turn = period * source["velocity"]
    point(source, x - turn * y, y + turn * x, z)
    carried = period * source["velocity_variance"]
    source["angle_variance"] += period * (2 * source["covariance"] + carried)
    source["covariance"] = slowing * (source["covariance"] + carried)
    source["velocity_variance"] = slowing**2 * source["velocity_variance"] + noise
    source["velocity"] *= slowing


def likelihood(distance: Any, variance: Any, weight: Any, settings: Settings) -> Any:
    """E-Z step: return alpha before it is normalized; the arguments may be arrays.

    The observation's `weight` is a precision. It lies a squared `distance` from a source whose
    angle has this `variance`.
    """
    precision = settings.weight_scale / settings.variance * weight
    return precision / CIRCLE * np.exp(-precision * (distance + variance) / 2)


def expect_state(source: Source, predicted: Source, mean: Vector, precision: float) -> None:
    """E-S step: the Kalman update by the `mean` of the assigned observations."""
    x, y, z = direction(predicted)
    gain = precision / (1 + precision * predicted["angle_variance"])
    taken = gain * predicted["angle_variance"]
    turning = (mean[1] * x - mean[0] * y) / max(x * x + y * y, NEAR_POLE)
    point(source, x + taken * (mean[0] - x), y + taken * (mean[1] - y), z + taken * (mean[2] - z))
    covariance = predicted["covariance"]
    source["velocity"] = predicted["velocity"] + gain * covariance * turning
    source["angle_variance"] = (1 - taken) * predicted["angle_variance"]
    source["covariance"] = (1 - taken) * covariance
    source["velocity_variance"] = predicted["velocity_variance"] - gain * covariance**2


def maximize_pace(source: Source, settings: Settings) -> None:
    """M step: renew the velocity's variance over the source's last `coasting` seconds of sound."""
    rate = min(settings.period / settings.coasting, 1.0)
    source["pace"] += rate * (source["velocity"] ** 2 - source["pace"])


def dynamics(source: Source, settings: Settings) -> float:
    """Return the Lambda under which the velocity's variance settles at its pace, by `roaming`."""
    return (1 - settings.slowing**2) * settings.roaming**2 * source["pace"]
