"""The tracker's own source, compiled; only the E-Z step has a twin."""

import math
from typing import Any

import numpy as np
from numba.extending import overload, register_jitable

from ..arrays import angles
from ..compilation.compiler import OPTIONS, helper, kernel
from . import activity, lifecycle, speech, tracker, vem
from .state import Heard, Settings, State

FAR = 30.0

for shared in (
    angles.wrap, tracker.report, tracker.track_frames,
    vem.direction, vem.point, vem.squared_distance,
    vem.predict, vem.expect_state, vem.maximize_dynamics,
    activity.detect_activity, activity.bridge_gap,
    lifecycle.separation, lifecycle.overlap, lifecycle.merge, lifecycle.remember_clutter,
    lifecycle.birth_test, lifecycle.give_birth, lifecycle.place, lifecycle.longest_silent,
    lifecycle.remove, lifecycle.end_tracks,
    speech.voice_share, speech.weigh_voices, speech.speaker_beneath, speech.give_ids,
):  # fmt: skip
    register_jitable(**OPTIONS)(shared)


@helper
def expect_assignments(
    tracks: np.ndarray,
    directions: np.ndarray,
    weights: np.ndarray,
    metric: np.ndarray,
    clutter_share: float,
    settings: Settings,
    moments: np.ndarray,
    unexplained: np.ndarray,
) -> None:
    density = np.zeros((len(tracks), len(weights)))
    clutter = settings.clutter / vem.CIRCLE
    if settings.use_evidence:
        clutter *= clutter_share + settings.prior_floor
    for d in range(len(weights)):
        unexplained[d] = clutter
    for n, track in enumerate(tracks):
        centre = vem.direction(track)
        precision, doubt = 1 / (settings.variance + track["angle_variance"]), 0.0
        height = (track["share"] + settings.prior_floor) * math.sqrt(precision / vem.CIRCLE)
        for d in range(len(weights)):
            if not settings.use_evidence:
                precision = settings.weight_scale * weights[d] / settings.variance
                doubt = track["radial_variance"] + track["angle_variance"]
                height = precision / vem.CIRCLE
            distance = vem.squared_distance(
                (directions[d, 0], directions[d, 1], directions[d, 2]), centre, metric
            )
            exponent = precision * (distance + doubt) / 2
            if exponent < FAR and weights[d] > 0:
                density[n, d] = height * math.exp(-exponent)
                unexplained[d] += density[n, d]
    for d in range(len(weights)):
        unexplained[d] = weights[d] / unexplained[d]
    for n in range(len(tracks)):
        weight = x = y = z = 0.0
        for d in range(len(weights)):
            assigned = density[n, d] * unexplained[d]
            weight += assigned
            x += assigned * directions[d, 0]
            y += assigned * directions[d, 1]
            z += assigned * directions[d, 2]
        moments[n, 0], moments[n, 1], moments[n, 2], moments[n, 3] = weight, x, y, z
    for d in range(len(weights)):
        unexplained[d] *= clutter


@overload(vem.expect_assignments, strict=False)
def _use_twin(*_: Any) -> Any:
    return lambda *arguments: expect_assignments(*arguments)


@kernel
def track_frames(heard: Heard, state: State, settings: Settings, out: np.ndarray) -> int:
    return tracker.track_frames(heard, state, settings, out)
