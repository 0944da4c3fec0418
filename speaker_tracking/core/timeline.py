"""The run of frames that each stage's result covers."""

from dataclasses import dataclass, field

import numpy as np

from .errors import InputError


def _none() -> np.ndarray:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Frames:
    """Consecutive frames from index `first`, `period` seconds apart.

    `yaw`, `pitch` and `roll` (frames,) are the array's orientation in the fixed frame, in radians
    as in REP 103: positive pitch looks down. Left empty, the last two are 0. `speech` (frames,)
    is the probability that someone speaks, and is empty where no voice detector has run.
    `robot` (frames,) is true while the robot's own voice is heard; left empty, it is false.
    `position` (frames, 3) is the array's place in the fixed frame in metres; empty if unknown.
    """

    first: int
    period: float
    yaw: np.ndarray
    pitch: np.ndarray = field(default_factory=_none)
    roll: np.ndarray = field(default_factory=_none)
    speech: np.ndarray = field(default_factory=_none)
    robot: np.ndarray = field(default_factory=_none)
    position: np.ndarray = field(default_factory=_none)

    def __post_init__(self) -> None:
        if not (0.001 <= self.period <= 1 and 0 <= self.first < 2**53):
            raise InputError(f"frames from {self.first}, {self.period} s apart, cannot be")
        for name in ("yaw", "pitch", "roll"):
            angles = getattr(self, name)
            if not len(angles):
                object.__setattr__(self, name, np.zeros(len(self)))
            elif len(angles) != len(self) or not np.isfinite(angles).all():
                raise InputError(
                    f"the {name} is NaN, infinite or missing: give a finite angle for every time"
                )
        likely = (self.speech >= 0) & (self.speech <= 1)
        if len(self.speech) not in (0, len(self)) or not likely.all():
            raise InputError("the speech probability must be 0 to 1 in every frame, or left out")
        if not len(self.robot):
            object.__setattr__(self, "robot", np.zeros(len(self), bool))
        elif len(self.robot) != len(self):
            raise InputError("say for every frame whether the robot speaks, or for none")
        placed = self.position.shape == (len(self), 3) and np.isfinite(self.position).all()
        if len(self.position) and not placed:
            raise InputError("the position must be a finite x, y and z in every frame, or left out")

    def __len__(self) -> int:
        return len(self.yaw)

    @property
    def times(self) -> np.ndarray:
        """Each frame's centre, in seconds since the first sample."""
        return (self.first + 1 + np.arange(len(self))) * self.period


class Splicer:
    """Lays streams end to end, so that time in a table never goes back.

    `begins` says that the last frames started a stream: they are of another, or lie before those
    that came earlier, as when a bag loops. Otherwise `missed` counts the frames lost before them.
    """

    def __init__(self) -> None:
        self._stream: object = None
        self._offset = self._end = 0.0
        self._last = range(0)
        self.begins, self.missed = False, 0

    def offset(self, stream: object, frames: Frames) -> float:
        """Return the seconds to add to these frames' times."""
        self.begins = stream != self._stream or frames.first < self._last.start
        self.missed = 0 if self.begins else max(frames.first - self._last.stop, 0)
        self._last = range(frames.first, frames.first + len(frames))
        if self.begins:
            self._stream, self._offset = stream, self._end
        self._end = self._offset + (frames.first + len(frames) + 1) * frames.period
        return self._offset
