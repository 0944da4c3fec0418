"""The run of frames that each stage's result covers."""

from dataclasses import dataclass

import numpy as np

from .errors import InputError


@dataclass(frozen=True, eq=False)
class Frames:
    """Consecutive frames from index `first`, `period` seconds apart.

    `yaw` (frames,) is the array's heading in the fixed frame, in radians.
    """

    first: int
    period: float
    yaw: np.ndarray

    def __post_init__(self) -> None:
        if not (0.001 <= self.period <= 1 and 0 <= self.first < 2**53):
            raise InputError(f"frames from {self.first}, {self.period} s apart, cannot be")
        if not np.isfinite(self.yaw).all():
            raise InputError("the yaw is NaN or infinite: give a finite angle for every time")

    def __len__(self) -> int:
        return len(self.yaw)

    @property
    def times(self) -> np.ndarray:
        """Each frame's centre, in seconds since the first sample."""
        return (self.first + 1 + np.arange(len(self))) * self.period


class Splicer:
    """Lays streams end to end, so that time in a table never goes back."""

    def __init__(self) -> None:
        self._stream: object = None
        self._offset = self._end = 0.0

    def offset(self, stream: object, frames: Frames) -> float:
        """Return the seconds to add to these frames' times."""
        if stream != self._stream:
            self._stream, self._offset = stream, self._end
        self._end = self._offset + (frames.first + len(frames) + 1) * frames.period
        return self._offset
