"""Birth, sleep and the end of tracks (section 4.3 of the paper)."""

import math

import numpy as np

from .state import NO_ID, Settings, State, Track
from .vem import CIRCLE, MAX_VELOCITY_VARIANCE, Vector, direction, point, squared_distance

PEAK_RADIUS = math.radians(12.5)
BIRTH_WANDER = math.radians(10) ** 2


def separation(track: Track, other: Vector, metric: np.ndarray) -> float:
    """Return the distance between a track and a direction, in radians."""
    return math.sqrt(squared_distance(direction(track), other, metric))


def overlap(track: Track, there: Vector, metric: np.ndarray, settings: Settings) -> bool:
    """Whether a direction is near a track, or above or below it as an echo is."""
    x, y, _ = direction(track)
    bearing = abs(math.atan2(x * there[1] - y * there[0], x * there[0] + y * there[1]))
    return min(separation(track, there, metric), bearing) < settings.min_separation


def merge(tracks: np.ndarray, metric: np.ndarray, settings: Settings) -> None:
    """Put to sleep a track that stays on top of a stronger one; a crossing is over sooner."""
    for index, track in enumerate(tracks):
        crowded, weaker = False, False
        if track["active"]:
            for place, other in enumerate(tracks):
                rival = other["active"] and place != index
                if rival and overlap(track, direction(other), metric, settings):
                    crowded, weaker = True, weaker or other["share"] >= track["share"]
        track["crowded"] = max(0.0, track["crowded"] + (1 if crowded else -1) * settings.period)
        if weaker and track["crowded"] > settings.merge_time:
            track["active"], track["level"], track["share"] = 0, 0.0, 0.0


def remember_clutter(
    history: np.ndarray, directions: np.ndarray, unexplained: np.ndarray, metric: np.ndarray
) -> None:
    """Put the frame's heaviest clutter observation, pooled with its neighbours, in `history`."""
    for age in range(len(history) - 1, 0, -1):
        for column in range(4):
            history[age, column] = history[age - 1, column]
    x = y = z = weight = 0.0
    best = int(np.argmax(unexplained)) if len(unexplained) else 0
    for row in range(len(unexplained)):
        if squared_distance(directions[row], directions[best], metric) < PEAK_RADIUS**2:
            part = unexplained[row]
            x += part * directions[row, 0]
            y += part * directions[row, 1]
            z += part * directions[row, 2]
            weight += part
    length = math.sqrt(x * x + y * y + z * z) + 1e-30
    history[0, 0], history[0, 1], history[0, 2] = x / length, y / length, z / length
    history[0, 3] = weight


def birth_test(
    history: np.ndarray, metric: np.ndarray, settings: Settings
) -> tuple[float, float, Vector]:
    """Return the sequence's log likelihood ratio against clutter, mean weight and direction.

    The marginal likelihood is a Kalman filter's product of predictive densities. The filter
    starts on the heaviest observation, and any other may be an outlier, the lighter the likelier.
    """
    start = int(np.argmax(history[:, 3]))
    x, y, z, _ = history[start]
    variance, log_ratio, weight = settings.variance, 0.0, 0.0
    for age in range(len(history) - 1, -1, -1):
        if age == start:
            continue
        variance += BIRTH_WANDER * settings.period
        error = squared_distance(history[age], (x, y, z), metric)
        spread = variance + settings.variance
        trust = 0.9 * history[age, 3] / (history[age, 3] + settings.birth_level)
        speaker = trust * math.sqrt(CIRCLE / spread) * math.exp(-error / (2 * spread))
        ratio = speaker + 1 - trust
        log_ratio += math.log(ratio)
        gain = speaker / ratio * variance / spread
        x += gain * (history[age, 0] - x)
        y += gain * (history[age, 1] - y)
        z += gain * (history[age, 2] - z)
        variance *= 1 - gain
        weight += speaker / ratio * history[age, 3]
    return log_ratio, weight / len(history), (x, y, z)


def give_birth(state: State, count: int, metric: np.ndarray, settings: Settings) -> int:
    """Start or wake a track if the clutter holds a speaker; return the number of tracks."""
    tracks = state.tracks
    needed = settings.birth_level
    for track in tracks[:count]:
        needed += settings.echo_margin * track["share"]
    if state.unexplained[:, 3].mean() < needed:
        return count
    log_ratio, weight, found = birth_test(state.unexplained, metric, settings)
    needed *= 1 + settings.steep_birth * found[2] ** 2
    if log_ratio < settings.birth_likelihood or weight < needed:
        return count

    chosen, nearest = -1, 1.0
    for index, track in enumerate(tracks[:count]):
        if track["active"]:
            if overlap(track, found, metric, settings):
                return count
        else:
            distance = separation(track, found, metric)
            reach = settings.return_distance + settings.return_time * track["pace"]
            if distance < nearest * reach:
                chosen, nearest = index, distance / reach
    if chosen < 0:
        if count == len(tracks):
            spare = longest_silent(tracks, False)
            if spare < 0:
                return count
            count = remove(tracks, count, spare)
        chosen, count = count, count + 1
        track = tracks[chosen]
        track["id"], track["voice"], track["pace"] = NO_ID, 0.0, 0.0
        track["velocity"], track["dynamics"] = 0.0, settings.velocity_noise
        # Only those who have been apart can cross; a newborn on top of another is its double.
        track["crowded"] = settings.merge_time
    place(tracks[chosen], found, weight, settings)
    state.unexplained[:, 3] = 0
    return count


def place(track: Track, found: Vector, level: float, settings: Settings) -> None:
    """Make a track active in a direction."""
    point(track, found[0], found[1], found[2])
    track["radial_variance"] = track["angle_variance"] = settings.variance / 2
    track["covariance"], track["velocity_variance"] = 0.0, MAX_VELOCITY_VARIANCE / 4
    track["active"], track["level"], track["share"], track["usual"] = 1, level, level, level
    track["idle"] = track["silence"] = track["turn"] = 0.0


def longest_silent(tracks: np.ndarray, with_id: bool) -> int:
    """Return the index of the longest silent track that has an id, or that has none; else -1."""
    found = -1
    for index, track in enumerate(tracks):
        candidate = not track["active"] and (track["id"] != NO_ID) == with_id
        if candidate and (found < 0 or track["idle"] > tracks[found]["idle"]):
            found = index
    return found


def remove(tracks: np.ndarray, count: int, index: int) -> int:
    """Close the gap that a track leaves; return the number of tracks."""
    for later in range(index + 1, count):
        tracks[later - 1] = tracks[later]
    tracks[count - 1]["id"] = 0
    return count - 1


def end_tracks(tracks: np.ndarray, count: int, settings: Settings) -> int:
    """Remove the tracks that have been silent too long; return the number left."""
    for index in range(count - 1, -1, -1):
        if tracks[index]["idle"] > settings.lifetime:
            count = remove(tracks, count, index)
    return count
