"""How the kernels are compiled and cached."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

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
        return cast(Function, numba.njit(**OPTIONS)(function))


def helper(function: Function) -> Function:
    """Let kernels call a plain function. With no way in from Python, it compiles sooner."""
    return cast(Function, register_jitable(**OPTIONS)(function))


def share(*modules: ModuleType) -> None:
    """Let kernels call every function that these modules define."""
    for module in modules:
        for member in filter(inspect.isfunction, vars(module).values()):
            if inspect.getmodule(member) is module:
                helper(member)


def twin(original: Callable[..., Any]) -> Callable[[Function], Any]:
    """Let kernels run the decorated loops wherever they call a numpy function."""
    return lambda loops: overload(original, OPTIONS, strict=False)(lambda *_: loops)
