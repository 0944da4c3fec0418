"""Parameter files, plain or in the layout of ROS 2."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ...core.errors import InputError, unknown_name
from ...core.settings.config import DECLARATIONS, GROUPS, Config
from ...options import NODE_OPTIONS
from .yaml_file import MAX_DEPTH, read_mapping

PAPER = Path(__file__).with_name("paper.yaml")


def read_parameters(path: str | Path) -> dict[str, Any]:
    """Return a file's checked values by dotted name. The name `paper` is config/paper.yaml."""
    path = PAPER if str(path) == "paper" else Path(path).expanduser()
    content, known = read_mapping(path), DECLARATIONS | NODE_OPTIONS
    values = {}
    try:
        for name, value in _dotted(content, ()):
            if name in known:
                blank = value is None and isinstance(known[name].default, str)
                values[name] = known[name].checked(name, "" if blank else value)
            elif name != "use_sim_time":
                raise unknown_name("parameter", name, known)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return values


def load_config(path: str | Path) -> Config:
    """Return the defaults, changed by a YAML file. The name `paper` gives the paper's settings."""
    values = read_parameters(path)
    return Config().updated({name: values[name] for name in values if name in DECLARATIONS})


def _dotted(content: dict[Any, Any], keys: tuple[str, ...]) -> Iterator[tuple[str, Any]]:
    if len(keys) > MAX_DEPTH:
        raise InputError(f"it is nested more than {MAX_DEPTH} levels deep")
    for key, value in content.items():
        if isinstance(value, dict):
            yield from _dotted(value, (*keys, str(key)))
        elif value is not None or key not in GROUPS:
            yield ".".join((*keys, str(key))).rpartition("ros__parameters.")[2], value
