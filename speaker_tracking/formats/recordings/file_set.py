"""Open audio, which may have one file for each microphone."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from ...core.errors import InputError
from .audio_file import AudioFile
from .kinds import AUDIO_SUFFIXES, BAG_SUFFIXES
from .pcm import Pcm, is_pipe, open_sequential
from .wav import is_unfinished


def _natural(path: Path) -> list[str | int]:
    """Return a key that sorts mic2 before mic10."""
    parts = re.split(r"(\d+)", str(path).lower())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


class FileSet:
    """The channels of several sources side by side, from a common start to the first end."""

    def __init__(self, parts: Sequence[AudioFile | Pcm]) -> None:
        self.parts = parts
        self.files = [part.files[0] for part in parts]
        self.sample_rate = parts[0].sample_rate
        self.channels = sum(part.channels for part in parts)
        for index, (part, path) in enumerate(zip(parts, self.files, strict=True)):
            if part.sample_rate != self.sample_rate:
                raise InputError(
                    f"{self.files[0]} is at {self.sample_rate} Hz and {path} at "
                    f"{part.sample_rate} Hz: the files must be of one recording, on one clock"
                )
            if any(map(path.samefile, self.files[:index])):
                raise InputError(f"{path} is given twice")
        durations = [part.duration for part in parts if part.duration]
        self.duration = min(durations, default=None)
        self.caveats: list[str] = []
        if len(set(durations)) > 1:
            self.caveats.append(
                f"the files differ in length, by {max(durations) - min(durations):.3g} s: read to "
                "the shortest one's end. Directions need them to start at the same sample"
            )
        if self.files == sorted(self.files, key=str) != sorted(self.files, key=_natural):
            self.caveats.append(
                f"the channels are taken as given, {', '.join(path.name for path in self.files)}: "
                "for the order of their numbers, give their folder"
            )
        self._gather_caveats()

    def blocks(self, duration: float) -> Iterator[np.ndarray]:
        """Yield float32 audio (samples, channels), `duration` seconds at a time."""
        for blocks in zip(*(part.blocks(duration) for part in self.parts), strict=False):
            lengths = set(map(len, blocks))
            yield np.hstack([block[: min(lengths)] for block in blocks])
            if len(lengths) > 1:
                break
        self._gather_caveats()

    def _gather_caveats(self) -> None:
        for part, path in zip(self.parts, self.files, strict=True):
            self.caveats += [f"{path.name}: {caveat}" for caveat in part.caveats]
            part.caveats.clear()


Audio = AudioFile | Pcm | FileSet


def channel_names(audio: Audio) -> list[str]:
    """Return what to call each channel in a warning."""
    if not isinstance(audio, FileSet):
        return [f"channel {channel}" for channel in range(audio.channels)]
    alike = len({path.name for path in audio.files}) < len(audio.files)
    return [
        f"{path if alike else path.name}{f' channel {channel}' * (part.channels > 1)}"
        for part, path in zip(audio.parts, audio.files, strict=True)
        for channel in range(part.channels)
    ]


def open_audio(paths: Sequence[Path], raw: str) -> Audio:
    """Open a file, a pipe, several files, or a folder of mono files in natural order."""
    if len(paths) > 1:
        return FileSet([_open_one(path, raw) for path in paths])
    return _open_folder(paths[0], raw) if paths[0].is_dir() else _open_one(paths[0], raw)


def _open_one(path: Path, raw: str) -> AudioFile | Pcm:
    in_order = raw or is_pipe(path) or is_unfinished(path)
    return open_sequential(path, raw) if in_order else AudioFile(path)


def _open_folder(folder: Path, raw: str) -> FileSet:
    files = sorted((path for path in folder.iterdir() if path.name[0] != "."), key=_natural)
    if any(path.suffix.lower() in BAG_SUFFIXES for path in files):
        raise InputError(
            f"{folder} has no metadata.yaml, as after a recording that was cut short: "
            "run `ros2 bag reindex` on it, or give the file inside"
        )
    parts = []
    try:
        for path in files:
            if path.suffix.lower() in AUDIO_SUFFIXES:
                parts.append(_open_one(path, raw))
                if parts[-1].channels > 1:
                    raise InputError(f"{path.name} is not mono; name the files to use")
        if len(parts) < 2:
            raise InputError(f"it has {len(parts)} audio files")
    except InputError as error:
        raise InputError(
            f"{folder} is a folder, but neither a bag nor a LOCATA array folder, nor one file for "
            f"each microphone: {error}"
        ) from None
    return FileSet(parts)
