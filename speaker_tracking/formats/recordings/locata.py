"""One array's folder of the LOCATA corpus.

LOCATA's array frame has +y forward and +x to the right; everything here is returned in ROS axes.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timezone
from functools import cached_property
from pathlib import Path

import numpy as np

from ...core.arrays.angles import angles_of, euler_angles
from ...core.arrays.geometry import MAX_APERTURE, MAX_MICROPHONES, MicrophoneArray
from ...core.arrays.presets import PRESETS
from ...core.errors import InputError
from ...core.stream.channels import check_channels
from ...core.stream.clock import NANOSECONDS
from ...core.stream.motion import BODY, Heading
from ...core.table import TrackTable
from ..text.columns import read_columns
from .file_set import open_audio

ROBOT_HEAD = "benchmark2"
PAPER_CHANNELS = [4, 7, 10, 11]
TIME = ("year", "month", "day", "hour", "minute", "second")
ROTATION = tuple(f"rotation_{row}{column}" for row in "123" for column in "123")
TO_ROS = np.array([[0, 1, 0], [-1, 0, 0], [0, 0, 1]])
PEAK = 30000


def array_audio(folder: Path) -> Path | None:
    """Return the array's audio file, if this is an array folder."""
    files = sorted(folder.glob("audio_array_*"))
    return next((path for path in files if path.suffix.lower() == ".wav"), None)


def array_folder(path: Path) -> Path | None:
    """Return the folder itself, or for a recording's folder the robot head's within it."""
    return next((folder for folder in (path, path / ROBOT_HEAD) if array_audio(folder)), None)


class LocataFolder:
    """By default the robot head gives the paper's four channels, and other arrays all theirs."""

    def __init__(self, folder: Path, channels: Sequence[int] = ()) -> None:
        path = array_audio(folder)
        if path is None:
            raise InputError(f"{folder} has no audio_array_*.wav: give a LOCATA array folder")
        self.folder, self.name = folder, path.stem.removeprefix("audio_array_")
        self.audio = open_audio([path], "")
        usual = PAPER_CHANNELS if self.name == ROBOT_HEAD else range(self.audio.channels)
        self.channels = list(channels or usual)
        check_channels(self.audio.channels, self.channels)
        if len(self.channels) > MAX_MICROPHONES:
            raise InputError(
                f"{self.name} has {len(self.channels)} microphones: "
                f"pick up to {MAX_MICROPHONES} with --channels"
            )

    def blocks(self, duration: float) -> Iterator[np.ndarray]:
        """Yield int16 audio scaled to the recording's peak, so that a bag holds it exactly."""
        peak = max(np.abs(block).max() for block in self._picked(1.0))
        for block in self._picked(duration):
            yield np.round(block / (peak or 1) * PEAK).astype(np.int16)

    def _picked(self, duration: float) -> Iterator[np.ndarray]:
        for block in open_audio(self.audio.files, "").blocks(duration):
            yield np.nan_to_num(block[:, self.channels], posinf=0, neginf=0)

    @cached_property
    def required(self) -> dict[str, np.ndarray]:
        """The rows of required_time.txt, with `valid_flag`, and `seconds` since the first."""
        path = self.folder / "required_time.txt"
        rows = read_columns(path, (*TIME, "valid_flag"))
        try:
            minutes = [
                datetime(year, month, day, hour, minute, tzinfo=timezone.utc).timestamp()
                for year, month, day, hour, minute in np.column_stack(
                    [rows[name] for name in TIME[:5]]
                ).astype(int)
            ]
            rows["epoch"] = np.array(minutes[0] + rows["second"][0])
        except (ValueError, OverflowError):
            raise InputError(f"{path} holds a date that does not exist") from None
        rows["seconds"] = np.subtract(minutes, minutes[0]) + (rows["second"] - rows["second"][0])
        return rows

    @property
    def origin(self) -> int:
        """The first sample's stamp in nanoseconds, taking the corpus's wall clock as UTC."""
        return round(float(self.required["epoch"]) * 1e6) * 1000

    def _rows(self, name: str, columns: Sequence[str]) -> np.ndarray:
        """Return columns side by side; the corpus pairs the rows of its tables by index."""
        rows = np.column_stack(
            list(read_columns(self.folder / name, columns, gaps=columns).values())
        )
        if len(rows) != len(self.required["seconds"]):
            raise InputError(
                f"{self.folder / name} has {len(rows)} rows and required_time.txt "
                f"{len(self.required['seconds'])}: copy the recording again"
            )
        return rows

    @cached_property
    def pose(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Which rows are valid, the array's positions (rows, 3), and its rotations (rows, 3, 3)."""
        rows = self._rows(f"position_array_{self.name}.txt", (*"xyz", *ROTATION))
        valid = (self.required["valid_flag"] > 0) & np.isfinite(rows).all(axis=1)
        if not valid.any():
            raise InputError(f"{self.folder} has no row with a valid pose of the array")
        return valid, rows[:, :3], rows[:, 3:].reshape(-1, 3, 3) @ TO_ROS.T

    def array(self) -> MicrophoneArray:
        """Return the chosen microphones."""
        if self.name == ROBOT_HEAD and self.channels == PAPER_CHANNELS:
            return PRESETS["locata"]
        valid, positions, rotations = self.pose
        names = [f"mic{channel + 1}_{axis}" for channel in self.channels for axis in "xyz"]
        row = int(valid.argmax())
        in_room = self._rows(f"position_array_{self.name}.txt", names)[row].reshape(-1, 3)
        if (width := np.linalg.norm(in_room[:, None] - in_room, axis=2).max()) > MAX_APERTURE:
            raise InputError(
                f"the microphones of {self.name} span {width:.2f} m: "
                f"pick some within {MAX_APERTURE} m of each other with --channels"
            )
        return MicrophoneArray((in_room - positions[row]) @ rotations[row])

    def headings(self) -> list[Heading]:
        """Return the array's orientation and place in the room."""
        valid, positions, rotations = self.pose
        poses = np.hstack([euler_angles(rotations[valid])[:, ::-1], positions[valid]]).tolist()
        stamps = self.stamps(self.required["seconds"][valid])
        return [Heading(BODY, stamp, *pose) for stamp, pose in zip(stamps, poses, strict=True)]

    def stamps(self, seconds: np.ndarray) -> list[int]:
        """Return the stamps of times since the first sample."""
        return (self.origin + np.round(seconds * NANOSECONDS).astype(np.int64)).tolist()

    def sources(self) -> list[str]:
        """Return the names of the sources whose position is given."""
        files = self.folder.glob("position_source_*.txt")
        return sorted(path.stem.removeprefix("position_source_") for path in files)

    def without_activity(self) -> list[str]:
        """Return the sources with no VAD file, which `truth` takes as always speaking."""
        return [source for source in self.sources() if not self._activity_path(source).exists()]

    def _activity_path(self, source: str) -> Path:
        return self.folder / f"VAD_{self.name}_{source}.txt"

    def _activity(self, source: str, times: np.ndarray) -> np.ndarray:
        path, rate = self._activity_path(source), self.audio.sample_rate
        if not path.exists():
            return np.ones(len(times), bool)
        speech = read_columns(path, ["vad"])["vad"]
        if len(speech) / rate < (self.audio.duration or 0) - 1:
            raise InputError(f"{path} ends long before the audio: copy the recording again")
        return np.append(speech, 0)[np.clip((times * rate).astype(int), 0, len(speech))] > 0

    def truth(self) -> TrackTable:
        """Return each source's activity, distance, and direction from the array and in the room."""
        tables = []
        for number, source in enumerate(self.sources(), 1):
            valid, positions, rotations = self.pose
            offsets = self._rows(f"position_source_{source}.txt", "xyz") - positions
            valid = valid & np.isfinite(offsets).all(axis=1)
            local = np.einsum("tij,ti->tj", rotations[valid], offsets[valid])
            times = self.required["seconds"][valid]
            ids, active = np.full(len(times), number), self._activity(source, times)
            (azimuths, elevations), in_room = angles_of(local), angles_of(offsets[valid])
            table = TrackTable(times, ids, azimuths, active, elevations, *in_room)
            tables.append(replace(table, distances=np.linalg.norm(local, axis=1)))
        return TrackTable.joined(tables)
