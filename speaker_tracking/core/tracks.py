"""What the cascade says of each source and each speaker."""

from dataclasses import dataclass, field

import numpy as np

from .timeline import Frames

_SPEAKER = [
    ("frame", np.int64),
    ("id", np.int64),
    ("azimuth", np.float64),
    ("fixed_azimuth", np.float64),
    ("angular_velocity", np.float64),
    ("azimuth_std", np.float64),
    ("level", np.float64),
    ("active", np.bool_),
    ("elevation", np.float64),
    ("fixed_elevation", np.float64),
    ("speech_probability", np.float64),
    ("distance", np.float64),
    ("distance_std", np.float64),
    ("person_id", np.int64),
]
ROW = np.dtype(_SPEAKER, align=True)
SOURCE = np.dtype(
    [
        *_SPEAKER,
        ("source", np.int64),  # counts from 1 in each stream; one source may have ids in turn
        ("slot", np.int64),  # no two sources have the same at once
        ("sounded", np.float64),  # seconds in which its level counted as sound
        ("silence", np.float64),  # seconds since the last of those
        ("evidence", np.float64),  # the weight assigned in this very frame
        ("purity", np.float64),  # 1 if no other class had a claim on that evidence, down to 0
        ("clutter", np.float64),  # the frame's weight that no source took
        ("rivals", np.float64),  # the frame's weight that the other sources took
        ("heard_azimuth", np.float64),  # the mean of that evidence in the fixed frame, unfiltered
        ("heard_elevation", np.float64),
        ("detected", np.float64),  # the voice detector on its own signal; NaN where it did not run
        ("sounding", np.float64),  # probability that it is making a sound, or pausing within a turn
        ("awake", np.bool_),
        ("left_out", np.bool_),  # it sounds, and is not reported because it is no voice
        ("ignored", np.bool_),  # it lies in a sector that the user has ruled out
    ],
    align=True,
)


@dataclass(frozen=True, eq=False)
class Tracks:
    """One row per live track per frame, in order of frame and id.

    `rows` is a structured array. `frame` is the offset within `frames`. `azimuth` is relative
    to the array; `fixed_azimuth` and `angular_velocity` are in the fixed frame; these and
    `azimuth_std` are in radians and seconds. `level` is the weight lately assigned to the
    track, and `active` says that the person speaks now. `elevation` and `fixed_elevation` go with
    the two azimuths. `speech_probability` says how likely the source is a voice, and is NaN
    where no voice detector has run. `distance` from the array and `distance_std` are in metres,
    and NaN until the array's motion has told them. `person_id` is 0 until the voice is known.

    `sources` has such rows for all that is followed, voice or not, with the further fields of
    `SOURCE`; `id` is 0 for a source that is no track. Messages do not carry them.
    """

    frames: Frames
    rows: np.ndarray
    sources: np.ndarray = field(default_factory=lambda: np.zeros(0, SOURCE))

    @property
    def times(self) -> np.ndarray:
        """Each row's time in seconds since the first sample."""
        return self.frames.times[self.rows["frame"]]
