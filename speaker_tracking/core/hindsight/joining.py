"""Whose turn it was: turns cut where paths meet, and the pieces joined by how they moved."""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from ..arrays.angles import mean_angle, wrap
from ..settings.hindsight import HindsightConfig
from ..voices.turns import runs
from .paths import smooth
from .turns import Turn

# A piece's end or start: seconds, azimuth, elevation, velocity, and the variance of the last.
TIP = np.dtype([(name, float) for name in ("time", "azimuth", "elevation", "speed", "doubt")])


def join(
    turns: list[Turn], period: float, lifetime: float, config: HindsightConfig
) -> list[list[Turn]]:
    """Return the turns of each track, in order of first speech."""
    pieces = sorted(_cut(turns, period, config), key=lambda piece: piece.start)
    following = _best_links(pieces, period, lifetime, config)
    tracks = []
    for index in sorted(set(range(len(pieces))) - set(following.values())):
        tracks.append([pieces[index]])
        while index in following:
            tracks[-1].append(pieces[index := following[index]])
    return tracks


def _cut(turns: list[Turn], period: float, config: HindsightConfig) -> Iterator[Turn]:
    """Cut each turn where it comes nearest to another: there the live tracker may have erred."""
    turns = sorted(turns, key=lambda turn: turn.start)
    paths = [smooth(turn.rows, period, config) for turn in turns]
    cuts: list[list[int]] = [[] for _ in turns]
    going: list[int] = []
    for one, turn in enumerate(turns):
        going = [other for other in going if turns[other].end > turn.start]
        for other in going:
            frames = np.arange(turn.start, min(turn.end, turns[other].end))
            apart = abs(wrap(paths[one].at(frames)[0] - paths[other].at(frames)[0]))
            for first, last in runs(np.flatnonzero(apart < 2 * np.radians(config.reach)), 0):
                nearest = int(frames[first + apart[first : last + 1].argmin()])
                cuts[one].append(nearest)
                cuts[other].append(nearest)
        going.append(one)
    least = config.course / period / 2
    for turn, own in zip(turns, cuts, strict=True):
        edges = [turn.start]
        for cut in sorted(own):
            edges += [cut] * (edges[-1] + least < cut < turn.end - least)
        yield from turn.split(edges[1:])


def _tip(rows: np.ndarray, period: float, last: bool, config: HindsightConfig) -> tuple:
    """Return a `TIP`: the straight line through what was heard near the start, or the end."""
    edge = -1 if last else 0
    times = (rows["frame"] - rows["frame"][edge]) * period
    near = abs(times) < config.course
    rows, times = rows[near], times[near]
    weights = (rows["evidence"] + 1e-9) / (rows["evidence"] + 1e-9).sum()
    middle = mean_angle(rows["heard_azimuth"], weights)
    azimuths, centred = wrap(rows["heard_azimuth"] - middle), times - weights @ times
    error, pace = np.radians([config.reach / 3, config.pace])  # a mean is surer than its ends
    doubt = 1 / (weights @ centred**2 / error**2 + 1 / pace**2)
    speed = doubt * (weights @ (centred * azimuths)) / error**2
    azimuth, elevation = middle + speed * centred[edge], weights @ rows["heard_elevation"]
    return rows["frame"][edge] * period, azimuth, elevation, speed, doubt


def _likeness(end: np.void, starts: np.ndarray, config: HindsightConfig) -> np.ndarray:
    """Return the log odds that each of some starts goes on from an end, and is nobody new."""
    reach, pace = np.radians([config.reach, config.pace])
    gaps = starts["time"] - end["time"]
    # A velocity tells of the next few seconds; after them it only says that the person walks.
    kept = np.exp(-abs(gaps) / config.course)
    travel = (end["speed"] + starts["speed"]) / 2 * gaps * 2 * kept / (1 + kept)
    miss = wrap(starts["azimuth"] - end["azimuth"] - travel) * np.cos(end["elevation"])
    speeds = (end["speed"] ** 2 + starts["speed"] ** 2) / 2
    spread = reach**2 + speeds * abs(gaps) * config.course * (1 - kept) / 2
    change = starts["speed"] - kept * end["speed"]
    doubt = kept**2 * (end["doubt"] + starts["doubt"] + speeds / 4) + (1 - kept**2) * pace**2
    place = np.log(2 * np.pi / spread) - miss**2 / spread
    motion = np.log(pace**2 / doubt) - change**2 / doubt + starts["speed"] ** 2 / pace**2
    return (place + kept * motion) / 2


def _best_links(
    pieces: list[Turn], period: float, lifetime: float, config: HindsightConfig
) -> dict[int, int]:
    """Return the piece that follows each, where that is likely: the best of all such choices."""
    count, ids = len(pieces), np.array([piece.commonest("id") for piece in pieces])
    starts, ends = (
        np.array([_tip(piece.rows, period, last, config) for piece in pieces], TIP)
        for last in (False, True)
    )
    begins, finishes = (np.array([piece[side] * period for piece in pieces]) for side in (0, 1))
    links = [(one, count + one, 0.0) for one in range(count)]  # to nothing
    for one in range(count):
        first, beyond = np.searchsorted(begins, finishes[one] + [-config.course / 2, lifetime])
        others = np.arange(max(first, one + 1), beyond)
        others = others[finishes[others] > finishes[one]]
        gains = _likeness(ends[one], starts[others], config)
        # What the live tracker held to be one person stays so, unless there is a better use for it.
        loyal = (ids[others] == ids[one]) & (ids[one] > 0)
        gains = np.where(loyal, np.maximum(gains, 0) + config.loyalty, gains)
        gains *= np.exp(-abs(begins[others] - finishes[one]) / lifetime)
        links += [(one, *link) for link in zip(others[gains > 0], gains[gains > 0], strict=True)]
    if not links:
        return {}
    rows, columns, gains = map(np.array, zip(*links, strict=True))
    # Whole numbers: the solver bids in steps of their differences, which must not be tiny.
    steps = np.ceil(100 * gains)
    costs = csr_matrix((1 + steps.max() - steps, (rows, columns)), (count, 2 * count))
    matched = zip(*min_weight_full_bipartite_matching(costs), strict=True)
    return {int(one): int(other) for one, other in matched if other < count}
