"""Whose turn it was: turns joined into tracks."""

from ..settings.hindsight import HindsightConfig
from .turns import Turn


def join(turns: list[Turn], period: float, config: HindsightConfig) -> list[list[Turn]]:
    """Return the turns of each track, in order of first speech."""
    tracks: dict[int, list[Turn]] = {}
    for index, turn in enumerate(sorted(turns, key=lambda turn: turn.start)):
        tracks.setdefault(turn.commonest("id") or -1 - index, []).append(turn)
    return list(tracks.values())
