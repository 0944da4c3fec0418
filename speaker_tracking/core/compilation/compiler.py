"""How the kernels are compiled and cached."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS: dict[str, Any] = {
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "error_model": "numpy",
}
CORE = Path(__file__).parents[1]
# What a kernel may use from outside its own stage's folder.
SHARED = (CORE / "arrays" / "angles.py", CORE / "power.py", Path(__file__))

uncached: list[str] = []


@cache
def _version(stage: Path) -> int:
    """numba notices a change only in the kernel's own file, not in what the kernel calls."""
    sources = *sorted(stage.glob("*.py")), *SHARED
    return zlib.crc32(b"".join(path.read_bytes() for path in sources))


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk where a folder is writable."""
    function.__qualname__ += f"_{_version(Path(inspect.getfile(function)).parent):x}"
    try:
        return cast(Function, numba.njit(cache=True, **OPTIONS)(function))
    except RuntimeError:
        uncached.append(function.__name__)
        return helper(function)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call."""
    return cast(Function, numba.njit(**OPTIONS)(function))


def share(*sources: Any) -> None:
    """Let kernels call these plain functions, or all that these modules define."""
    for source in sources:
        members = vars(source).values() if inspect.ismodule(source) else [source]
        for member in filter(inspect.isfunction, members):
            if member is source or inspect.getmodule(member) is source:
                register_jitable(**OPTIONS)(member)
