"""The array's orientation over time, from a head and a body that report at their own rates."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from ..arrays.angles import euler_angles, rotations, wrap
from .clock import NANOSECONDS
from .curve import interpolate

HEAD, BODY = "head", "body"
HISTORY = 2048
MAX_AGE = 0.3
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


class Motion:
    """Composes the sources. `late` holds those that did not cover the last times asked for."""

    def __init__(self) -> None:
        # Each reading is a stamp, and roll, pitch and yaw that go on counting whole turns.
        self._readings: dict[str, deque[tuple[float, ...]]] = {}
        self.late: set[str] = set()

    @property
    def sources(self) -> set[str]:
        """The sources heard so far."""
        return set(self._readings)

    def add(self, heading: Heading) -> None:
        """Keep a reading, unless it is out of order or not a number."""
        new = heading.roll, heading.pitch, heading.yaw
        if not all(map(math.isfinite, new)):
            return
        readings = self._readings.setdefault(heading.source, deque(maxlen=HISTORY))
        if readings and heading.stamp < readings[-1][0] - MAX_AGE * NANOSECONDS:
            readings.clear()
        if not readings:
            readings.append((heading.stamp, *new))
        elif heading.stamp > readings[-1][0]:
            steps = zip(readings[-1][1:], new, strict=True)
            readings.append((heading.stamp, *(last + wrap(now - last) for last, now in steps)))

    def orientation(self, origin: int, times: np.ndarray) -> np.ndarray:
        """Return (times, 3) roll, pitch and yaw at rising `times`, in seconds after `origin`."""
        parts = {source: np.zeros((len(times), 3)) for source in (BODY, HEAD)}
        self.late = set()
        oldest = float(times[0]) - MAX_AGE
        for source, readings in self._readings.items():
            # Later calls ask for later times; two readings are needed for the slope.
            while len(readings) > 2 and (readings[2][0] - origin) / NANOSECONDS < oldest:
                readings.popleft()
            stamps, *angles = zip(*readings, strict=True)
            known = [(stamp - origin) / NANOSECONDS for stamp in stamps]
            parts[source] = interpolate(times, known, angles)
            if not known[0] - MAX_AGE <= times[-1] <= known[-1] + MAX_AGE:
                self.late.add(source)
        return compose(parts[BODY], parts[HEAD])
