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
    """The one judge, after the front end, of whether the audio has started anew.

    It lays the streams end to end, so that time in a table never goes back: `offset` is the
    seconds to add to the times of the last run, and `missed` counts the frames lost before it.
    """

    def __init__(self) -> None:
        self._stream: object = None
        self._last, self._end = range(0), 0.0
        self.offset, self.missed = 0.0, 0

    def step(self, stream: object, first: int, count: int, period: float) -> bool:
        """Take a run of frames or samples, `period` s apart; return whether it begins a stream.

        It does if it is of another, or lies before the last run: a bag that loops keeps its id.
        """
        begins = stream != self._stream or first < self._last.start
        self.missed = 0 if begins else max(first - self._last.stop, 0)
        if begins:
            self._stream, self.offset = stream, self._end
        self._last = range(first, first + count)
        self._end = self.offset + (first + count + 1) * period
        return begins
