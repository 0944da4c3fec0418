"""The array in a configuration file of ODAS."""

import re
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from .encoding import read_text

COMMENT = re.compile(r'"[^"\n]*"|(?:#|//)[^\n]*|/\*.*?(?:\*/|\Z)', re.DOTALL)
LIST = r"\s*[=:]\s*[(\[]([^()\[\]]*)[)\]]"


def read_odas(path: Path) -> dict[str, Any]:
    """Return the microphones' positions and channels, under the keys of an array file."""
    text = COMMENT.sub(" ", read_text(path))
    # Of the settings named mu, only a microphone's is a list.
    positions, maps = re.findall(rf"\bmu{LIST}", text), re.findall(rf"\bmap{LIST}", text)
    counts = re.findall(r"\bnChannels\s*[=:]\s*(\d{1,9})", text)
    if not positions or len(maps) != 1 or not counts:
        raise InputError(
            f"{path} is not a configuration of ODAS: it needs raw.nChannels, mapping.map, "
            "and general.mics with each one's mu = (x, y, z)"
        )
    try:
        microphones = [list(map(float, _items(position))) for position in positions]
        channels = [int(item) - 1 for item in _items(maps[0])]
    except ValueError as error:
        raise InputError(f"{path}: mu and map must hold plain numbers ({error})") from None
    if not all(0 <= channel < int(counts[0]) for channel in channels):
        raise InputError(f"{path}: map must count from 1 to nChannels, which is {counts[0]}")
    return {"microphones": microphones, "board": {"count": int(counts[0]), "channels": channels}}


def _items(text: str) -> list[str]:
    return text.strip().removesuffix(",").split(",")
