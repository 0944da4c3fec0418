"""What the tracks say of each of the separator's frames."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays.angles import rotations, unit_vectors
from ..settings.units import SAMPLE_RATE
from ..tracks import Tracks


class Speaker(NamedTuple):
    """A unit vector (3,) in the fixed frame, whether the person speaks, and whether surely."""

    direction: np.ndarray
    active: bool
    sure: bool = True


class Cue(NamedTuple):
    """The speakers by id, the rotation from the array's frame, and whether the robot speaks."""

    speakers: dict[int, Speaker]
    rotation: np.ndarray
    robot: bool


NOBODY = Cue({}, np.eye(3), False)


def cue_at(tracks: Tracks, frame: int) -> Cue:
    """Return the cue of one of the tracks' frames."""
    frames, at = tracks.frames, slice(frame, frame + 1)
    rows = tracks.rows[slice(*np.searchsorted(tracks.rows["frame"], [frame, frame + 1]))]
    directions = unit_vectors(rows["fixed_azimuth"], rows["fixed_elevation"])
    speakers = map(Speaker, directions, rows["active"].tolist())
    rotation = rotations(frames.roll[at], frames.pitch[at], frames.yaw[at])[0]
    robot = bool(frames.robot[at].any())
    return Cue(dict(zip(rows["id"].tolist(), speakers, strict=True)), rotation, robot)


def cues(tracks: Tracks, hop: int) -> Iterator[tuple[int, Cue]]:
    """Yield the indices of frames that end every `hop` samples, each with the newest cue by then.

    No cue draws on audio that comes after its frame, so the tracks add no delay.
    """
    step, first = round(tracks.frames.period * SAMPLE_RATE), tracks.frames.first
    earliest, beyond = (first + 2) * step, (first + len(tracks.frames) + 2) * step
    for end in range(earliest + -earliest % hop, beyond, hop):
        yield end // hop - 1, cue_at(tracks, (end - earliest) // step)
