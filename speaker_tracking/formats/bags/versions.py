"""Our messages of an earlier version, as today's."""

from typing import Any

import numpy as np
from rosbags.interfaces import Nodetype

from .messages import UNKNOWN
from .types import OWN, typestore


def upgraded(message: Any) -> Any:
    """Return a `rosbags` message of ours with all of today's fields; others pass as they are."""
    if isinstance(message, list):
        return [upgraded(item) for item in message]
    kind = getattr(message, "__msgtype__", "")
    return filled(kind, message) if kind.startswith(OWN) else message


def filled(kind: str, old: Any = None) -> Any:
    """Return a message of ours with the fields that `old` has; the others are blank."""
    # The history's columns are equally long.
    rows = len(getattr(old, "id", ())) if kind == f"{OWN}TrackHistory" else 0
    fields = {
        name: upgraded(getattr(old, name)) if hasattr(old, name) else _blank(name, layout, rows)
        for name, layout in typestore().fielddefs[kind][1]
    }
    return typestore().types[kind](**fields)


def _blank(name: str, layout: tuple[Any, Any], rows: int) -> Any:
    shape, detail = layout
    if shape == Nodetype.NAME:
        return filled(detail)
    if shape == Nodetype.BASE:
        return UNKNOWN.get(name, 0)
    item_shape, item = detail[0]
    return [] if item_shape == Nodetype.NAME else np.full(rows, UNKNOWN.get(name, 0), item[0])
