"""One frame after another: the VEM, then the life cycle."""

import math

import numpy as np

from ..arrays.angles import wrap
from . import lifecycle, ranging, vem
from .assignment import assign
from .observing import Heard
from .state import Settings, Source, State, direction


def follow(heard: Heard, state: State, settings: Settings, out: np.ndarray) -> int:
    """Track through a chunk's frames; return how many rows of SOURCE were written to `out`."""
    slots, predicted, rows = state.slots, state.slots.copy(), 0
    assigned, unassigned = np.zeros((len(slots), 5)), heard.weights.copy()
    for frame, time in enumerate(heard.times):
        for slot, source in enumerate(slots):
            if source["source"]:
                sounds = time - source["last_sound"] <= settings.pause + settings.period
                noise = vem.dynamics(source, settings) + sounds * settings.velocity_noise
                vem.predict(source, noise, settings)
                if heard.steps[frame, 0] or heard.steps[frame, 1]:
                    ranging.walk(source, heard.steps[frame, 0], heard.steps[frame, 1], settings)
                predicted[slot] = source

        first, end, metric = heard.starts[frame], heard.starts[frame + 1], heard.metrics[frame]
        directions, weights = heard.directions[:, first:end], heard.weights[first:end]
        left, density = unassigned[first:end], settings.clutter / vem.CIRCLE
        if settings.use_evidence:
            density *= state.clutter_level[0] + settings.birth_level
        for _ in range(settings.iterations):
            assign(slots, directions, weights, metric, density, settings, assigned, left)
            for slot, source in enumerate(slots):
                if source["awake"] and assigned[slot, 0] > 0:
                    update(source, predicted[slot], assigned[slot], settings)

        taken = weights.sum() - left.sum()
        clutter = max(heard.totals[frame] - taken, 0.0)
        state.clutter_level[0] += settings.level_rate * (clutter - state.clutter_level[0])
        live(slots, assigned, state.clutter_level[0], time, settings)
        best = state.unexplained[round(time / settings.period) % len(state.unexplained)]
        lifecycle.best_clutter(directions, left, metric, settings, best)
        lifecycle.give_birth(state, time, metric, settings)
        for slot, source in enumerate(slots):
            if source["source"]:
                row, rows = out[rows], rows + 1
                row["frame"], row["slot"], row["clutter"] = frame, slot, clutter
                row["silence"] = time - source["last_sound"]
                row["rivals"] = max(taken - source["awake"] * assigned[slot, 0], 0.0)
                report(source, assigned[slot], heard.turns[frame], settings, row)
    return rows


def update(source: Source, predicted: Source, sums: np.ndarray, settings: Settings) -> None:
    """Move a source toward its observations, less so if others have a claim on them too."""
    weight = sums[0]
    precision = settings.weight_scale / settings.variance * weight
    if settings.use_evidence:
        precision *= (sums[4] / weight) ** settings.caution
    mean = sums[1] / weight, sums[2] / weight, sums[3] / weight
    vem.expect_state(source, predicted, mean, precision)


def live(
    slots: np.ndarray, assigned: np.ndarray, clutter: float, time: float, settings: Settings
) -> None:
    """Renew each source's level, its place in the life cycle, its pace and its distance."""
    for slot, source in enumerate(slots):
        source["level"] += settings.level_rate * (assigned[slot, 0] - source["level"])
    total = lifecycle.total_level(slots)
    for source in slots:
        needed = settings.birth_level + settings.echo_margin * (total + clutter - source["level"])
        if source["awake"] and source["level"] > needed:
            source["last_sound"], source["sounded"] = time, source["sounded"] + settings.period
            vem.maximize_pace(source, settings)
            ranging.sight(source, settings)
        elif source["source"]:
            lifecycle.rest(source, time - source["last_sound"], settings)


def report(
    source: Source, assigned: np.ndarray, turn: np.ndarray, settings: Settings, row: Source
) -> None:
    """Fill a row; `turn` takes a vector from the array's frame to the fixed one."""
    x, y, z = direction(source)
    azimuth, level = math.atan2(y, x) + settings.lag * source["velocity"], math.hypot(x, y)
    row["fixed_azimuth"], row["fixed_elevation"] = wrap(azimuth), math.atan2(z, level)
    x, y = level * math.cos(azimuth), level * math.sin(azimuth)
    ahead = turn[0, 0] * x + turn[1, 0] * y + turn[2, 0] * z
    left = turn[0, 1] * x + turn[1, 1] * y + turn[2, 1] * z
    up = turn[0, 2] * x + turn[1, 2] * y + turn[2, 2] * z
    row["azimuth"] = math.atan2(left, ahead)
    row["elevation"] = math.atan2(up, math.hypot(ahead, left))
    row["azimuth_std"] = min(math.sqrt(source["angle_variance"]) / (level + 1e-9), math.pi)
    row["distance"], row["distance_std"] = ranging.distance(source, settings)
    row["source"], row["awake"] = source["source"], source["awake"] > 0
    row["angular_velocity"], row["level"] = source["velocity"], source["level"]
    row["evidence"], row["purity"] = assigned[0], assigned[4] / (assigned[0] + 1e-30)
    row["heard_azimuth"] = math.atan2(assigned[2], assigned[1])
    row["heard_elevation"] = math.atan2(assigned[3], math.hypot(assigned[1], assigned[2]))
    row["sounded"] = source["sounded"]
