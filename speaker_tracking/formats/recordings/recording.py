"""One way to read audio files, a pipe, a LOCATA folder or a bag."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...core.arrays.geometry import Board, MeasuredResponses, MicrophoneArray
from ...core.errors import InputError
from ...core.features.framing import check_rate
from ...core.stream.channels import arrange, check_channels, parse_channels, select
from ...core.stream.clock import NANOSECONDS, Chunk
from ...core.stream.front_end import Reading
from ...core.stream.motion import MOTION_LEAD
from ...core.stream.offsets import OffsetMeter
from ...core.table import TrackTable
from ..text.array_file import load_array
from ..text.tables import read_robot_speech, read_yaw, time_fault
from .file_set import Audio, channel_names, open_audio
from .kinds import BAG_SUFFIXES
from .locata import LocataFolder, array_folder
from .pcm import STANDARD_INPUT, is_pipe

# A stamp of zero means "not set", so a file's time starts later.
FILE_ORIGIN = 1000 * NANOSECONDS
PIPE_BLOCK = 0.128  # seconds; short, so that a pipe is tracked as it comes

Event = Chunk | Reading
Tables = list[tuple[Path, Sequence[Reading]]]


@dataclass(frozen=True)
class Request:
    """The input, and the options that the command line and the replay node share.

    `more_paths` are files with further channels; `raw` describes samples that have no header.
    """

    path: Path
    array: str = ""
    channels: str = ""
    topic: str = ""
    yaw: str = ""
    use_pose: bool = False
    ignore_motion: bool = False
    more_paths: tuple[Path, ...] = ()
    raw: str = ""
    robot_speech: str = ""


@dataclass
class Recording:
    """`events` yields chunks that carry their array, each after the readings that cover it.

    `truth` takes the first chunk's stamp. `files` are all that is read. `caveats` may grow while it
    is. A `live` input cannot be read again. The first chunk sets `array`, and `board`, which says
    where its microphones were among the input's channels.
    """

    events: Iterator[Event]
    duration: float | None
    files: list[Path]
    caveats: list[str] = field(default_factory=list)
    truth: Callable[[int], TrackTable] = lambda origin: TrackTable.joined([])
    name: str = ""
    live: bool = False
    array: MicrophoneArray | None = None
    board: Board | None = None


def open_recording(request: Request, block_duration: float) -> Recording:
    """Open whatever `request.path` is. A bag keeps its own chunk length."""
    path, *others = paths = [path.expanduser() for path in (request.path, *request.more_paths)]
    for one in paths:
        if not (one.exists() or one == STANDARD_INPUT):
            raise InputError(f"{one} does not exist")
    if request.use_pose + bool(request.yaw) + request.ignore_motion > 1:
        raise InputError("give only one of --yaw, --use-pose and --ignore-motion")
    array = load_array(request.array) if request.array else None
    channels = parse_channels(request.channels)
    yaw, robot_speech = (Path(name).expanduser() for name in (request.yaw, request.robot_speech))
    notes: list[str] = []
    headings = read_yaw(yaw, notes) if request.yaw else []
    signs = read_robot_speech(robot_speech, notes) if request.robot_speech else []
    tables: Tables = [(yaw, headings), (robot_speech, signs)]
    names: list[str] = []
    path = path.parent if path.name == "metadata.yaml" else path

    is_bag = path.suffix.lower() in BAG_SUFFIXES or (path / "metadata.yaml").exists()
    if (is_bag or array_folder(path)) and (others or request.raw):
        raise InputError(f"{path} is a bag or a LOCATA folder: give it alone, and without --raw")
    if is_bag:
        recording = _open_bag(path, request)
        if array is None and (path / "array.yaml").exists():
            array = load_array(path / "array.yaml")
    elif folder := array_folder(path):
        locata = LocataFolder(folder, channels)
        array, channels = array or locata.array(), []
        if request.use_pose:
            headings = [one._replace(stamp=one.stamp - locata.origin) for one in locata.headings()]
        blocks: Iterator[np.ndarray]
        blocks = (block.astype(np.float32) / 2**15 for block in locata.blocks(block_duration))
        recording = _from_blocks(locata.audio, blocks, locata.origin)
        recording.files += [*locata.folder.glob("*.txt"), *locata.folder.glob("audio_*")]
        recording.truth = lambda origin: locata.truth()
    else:
        if request.use_pose:
            raise InputError("--use-pose is for LOCATA: give an audio file's motion with --yaw")
        audio = open_audio(paths, request.raw)
        live = any(map(is_pipe, paths))
        blocks = audio.blocks(min(block_duration, PIPE_BLOCK) if live else block_duration)
        recording, names = _from_blocks(audio, blocks, FILE_ORIGIN), channel_names(audio)
        recording.live = live

    recording.name = "standard input" if path == STANDARD_INPUT else path.absolute().name
    recording.files += [*array_files(request.array, array), yaw, robot_speech]
    recording.caveats += notes
    # With two rows or fewer, the times may be mere bounds of a pose that never changes.
    if len(headings) > 2 and request.yaw and (fault := _misfit(yaw, headings, recording.duration)):
        raise InputError(fault)
    prepare(recording, array, channels, headings, signs)
    recording.events = _watched(recording.events, recording, names, tables)
    return recording


def _misfit(path: Path, table: Sequence[Reading], duration: float | None) -> str:
    return time_fault(path, np.array([one.stamp for one in table]) / NANOSECONDS, duration)


def _watched(
    events: Iterator[Event], recording: Recording, names: Sequence[str], tables: Tables
) -> Iterator[Event]:
    """Warn of channels, by their `names`, and of side `tables` that are not on the audio's time."""
    meter, heard = None, 0.0
    for event in events:
        if isinstance(event, Chunk):
            heard += event.duration
            if names and event.array and recording.board:
                picked = [names[channel] for channel in recording.board.channels]
                meter = meter or OffsetMeter(picked, event.array.aperture)
                recording.caveats += filter(None, [meter.step(event)])
        yield event
    faults = [_misfit(path, table, heard) for path, table in tables]
    recording.caveats += filter(None, [meter.flush() if meter else "", *faults])


def array_files(name: str, array: MicrophoneArray | None) -> list[Path]:
    """Return the files that an array of this name was read from."""
    files = [Path(name).expanduser()]
    if array and isinstance(array.model, MeasuredResponses):
        files.append(Path(array.model.source))
    return files


def _open_bag(path: Path, request: Request) -> Recording:
    try:
        from ..bags.reader import Bag  # slow to import
    except ModuleNotFoundError as error:
        raise InputError(f"reading a bag needs {error.name}: pip install rosbags") from None
    bag = Bag(path, request.topic)
    motion = [] if request.yaw or request.ignore_motion else bag.motion_topics(request.use_pose)
    parts = [part for part in path.glob("*") if part.suffix in (*BAG_SUFFIXES, ".yaml", ".zstd")]
    files = [path, *parts]
    return Recording(
        bag.events(motion, not request.robot_speech), bag.duration, files, truth=bag.truth
    )


def _from_blocks(audio: Audio, blocks: Iterable[np.ndarray], origin: int) -> Recording:
    check_rate(audio.sample_rate)
    check_channels(audio.channels, ())

    def chunks() -> Iterator[Event]:
        count = 0
        for block in blocks:
            yield Chunk(block, audio.sample_rate, origin + count * NANOSECONDS // audio.sample_rate)
            count += len(block)

    return Recording(chunks(), audio.duration, list(audio.files), audio.caveats)


def prepare(
    recording: Recording,
    array: MicrophoneArray | None,
    channels: Sequence[int],
    *tables: Sequence[Reading],
) -> None:
    """Pick each chunk's channels, and weave in readings whose stamps count from its first."""

    def prepared(events: Iterator[Event]) -> Iterator[Event]:
        sent, origin = [0] * len(tables), None
        for event in events:
            if not isinstance(event, Chunk):
                yield event
                continue
            chunk = select(event, array, channels)
            if origin is None:
                origin, count = chunk.stamp, event.samples.shape[1]
                recording.array, picked = arrange(
                    count, tuple(event.channel_map), array or event.array, tuple(channels)
                )
                recording.board = Board(count, tuple(picked))
            end = chunk.stamp - origin + (chunk.duration + MOTION_LEAD) * NANOSECONDS
            for index, table in enumerate(tables):
                # One reading past the end, to interpolate toward.
                needed = bisect_left(table, end, key=lambda reading: reading.stamp) + 1
                for reading in table[sent[index] : needed]:
                    yield reading._replace(stamp=origin + reading.stamp)
                sent[index] = max(sent[index], needed)
            yield chunk

    recording.events = prepared(recording.events)
