"""Arrays by preset name or from YAML."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...core.arrays.geometry import Board, MeasuredResponses, MicrophoneArray, Sphere
from ...core.arrays.presets import PRESETS
from ...core.errors import InputError, unknown_name
from .odas import read_odas

WIRING = ("delays", "polarities")
KEYS = ("microphones", "names", "sphere", "responses", "board", *WIRING)
RESPONSE_KEYS = ("impulse_responses", "azimuths_deg", "sample_rate")


def load_array(name_or_path: str | Path) -> MicrophoneArray:
    """Return a preset, or the array that a YAML file or an ODAS .cfg file describes."""
    if str(name_or_path).lower() in PRESETS:
        return PRESETS[str(name_or_path).lower()]
    path = Path(name_or_path).expanduser()
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        raise unknown_name("array", name_or_path, PRESETS)
    from .yaml_file import read_mapping  # slow to import, and a preset needs none

    content = read_odas(path) if path.suffix.lower() == ".cfg" else read_mapping(path)
    try:
        _check_keys(content, KEYS, "microphones")
        names = content.get("names") or []
        if not isinstance(names, list):
            raise InputError("names must be a list, with one name for each microphone")
        wiring = {key: content[key] for key in WIRING if content.get(key) is not None}
        model, board = _model(content, path), _board(content.get("board"))
        return MicrophoneArray(
            content["microphones"], tuple(map(str, names)), model, **wiring, board=board
        )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def load_responses(path: Path) -> MeasuredResponses:
    """Read measured responses from a numpy .npz file."""
    try:
        with np.load(path) as file:
            responses, azimuths, rate = (file[key].astype(float) for key in RESPONSE_KEYS)
            elevations = np.radians(np.array(file.get("elevations_deg", ()), float))
        rate = rate.item()
    except Exception as error:  # those of numpy, zipfile and zlib share no narrower base
        raise InputError(
            f"cannot read {path} as an .npz file of {', '.join(RESPONSE_KEYS)}: {error}"
        ) from None
    return MeasuredResponses(responses, np.radians(azimuths), rate, str(path.resolve()), elevations)


def write_array(path: Path, array: MicrophoneArray) -> None:
    """Write an array file. Measured responses are named, and must have come from a file."""
    import yaml

    content: dict[str, Any] = {"microphones": _plain(array.microphones)}
    if array.names != MicrophoneArray(array.microphones, board=array.board).names:
        content["names"] = list(array.names)
    if isinstance(array.model, MeasuredResponses):
        content["responses"] = array.model.source
    elif array.model:
        sphere = vars(array.model).items()
        content["sphere"] = {key: _plain(value) for key, value in sphere if np.size(value)}
    if array.delays.any():
        content["delays"] = _plain(array.delays)
    if (array.polarities < 0).any():
        content["polarities"] = array.polarities.astype(int).tolist()
    if array.board:
        content["board"] = {"count": array.board.count, "channels": list(array.board.channels)}
    text = yaml.safe_dump(content, default_flow_style=None, sort_keys=False, width=100)
    path.write_text(f"# Metres and seconds; x forward, y left, z up.\n{text}")


def _plain(values: Any) -> Any:
    return np.asarray(values, float).tolist()


def _check_keys(content: dict[Any, Any], known: Sequence[str], required: str) -> None:
    for key in content:
        if key not in known:
            raise unknown_name("key", key, known)
    if required not in content:
        raise InputError(f"the key '{required}' is missing")


def _board(board: Any) -> Board | None:
    if board is None:
        return None
    if isinstance(board, dict):
        _check_keys(board, ("count", "channels"), "channels")
        count, channels = board.get("count"), board["channels"]
        if isinstance(channels, list) and all(type(one) is int for one in (count, *channels)):
            return Board(board["count"], tuple(channels))
    raise InputError("write the board as {count: 6, channels: [1, 2, 3, 4]}")


def _model(content: dict[Any, Any], path: Path) -> Sphere | MeasuredResponses | None:
    if "responses" in content:
        if "sphere" in content:
            raise InputError("give sphere or responses, not both")
        return load_responses(path.parent / str(content["responses"]))
    if "sphere" not in content:
        return None
    sphere = content["sphere"]
    if isinstance(sphere, dict):
        _check_keys(sphere, ("radius", "centre", "normals"), "radius")
    try:
        radius = float(sphere["radius"])
        x, y, z = map(float, sphere.get("centre", (0, 0, 0)))
        normals = tuple((float(a), float(b), float(c)) for a, b, c in sphere.get("normals", ()))
    except (TypeError, ValueError):
        raise InputError("write the sphere as {radius: 0.065, centre: [0, 0, 0.045]}") from None
    return Sphere(radius, (x, y, z), normals)
