"""The CSV tables: tracks, peaks, ground truth, yaw and the robot's speech."""

from collections.abc import Sequence
from dataclasses import replace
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
LATEST = 1e8  # seconds: longer than any recording, and earlier than any Unix time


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


def read_truth(
    path: Path, duration: float | None = None, notes: list[str] | None = None
) -> TrackTable:
    """Read time_s, speaker, azimuth_deg and active, and any further angles and distance_m.

    The times must suit audio of `duration` seconds; warnings are added to `notes`.
    """
    names = ("time_s", "speaker", "azimuth_deg", "active")
    further = ("elevation_deg", "fixed_azimuth_deg", "fixed_elevation_deg")
    columns = read_columns(
        path, names, optional=(*further, "distance_m"), labels=["speaker"], gaps=["distance_m"],
        may_be_empty=True, notes=notes,
    )  # fmt: skip
    times, ids, azimuths, active = (columns[name] for name in names)
    if fault := time_fault(path, times, duration):
        raise InputError(fault)
    if "fixed_elevation_deg" in columns and "fixed_azimuth_deg" not in columns:
        raise InputError(f"{path} has fixed_elevation_deg: add fixed_azimuth_deg")
    angles = (np.radians(columns[name]) if name in columns else None for name in further)
    flags = _flags(path, "active", active)
    table = TrackTable(times, ids.astype(int), np.radians(azimuths), flags, *angles)
    return replace(table, distances=columns.get("distance_m"))


def read_yaw(path: Path, notes: list[str] | None = None) -> list[Heading]:
    """Read time_s, yaw_deg and any other angles and place; stamps count from the first sample."""
    angles, axes = ("yaw_deg", "pitch_deg", "roll_deg"), ("x_m", "y_m", "z_m")
    columns = read_columns(
        path, ("time_s", angles[0]), optional=angles[1:] + axes, gaps=axes, notes=notes
    )
    stamps = _stamps(path, columns["time_s"])
    turns = [np.radians(columns.get(name, np.zeros(len(stamps)))) for name in angles]
    places = [columns.get(name, np.full(len(stamps), np.nan)) for name in axes]
    given = [name for name, values in zip(axes, places, strict=True) if np.isfinite(values).any()]
    if notes is not None and given and given[:2] != ["x_m", "y_m"]:
        notes.append(f"{path.name}: not used: {', '.join(given)}. A place needs x_m and y_m")
    poses = np.column_stack(turns + places).tolist()
    return [Heading(BODY, stamp, *pose) for stamp, pose in zip(stamps, poses, strict=True)]


def read_robot_speech(path: Path, notes: list[str] | None = None) -> list[RobotSpeech]:
    """Read time_s and speaking, which holds until the next row; stamps count likewise."""
    columns = read_columns(path, ("time_s", "speaking"), may_be_empty=True, notes=notes)
    speaking = _flags(path, "speaking", columns["speaking"])
    return list(map(RobotSpeech, _stamps(path, columns["time_s"]), speaking.tolist()))


def time_fault(path: Path, times: np.ndarray, duration: float | None) -> str:
    """Return why these seconds cannot be those of audio that lasts `duration`, or nothing."""
    if not len(times):
        return ""
    times = np.unique(times)
    first, last, end = times[0], times[-1], duration or LATEST
    # A long log of which the audio is an excerpt still has rows less than a second apart.
    stretched = len(times) > 1 and np.median(times) > 30 * end and np.median(np.diff(times)) >= 1
    outside = duration is not None and (first > end or last < 0)
    if not (outside or stretched or max(-first, last) > LATEST):
        return ""
    audio = f", which do not suit the audio's {duration:.1f} s" if duration else ""
    return (
        f"{path} has times from {first:.10g} to {last:.10g} s{audio}. If they are milliseconds, "
        "head the column time_ms. If they are on a clock of their own, such as Unix time, "
        "subtract the time of the audio's first sample"
    )


def _flags(path: Path, name: str, values: np.ndarray) -> np.ndarray:
    if not np.isin(values, (0, 1)).all():
        raise InputError(f"{path}: the column {name} must hold 0 or 1")
    return values > 0


def _stamps(path: Path, times: np.ndarray) -> list[int]:
    backward = np.flatnonzero(np.diff(times) < 0)
    if len(backward):
        raise InputError(f"{path}: time_s goes back after {times[backward[0]]:g}; sort the rows")
    if fault := time_fault(path, times, None):
        raise InputError(fault)
    return [round(time * NANOSECONDS) for time in times.tolist()]
