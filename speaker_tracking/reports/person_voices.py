"""Each person's voice, put together from the voices of the tracks on which they spoke."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import closing
from itertools import pairwise
from pathlib import Path

import numpy as np
import soundfile

from ..core.settings.units import SAMPLE_RATE
from ..core.voices.turns import Turn
from ..formats.recordings.voice_file import VoiceFile

BLOCK = 2**18


def write_persons(turns: Mapping[int, list[Turn]], tracks: Path, folder: Path) -> list[Path]:
    """Write a file into `folder` for each person who has turns, from the files in `tracks`."""
    folder.mkdir()
    files = {int(path.stem): bytes(path) for path in tracks.glob("*.flac")}
    lengths = {track: soundfile.info(file).frames for track, file in files.items()}
    pieces: dict[int, dict[int, list[tuple[int, int, int]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for person, track, start, end in _spans(turns):
        first = round(start * SAMPLE_RATE)
        last = round(min(end * SAMPLE_RATE, lengths.get(track, 0)))
        for block in range(first - first % BLOCK, last if last > first else 0, BLOCK):
            pieces[person][block].append((track, max(first, block), min(last, block + BLOCK)))
    for person, blocks in pieces.items():
        with closing(VoiceFile(folder / f"{person}.flac")) as file:
            for block, parts in sorted(blocks.items()):
                mix = np.zeros(max(last for *_, last in parts) - block)
                for track, first, last in parts:
                    samples = soundfile.read(files[track], start=first, stop=last)[0]
                    mix[first - block : last - block] += samples
                file.write(block, mix)
    return list(folder.iterdir())


def _spans(turns: Mapping[int, list[Turn]]) -> list[tuple[int, int, float, float]]:
    """Return each turn's person, track, start and end, widened so that no soft word is cut.

    It takes half of the silence up to the next turn of its track or its person, on either side.
    """
    starts = {turn: 0.0 for own in turns.values() for turn in own}
    ends, by_track = dict.fromkeys(starts, math.inf), defaultdict(list)
    for turn in sorted(starts):
        by_track[turn.id].append(turn)
    for neighbours in (*turns.values(), *by_track.values()):
        for earlier, later in pairwise(neighbours):
            middle = (earlier.end + later.start) / 2
            ends[earlier] = min(ends[earlier], max(middle, earlier.end))
            starts[later] = max(starts[later], min(middle, later.start))
    return [(person, one.id, starts[one], ends[one]) for person in turns for one in turns[person]]
