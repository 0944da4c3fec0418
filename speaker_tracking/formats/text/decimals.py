"""Columns of numbers as lines of text, several times faster than formatting each by itself."""

from collections.abc import Sequence

import numpy as np


def decimal_lines(columns: Sequence[np.ndarray], decimals: Sequence[int]) -> str:
    """Return a comma-separated line for each row, with so many decimals in each column."""
    blocks = [_characters(*column) for column in zip(columns, decimals, strict=True)]
    blocks[-1][-1] = ord("\n")
    return np.concatenate(blocks).T.tobytes().replace(b"\0", b"").decode()


def _characters(values: np.ndarray, decimals: int) -> np.ndarray:
    """Return (places, rows): a sign, the digits and a comma, with 0 where nothing is written."""
    unknown = ~np.isfinite(values)
    left = np.rint(np.abs(np.where(unknown, 0.0, values)) * 10**decimals).astype(np.int64)
    digits = max(len(str(left.max(initial=0))), decimals + 1, len("nan"))
    characters = np.zeros((digits + 3, len(values)), np.uint8)
    characters[0], characters[-1] = ord("-") * (values < 0), ord(",")
    characters[-2 - decimals] = ord(".") * (decimals > 0)
    for place in range(digits):
        higher = left // 10
        digit = left - 10 * higher + ord("0")
        characters[-2 - place - (place >= decimals)] = digit * (left > 0 if place > decimals else 1)
        left = higher
    if unknown.any():
        characters[:-1, unknown] = 0
        characters[:3, unknown] = np.frombuffer(b"nan", np.uint8)[:, None]
    return characters
