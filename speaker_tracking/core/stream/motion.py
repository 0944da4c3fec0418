"""The array's pose over time, from a head and a body that report at their own rates."""

import cmath
import math
from bisect import bisect
from typing import NamedTuple

import numpy as np

from ..arrays.angles import euler_angles, rotations, wrap
from .clock import NANOSECONDS
from .curve import interpolate

HEAD, BODY = "head", "body"
# In seconds: how long readings are kept, and how far one reaches.
HISTORY, MAX_AGE = 60.0, 0.3
# A step longer than this many metres, plus the way at this many metres a second, is a jump.
SLACK, MAX_SPEED = 0.05, 2.0
# The longest that audio waits for the readings that cover it, live or in a recording, in seconds.
MOTION_LEAD = 1.0


class Heading(NamedTuple):
    """One reading of `BODY` in the fixed frame, or of `HEAD` on the body.

    The stamp is in nanoseconds, the angles in radians as in REP 103: positive pitch looks down.
    `x`, `y` and `z` are the body's place in metres, and NaN if unknown.
    """

    source: str
    stamp: int
    yaw: float
    pitch: float = 0.0
    roll: float = 0.0
    x: float = math.nan
    y: float = math.nan
    z: float = math.nan


def compose(body: np.ndarray, head: np.ndarray) -> np.ndarray:
    """Return the orientation of a head on a body; all are (count, 3) roll, pitch and yaw."""
    upright = body + head
    if not body[:, :2].any():
        return upright
    angles = euler_angles(rotations(*body.T) @ rotations(*head.T))
    # The yaw goes on counting whole turns.
    angles[:, 2] = upright[:, 2] + wrap(angles[:, 2] - upright[:, 2])
    return angles


class _Series:
    """Three numbers at each of rising stamps."""

    def __init__(self) -> None:
        self.stamps: list[int] = []
        self.values: list[list[float]] = []

    def append(self, stamp: int, values: list[float]) -> None:
        self.stamps.append(stamp)
        self.values.append(values)
        # The newest may be a table's next corner, far ahead of the audio.
        while len(self.stamps) > 4 and self.stamps[-2] - self.stamps[2] > HISTORY * NANOSECONDS:
            del self.stamps[0], self.values[0]

    def at(self, origin: int, times: np.ndarray) -> np.ndarray:
        """Return (times, 3) at rising `times`, in seconds after `origin`."""
        first, last = (bisect(self.stamps, origin + int(t * NANOSECONDS)) for t in times[[0, -1]])
        # A curve's slope depends on the readings to either side.
        near = slice(max(first - 3, 0), last + 3)
        known = (np.array(self.stamps[near]) - origin) / NANOSECONDS
        return interpolate(times, known, np.array(self.values[near]))


class Motion:
    """Composes the sources. `late` holds those that did not cover the last times asked for.

    The body's path has no jumps. When its odometry leaps, as on a reset, the fixed frame stays
    the one from before; and what it walked while its readings were long missing is left out.
    """

    def __init__(self) -> None:
        # Roll, pitch and yaw go on counting whole turns.
        self._angles: dict[str, _Series] = {}
        self._path = _Series()
        self._last_place: Heading | None = None
        # What turns the odometry's frame into the fixed one, and the latest stamp asked for.
        self._turn, self._asked = 0.0, 0
        self.late: set[str] = set()

    @property
    def sources(self) -> set[str]:
        """The sources heard so far."""
        return set(self._angles)

    def add(self, heading: Heading) -> None:
        """Keep a reading, unless it is out of order or not a number."""
        source, stamp, yaw, pitch, roll, x, y, z = heading
        if not math.isfinite(yaw + pitch + roll):
            return
        series = self._angles.get(source)
        if series is None or stamp < series.stamps[-1] - MAX_AGE * NANOSECONDS:
            series = self._angles[source] = _Series()
            if source == BODY:
                self._path, self._last_place, self._turn = _Series(), None, 0.0
        elif stamp <= series.stamps[-1]:
            return
        if source == BODY:
            if math.isfinite(x + y):
                self._walk(heading if math.isfinite(z) else heading._replace(z=0.0))
            yaw += self._turn
        angles = [roll, pitch, yaw]
        if series.values:
            steps = zip(series.values[-1], angles, strict=True)
            angles = [last + wrap(now - last) for last, now in steps]
        series.append(stamp, angles)

    def orientation(self, origin: int, times: np.ndarray) -> np.ndarray:
        """Return (times, 3) roll, pitch and yaw at rising `times`, in seconds after `origin`."""
        parts = {source: np.zeros((len(times), 3)) for source in (BODY, HEAD)}
        self.late, self._asked = set(), origin + int(times[-1] * NANOSECONDS)
        for source, series in self._angles.items():
            parts[source] = series.at(origin, times)
            missing = max(series.stamps[0] - self._asked, self._asked - series.stamps[-1])
            if missing > MAX_AGE * NANOSECONDS:
                self.late.add(source)
        return compose(parts[BODY], parts[HEAD])

    def position(self, origin: int, times: np.ndarray) -> np.ndarray:
        """Return (times, 3) x, y and z in metres likewise; empty if no reading had them."""
        return self._path.at(origin, times) if self._path.stamps else np.zeros((0, 3))

    def _walk(self, now: Heading) -> None:
        last, self._last_place = self._last_place, now
        if last is None:
            self._path.append(now.stamp, [now.x, now.y, now.z])
            return
        x, y, z = self._path.values[-1]
        step, rise = complex(now.x - last.x, now.y - last.y), now.z - last.z
        reach = SLACK + MAX_SPEED * (now.stamp - last.stamp) / NANOSECONDS
        if math.hypot(step.real, step.imag, rise) > reach:
            self._turn += last.yaw - now.yaw
        elif self._asked - last.stamp <= MOTION_LEAD * NANOSECONDS:
            step *= cmath.rect(1, self._turn)
            x, y, z = x + step.real, y + step.imag, z + rise
        self._path.append(now.stamp, [x, y, z])
