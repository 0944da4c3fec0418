"""Find the recordings with ground truth under a folder."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ..core.errors import InputError
from ..formats.recordings.locata import ROBOT_HEAD, array_audio
from ..formats.recordings.recording import Request

MAX_NESTING = 5
AUDIO_SUFFIXES = (".wav", ".flac")


@dataclass(frozen=True)
class Clip:
    """A recording, and the name of the row that it counts toward."""

    group: str
    request: Request

    @property
    def is_locata(self) -> bool:
        """Whether this is a LOCATA array folder, rather than an audio file."""
        return self.request.path.is_dir()


def find_clips(request: Request, locata_array: str = ROBOT_HEAD) -> list[Clip]:
    """Return the clips at or under `request.path`, each with the array and tables beside it."""
    if not request.path.exists():
        raise InputError(f"{request.path} does not exist")
    clips = list(_search(request, request.path.resolve(), locata_array, 0))
    if not clips:
        raise InputError(
            f"{request.path} holds, within {MAX_NESTING} levels, no LOCATA folder of the array "
            f"{locata_array} and no CLIP.wav or CLIP.flac with a CLIP.truth.csv"
        )
    return clips


def _search(request: Request, path: Path, locata_array: str, depth: int) -> Iterator[Clip]:
    if not path.is_dir():
        if path.suffix.lower() in AUDIO_SUFFIXES and path.with_suffix(".truth.csv").exists():
            array, yaw = path.with_name("array.yaml"), path.with_suffix(".yaw.csv")
            robot = path.with_suffix(".robot.csv")
            beside = replace(
                request,
                path=path,
                array=request.array or (str(array) if array.exists() else ""),
                yaw=str(yaw) if yaw.exists() and not request.ignore_motion else "",
                robot_speech=str(robot) if robot.exists() else "",
            )
            yield Clip(path.parent.name, beside)
    elif array_audio(path):
        if depth == 0 or path.name == locata_array:
            task = [part for part in path.parts[-4:-2] if part[:4] in ("dev", "eval", "task")]
            yield Clip("/".join(task) or path.name, replace(request, path=path))
    elif depth < MAX_NESTING:
        for child in sorted(path.iterdir()):
            if not child.name.startswith("."):
                yield from _search(request, child, locata_array, depth + 1)
