"""Birth, sleep, return and end. docs/method.md has the diagram."""

import math

import numpy as np

from . import ranging
from .state import Settings, Source, State, Vector, direction, point, squared_distance
from .vem import CIRCLE

# Of the likeliest observations of a new source, still one in ten is an outlier.
MOST_TRUST = 0.9


def total_level(slots: np.ndarray) -> float:
    """Return the sum of the levels of the sources that are awake."""
    total = 0.0
    for source in slots:
        total += source["awake"] * source["level"]
    return total


def rest(source: Source, silence: float, settings: Settings) -> None:
    """Let a source that has been silent for so many seconds fall asleep, and at last end."""
    if silence > settings.lifetime:
        source["source"] = source["awake"] = 0
    elif silence > settings.sleep_after:
        source["awake"] = 0
    if 0 < silence - settings.pause <= settings.period:
        # After a pause, all that is known of its velocity is its pace.
        pace = settings.roaming**2 * source["pace"]
        kept = pace / (pace + source["velocity_variance"] + 1e-30)
        source["velocity"] *= kept
        source["covariance"] *= kept
        source["velocity_variance"] *= kept


def best_clutter(
    directions: np.ndarray,
    weights: np.ndarray,
    metric: np.ndarray,
    settings: Settings,
    out: np.ndarray,
) -> None:
    """Write the direction and weight of the heaviest observation, pooled within two spreads."""
    x = y = z = weight = 0.0
    best = int(np.argmax(weights)) if len(weights) else 0
    for row in range(len(weights)):
        here = directions[0, row], directions[1, row], directions[2, row]
        there = directions[0, best], directions[1, best], directions[2, best]
        if squared_distance(here, there, metric) < 4 * settings.variance:
            part = weights[row]
            x, y, z, weight = (
                x + part * here[0],
                y + part * here[1],
                z + part * here[2],
                weight + part,
            )
    length = math.sqrt(x * x + y * y + z * z) + 1e-30
    out[0], out[1], out[2], out[3] = x / length, y / length, z / length, weight


def birth_test(
    history: np.ndarray, metric: np.ndarray, settings: Settings
) -> tuple[float, float, Vector]:
    """Return the sequence's log likelihood ratio against clutter, mean weight and direction.

    The marginal likelihood is a Kalman filter's product of predictive densities. The filter
    starts on the heaviest observation, and any other may be an outlier, the lighter the likelier.
    """
    start = int(np.argmax(history[:, 3]))
    x, y, z, weight = history[start]
    variance, log_ratio = settings.variance, 0.0
    for row in range(len(history)):
        if row == start:
            continue
        error = squared_distance(history[row], (x, y, z), metric)
        spread = variance + settings.variance
        trust = MOST_TRUST * history[row, 3] / (history[row, 3] + settings.birth_level)
        speaker = trust * math.sqrt(CIRCLE / spread) * math.exp(-error / (2 * spread))
        ratio = speaker + 1 - trust
        log_ratio += math.log(ratio)
        gain = speaker / ratio * variance / spread
        x += gain * (history[row, 0] - x)
        y += gain * (history[row, 1] - y)
        z += gain * (history[row, 2] - z)
        variance *= 1 - gain
        weight += speaker / ratio * history[row, 3]
    return log_ratio, weight / len(history), (x, y, z)


def likeliest(slots: np.ndarray, found: Vector, metric: np.ndarray, settings: Settings) -> int:
    """Return the slot whose source is likelier to be at `found` than a stranger is; else -1."""
    chosen, best = -1, 1 / CIRCLE
    for slot, source in enumerate(slots):
        if source["source"]:
            chord = math.sqrt(squared_distance(direction(source), found, metric))
            arc = 2 * math.asin(min(chord / 2, 1.0))
            variance = settings.variance + source["angle_variance"] + source["bearing_variance"]
            density = math.exp(-(arc**2) / (2 * variance)) / math.sqrt(CIRCLE * variance)
            if density > best:
                chosen, best = slot, density
    return chosen


def spare(slots: np.ndarray, time: float) -> int:
    """Return a free slot, or else the one that has sounded least for the time it was silent."""
    chosen, least = 0, math.inf
    for slot, source in enumerate(slots):
        worth = source["sounded"] / (time - source["last_sound"] + 1e-9) if source["source"] else -1
        if worth < least:
            chosen, least = slot, worth
    return chosen


def give_birth(state: State, time: float, metric: np.ndarray, settings: Settings) -> None:
    """If the clutter holds a source, start it, or bring back the one that it is."""
    needed = settings.birth_level + settings.echo_margin * total_level(state.slots)
    if state.unexplained[:, 3].mean() < needed:
        return
    log_ratio, level, found = birth_test(state.unexplained, metric, settings)
    if log_ratio < settings.birth_likelihood or level < needed:
        return
    slot = likeliest(state.slots, found, metric, settings)
    source = state.slots[slot if slot >= 0 else spare(state.slots, time)]
    if slot < 0:
        state.births[0] += 1
        source["source"], source["sounded"], source["pace"] = state.births[0], 0.0, 0.0
        source["velocity"] = source["velocity_variance"] = source["restarts"] = 0.0
        ranging.start(source, math.atan2(found[1], found[0]), settings)
    elif source["awake"] and source["level"] > level:
        return  # it is only the edge of that source's sound
    point(source, found[0], found[1], found[2])
    source["angle_variance"], source["covariance"], source["level"] = settings.variance, 0.0, level
    source["awake"], source["last_sound"] = 1, time
    state.clutter_level[0] = max(state.clutter_level[0] - level, 0.0)
    state.unexplained[:, 3] = 0
