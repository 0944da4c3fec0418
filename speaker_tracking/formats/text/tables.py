"""The CSV tables: tracks, peaks, ground truth, yaw and the robot's speech."""

from collections.abc import Sequence
from pathlib import Path
from typing import TextIO

import numpy as np

from ...core.errors import InputError
from ...core.stream.clock import NANOSECONDS
from ...core.stream.motion import BODY, Heading
from ...core.stream.robot_speech import RobotSpeech
from ...core.table import TrackTable
from ...core.tracks import Tracks
from .columns import read_columns
from .decimals import decimal_lines

FIRST_COLUMNS = "time_s,track_id,azimuth_deg,active"
TRACK_COLUMNS = (
    f"{FIRST_COLUMNS},fixed_azimuth_deg,angular_velocity_deg_s,azimuth_std_deg,"
    "elevation_deg,fixed_elevation_deg,speech_probability,distance_m,distance_std_m"
)
PEOPLE_COLUMNS = f"{TRACK_COLUMNS},person_id"
TIME_DECIMALS = 4


def write_tracks(file: TextIO, tracks: Tracks, offset: float, people: bool = False) -> None:
    """Append the rows of `TRACK_COLUMNS`, or with `people` those of `PEOPLE_COLUMNS`.

    They are `offset` seconds later than the frames say. What is not known is written as `nan`.
    """
    rows = tracks.rows
    angles = ("fixed_azimuth", "angular_velocity", "azimuth_std", "elevation", "fixed_elevation")
    columns = [tracks.times + offset, rows["id"], np.degrees(rows["azimuth"]), rows["active"]]
    columns += [np.degrees(rows[name]) for name in angles]
    columns += [rows[name] for name in ("speech_probability", "distance", "distance_std")]
    decimals = [TIME_DECIMALS, 0, 2, 0, 2, 1, 2, 2, 2, 2, 2, 2]
    if people:
        columns.append(rows["person_id"])
        decimals.append(0)
    _write(file, columns, decimals)


def write_table(file: TextIO, table: TrackTable) -> None:
    """Append the rows of `FIRST_COLUMNS`."""
    columns = table.times, table.ids, np.degrees(table.azimuths), table.active
    _write(file, columns, (TIME_DECIMALS, 0, 2, 0))


def _write(file: TextIO, columns: Sequence[np.ndarray], decimals: Sequence[int]) -> None:
    file.write(decimal_lines(columns, decimals))
    file.flush()  # whoever reads a pipe gets the rows as they come


def read_truth(path: Path) -> TrackTable:
    """Read a table of time_s, speaker, azimuth_deg and active, and any further angles."""
    names = ("time_s", "speaker", "azimuth_deg", "active")
    further = ("elevation_deg", "fixed_azimuth_deg", "fixed_elevation_deg")
    columns = read_columns(path, names, optional=further, labels=["speaker"], may_be_empty=True)
    times, ids, azimuths, active = (columns[name] for name in names)
    if not np.isin(active, (0, 1)).all():
        raise InputError(f"{path}: the column active must hold 0 or 1")
    if "fixed_elevation_deg" in columns and "fixed_azimuth_deg" not in columns:
        raise InputError(f"{path} has fixed_elevation_deg: add fixed_azimuth_deg")
    angles = (np.radians(columns[name]) if name in columns else None for name in further)
    return TrackTable(times, ids.astype(int), np.radians(azimuths), active > 0, *angles)


def read_yaw(path: Path) -> list[Heading]:
    """Read time_s, yaw_deg and any pitch_deg and roll_deg; stamps count from the first sample."""
    angles = ("yaw_deg", "pitch_deg", "roll_deg")
    columns = read_columns(path, ("time_s", angles[0]), optional=angles[1:])
    stamps = _stamps(path, columns["time_s"])
    turns = np.radians([columns.get(name, np.zeros(len(stamps))) for name in angles]).T.tolist()
    return [Heading(BODY, stamp, *turn) for stamp, turn in zip(stamps, turns, strict=True)]


def read_robot_speech(path: Path) -> list[RobotSpeech]:
    """Read time_s and speaking, which holds until the next row; stamps count likewise."""
    times, speaking = read_columns(path, ("time_s", "speaking"), may_be_empty=True).values()
    if not np.isin(speaking, (0, 1)).all():
        raise InputError(f"{path}: the column speaking must hold 0 or 1")
    return list(map(RobotSpeech, _stamps(path, times), (speaking > 0).tolist()))


def _stamps(path: Path, times: np.ndarray) -> list[int]:
    backward = np.flatnonzero(np.diff(times) < 0)
    if len(backward):
        raise InputError(f"{path}: time_s goes back after {times[backward[0]]:g}; sort the rows")
    if np.abs(times).max(initial=0) > 1e8:
        raise InputError(f"{path}: time_s must count seconds from the audio's first sample")
    return [round(time * NANOSECONDS) for time in times.tolist()]
