"""Find the walk round the array in the arrival times, and from it the order of the channels.

At a steady height, each channel's arrival is a constant plus a sinusoid of the talker's azimuth.
So the arrivals lie on an ellipse, whose axes give the microphones' layout as seen from above, but
for a turn, a mirroring and a scale. A line of microphones gives a stretch in place of an ellipse.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import orthogonal_procrustes
from scipy.ndimage import median_filter
from scipy.optimize import least_squares, linear_sum_assignment
from scipy.spatial.distance import cdist

from ..arrays.angles import mean_angle, widest_gap, wrap
from ..errors import InputError

# An ellipse needs five points. A place counts if enough windows are near it.
MIN_PLACES, MIN_PER_PLACE = 6, 3
NEAR, APART, MAX_GAP = np.radians([10, 30, 160])
# A layout smaller than this against the guess is noise, or a part of a walk.
MIN_SIZE, MIN_LINE_SIZE = 0.3, 0.6
OFF_PATH = 0.35
# Orders that match within this share of the array's size are as good as each other.
ALIKE = 0.15
# A step of this angle between two windows is no walking.
JUMP = np.pi / 4
# A place has a source of its own if the sound jumps to or from it so often, in this share of all
# jumps. If that source has this share of the windows too, it also bends the talker's.
MIN_JUMPS, FIXED_SHARE = 8, 1 / 3


class Walk(NamedTuple):
    """Arrival `times` (windows, microphones) are near `headings @ layout.T` plus constants.

    `headings` (windows, 2) are the unit vectors toward the talker, and `layout` (microphones, 2)
    is in seconds. For a line both have one column.
    """

    times: np.ndarray
    headings: np.ndarray
    layout: np.ndarray


class Match(NamedTuple):
    """The guess's microphone on each channel, and the talker's azimuths in its frame.

    `error` is what is left between the two layouts, relative to their size. If `ambiguous`, the
    way of the walk decided between equally good orders.
    """

    order: np.ndarray
    azimuths: np.ndarray
    error: float
    ambiguous: bool


def trace_walk(times: np.ndarray, expected: np.ndarray) -> Walk:
    """Return the walk, given a layout (microphones, 2 or 1) of about the right size."""
    rank = expected.shape[1]
    spread = np.linalg.norm(times - np.median(times, axis=0), axis=1)
    times = times[spread < 4 * np.linalg.norm(expected)]
    times = _without_fixed_sources(times, np.linalg.norm(expected) / np.sqrt(rank))
    centred = times - times.mean(axis=0)
    points = np.linalg.svd(centred, full_matrices=False)[0][:, :rank] * np.sqrt(len(times))
    headings = _on_circle(points) if rank == 2 else _on_stretch(points)
    radii = np.linalg.norm(headings, axis=1)
    kept = np.abs(radii - 1) < OFF_PATH if rank == 2 else radii < 1 + OFF_PATH
    times, headings = times[kept], headings[kept]
    # From end to end of a line counts as all the way round.
    if not _goes_round(_azimuths(headings) * 2 / rank):
        raise _too_few()
    regressors = np.column_stack([headings, np.ones(len(times))])
    layout = np.linalg.lstsq(regressors, times, rcond=None)[0][:rank].T
    size = np.linalg.svd(layout)[1][-1] / np.linalg.svd(expected)[1][-1]
    if size < (MIN_SIZE if rank == 2 else MIN_LINE_SIZE):
        raise _too_few()
    return Walk(times, headings, layout)


def _without_fixed_sources(times: np.ndarray, radius: float) -> np.ndarray:
    """Leave out the windows of a television or the like; a walk has about this `radius`."""
    least = (1 - FIXED_SHARE) * len(times)
    while len(times) > least:
        angles = cdist(times, times) / radius
        jumps = np.flatnonzero(angles.diagonal(1) > JUMP)
        involved = (np.minimum(angles[:, jumps], angles[:, jumps + 1]) < NEAR).sum(axis=1)
        if involved.max() < max(MIN_JUMPS, FIXED_SHARE * len(jumps)):
            return times
        times = times[angles[involved.argmax()] > NEAR]
    raise InputError(
        "something that stays in one place, such as a television or a second talker, is heard for "
        "a third of the time or more: switch it off, and record one person in a quiet room"
    )


def _goes_round(angles: np.ndarray) -> bool:
    distances = np.abs(wrap(angles[:, None] - angles))
    support, places = (distances < NEAR).sum(axis=1), []
    heard = angles[support >= MIN_PER_PLACE]
    while support.max(initial=0) >= MIN_PER_PLACE:
        places.append(support.argmax())
        support[distances[places[-1]] < APART] = 0
    return len(places) >= MIN_PLACES and widest_gap(heard) < MAX_GAP


def _on_circle(points: np.ndarray) -> np.ndarray:
    """Return the points, of unit variance, mapped so that their ellipse is the unit circle."""

    def mapped(values: np.ndarray) -> np.ndarray:
        return (points - values[:2]) @ values[[2, 3, 3, 4]].reshape(2, 2)

    def distances(values: np.ndarray) -> np.ndarray:
        # In the points' own units: else an ever larger ellipse would fit ever better.
        return (np.linalg.norm(mapped(values), axis=1) - 1) / np.abs(values[[2, 4]]).min()

    return mapped(least_squares(distances, (0, 0, 0.7, 0, 0.7), loss="cauchy", f_scale=0.15).x)


def _on_stretch(points: np.ndarray) -> np.ndarray:
    low, high = np.percentile(points, (3, 97))
    return (2 * points - low - high) / max(high - low, 1e-9)


def _too_few() -> InputError:
    return InputError(
        "the recording covers too few directions: one person must talk while walking all the way "
        "round the array, at a steady distance, or past both ends of a line, in a quiet room"
    )


def match_order(walk: Walk, expected: np.ndarray) -> Match:
    """Return the order that moves the fewest channels, among those that fit `expected`."""
    layout, expected = (one / np.linalg.norm(one) for one in (walk.layout, expected))
    orders = set()
    for turned in _poses(layout):
        distances = ((turned[:, None] - expected) ** 2).sum(axis=2)
        orders.add(tuple(linear_sum_assignment(distances)[1]))
    matches = []
    for order in map(np.array, sorted(orders)):
        pose = orthogonal_procrustes(layout, expected[order])[0]
        error = float(np.linalg.norm(layout @ pose - expected[order]))
        matches.append(Match(order, _azimuths(walk.headings @ pose), error, False))
    best = min(match.error for match in matches)
    matches = [match for match in matches if match.error < best + ALIKE]
    fewest = min(map(_moved, matches))
    matches = [match for match in matches if _moved(match) == fewest]
    return max(matches, key=_as_asked)._replace(ambiguous=len(matches) > 1)


def _poses(layout: np.ndarray) -> list[np.ndarray]:
    """Return the layout turned all the way round, as it is and mirrored."""
    if layout.shape[1] == 1:
        return [layout, -layout]
    points = layout @ (1, 1j)
    turns = np.exp(1j * np.radians(np.arange(0, 360, 5)))
    turned = [turn * one for turn in turns for one in (points, points.conj())]
    return [np.column_stack([one.real, one.imag]) for one in turned]


def _azimuths(headings: np.ndarray) -> np.ndarray:
    """For a line, these count from straight across it toward its own axis."""
    if headings.shape[1] == 1:
        return np.arcsin(headings[:, 0].clip(-1, 1))
    return np.arctan2(headings[:, 1], headings[:, 0])


def _moved(match: Match) -> int:
    return int((match.order != np.arange(len(match.order))).sum())


def progress(azimuths: np.ndarray) -> float:
    """Return how far the talker went counter-clockwise, in radians, leaving jumps aside."""
    steps = wrap(np.diff(azimuths))
    return float(steps[np.abs(steps) < JUMP].sum())


def _as_asked(match: Match) -> tuple[bool, float]:
    """The talker is asked to start in front, and to walk counter-clockwise."""
    steps = wrap(np.diff(match.azimuths))
    jumps = np.abs(steps) > JUMP
    under_way = (median_filter(np.abs(np.cumsum(steps * ~jumps)), 9) > APART).argmax()
    # What was heard elsewhere before the walk got under way was not the talker.
    azimuths = match.azimuths[np.flatnonzero(jumps[:under_way]).max(initial=-1) + 1 :]
    start = mean_angle(azimuths[:5])
    turns = wrap(azimuths - start)
    setting_off = turns[np.abs(turns) > np.pi / 6][:9]
    return bool(np.sign(setting_off).sum() > 0), float(np.cos(start))
