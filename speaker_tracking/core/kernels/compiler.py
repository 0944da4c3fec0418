"""How the kernels are compiled and cached."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
}
# numba notices a change only in the kernel's own file, not in what the kernel calls.
SOURCES = sorted(Path(__file__).parents[1].rglob("*.py"))
VERSION = zlib.crc32(b"".join(path.read_bytes() for path in SOURCES))

uncached: list[str] = []


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the result on disk where a folder is writable."""
    function.__qualname__ += f"_{VERSION:x}"
    try:
        return numba.njit(cache=True, **OPTIONS)(function)
    except RuntimeError:
        uncached.append(function.__name__)
        return numba.njit(**OPTIONS)(function)


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function that only kernels call."""
    return numba.njit(**OPTIONS)(function)
