"""Read YAML safely, with errors that name the place."""

import re
from pathlib import Path
from typing import Any

import yaml

from ...core.errors import InputError
from .encoding import read_text

MAX_DEPTH = 16
MAX_ALIASES = 24


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, f"'{key.value}' is given twice", key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


# YAML 1.1 would read 1e-3 and -.5 as text.
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float",
    re.compile(r"[-+]?(\d+\.?\d*[eE][-+]?\d+|\.\d+([eE][-+]?\d+)?)$"),
    list("-+.0123456789"),
)


def read_mapping(path: Path) -> dict[Any, Any]:
    """Return the file's top-level mapping."""
    text = read_text(path)
    try:
        _check_size(path, text)
        content = yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{path}, line {line}: {error.problem}. "
            "Write `key: value`, indent with spaces, and put # before a title"
        ) from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{path} is not YAML text: {str(error).splitlines()[0]}") from None
    if content is not None and not isinstance(content, dict):
        raise InputError(f"{path} must hold `key: value` lines")
    return content or {}


def _check_size(path: Path, text: str) -> None:
    depth = aliases = 0
    for event in yaml.parse(text):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        aliases += isinstance(event, yaml.AliasEvent)
        if depth > MAX_DEPTH or aliases > MAX_ALIASES:
            raise InputError(
                f"{path} is nested too deeply: the limits are {MAX_DEPTH} levels "
                f"and {MAX_ALIASES} aliases"
            )
