"""Decide which array a chunk comes from, and which of its channels to use."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from ..arrays.geometry import MAX_CHANNELS, MAX_MICROPHONES, MIN_MICROPHONES, MicrophoneArray
from ..arrays.presets import CHANNEL_MAPS, match_channel_map
from ..errors import InputError
from ..features.framing import check_rate
from .clock import Chunk
from .loopback import rotation_notice, rotations


def parse_channels(text: str) -> list[int]:
    """Read a list such as `0,1,2,3` or `1-4`; channels count from 0."""
    channels: list[int] = []
    for part in text.strip("[] ").replace(",", " ").split():
        ends = part.split("-")
        if len(ends) > 2 or not all(end.isdecimal() and int(end) < MAX_CHANNELS for end in ends):
            raise InputError(f"channels '{text}': give numbers from 0 to 63, as in 0,1,2,3 or 1-4")
        channels += range(int(ends[0]), int(ends[-1]) + 1)
    count = len(set(channels))
    if text.strip() and not MIN_MICROPHONES <= count == len(channels) <= MAX_MICROPHONES:
        raise InputError(f"channels '{text}': pick 2 to {MAX_MICROPHONES} different channels")
    return channels


def check_channels(count: int, channels: Sequence[int]) -> None:
    """Refuse audio of `count` channels that cannot supply `channels`."""
    if count == 1:
        raise InputError(
            "the audio is mono, and a direction needs 2 or more microphones: "
            "set channels on the recorder or capture node to the array's count"
        )
    if not 1 < count <= MAX_CHANNELS:
        raise InputError(f"the audio has {count} channels: the limit is 2 to {MAX_CHANNELS}")
    if channels and max(channels) >= count:
        raise InputError(
            f"there is no channel {max(channels)}: the audio has {count}, counted from 0"
        )


def select(chunk: Chunk, array: MicrophoneArray | None, channels: Sequence[int]) -> Chunk:
    """Return the chunk with its `array` set, and one channel for each microphone in order."""
    check_rate(chunk.sample_rate)
    count = chunk.samples.shape[1]
    whole = array or chunk.array
    array, picked = arrange(count, tuple(chunk.channel_map), whole, tuple(channels))
    notice = rotation_notice(chunk.samples, whole, picked) if whole else ""
    samples = chunk.samples if picked == list(range(count)) else chunk.samples[:, picked]
    return replace(chunk, samples=samples, array=array, channel_map=(), notice=notice)


# A stream goes on only while its array is the same object, so the answer must be kept.
@lru_cache(maxsize=16)
def arrange(
    count: int,
    channel_map: tuple[int, ...],
    array: MicrophoneArray | None,
    channels: tuple[int, ...],
) -> tuple[MicrophoneArray, list[int]]:
    """Return the array for audio of `count` channels, and the channel of each microphone."""
    check_channels(count, channels)
    if array is None and channels and sorted(channel_map) in map(sorted, CHANNEL_MAPS.values()):
        array = match_channel_map(channel_map, None)[0]
    complete = array is not None and count in (array.source_channels, len(array.microphones))
    if array and complete and 0 < len(channels) < len(array.microphones):
        return _part(*_whole(count, channel_map, array, ()), channels)
    array, picked = _whole(count, channel_map, array, channels)
    array.check_size(picked if complete and not channels else ())
    stray = set(picked) - set(array.channels)
    if count == array.source_channels and stray and picked not in rotations(array):
        array = replace(array, notice=_no_microphone(min(stray), array.channels))
    return array, picked


def _whole(
    count: int, channel_map: Sequence[int], array: MicrophoneArray | None, channels: Sequence[int]
) -> tuple[MicrophoneArray, list[int]]:
    picked = list(channels or range(count))
    if array and not channels and count == array.source_channels:
        picked = list(array.channels)
    elif array and not channels and count == len(array.microphones):
        picked = np.argsort(np.argsort(array.channels)).tolist()  # the others were left out
    if channel_map:
        array, order = match_channel_map([channel_map[index] for index in picked], array)
        picked = [picked[index] for index in order]
    if array is None:
        raise InputError(
            "the audio does not say where its microphones are: set array (--array) to an array "
            "file, or to nao_v5, respeaker_usb or another name from `speaker-tracking arrays`"
        )
    if len(picked) != len(array.microphones):
        board = f", among the {array.board.count} channels of its board" if array.board else ""
        mend = "pick one channel each with channels (--channels)"
        if count < len(array.microphones):
            mend = "an array file that lists only the microphones that were recorded"
        raise InputError(
            f"the audio has {len(picked)} channels and the array {len(array.microphones)} "
            f"microphones{board}: use the right array, or {mend}"
        )
    return array, picked


def _part(
    array: MicrophoneArray, wired: list[int], channels: Sequence[int]
) -> tuple[MicrophoneArray, list[int]]:
    """Return those microphones, of an array on the channels `wired`, that are on `channels`."""
    if stray := set(channels) - set(wired):
        raise InputError(_no_microphone(min(stray), wired))
    part = array.subset([wired.index(channel) for channel in channels])
    part.check_size(channels)
    return replace(part, notice=array.notice), list(channels)


def _no_microphone(channel: int, wired: Sequence[int]) -> str:
    return (
        f"channel {channel} does not fit the array, whose board has its microphones on "
        f"{','.join(map(str, wired))}: leave out channels (--channels), and they are picked for you"
    )
