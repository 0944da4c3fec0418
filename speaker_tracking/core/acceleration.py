"""Choose between the numpy functions and their compiled twins, which share all state."""

import os
from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

DISABLE_VARIABLE = "SPEAKER_TRACKING_NO_NUMBA"
_enabled = not os.environ.get(DISABLE_VARIABLE)

# Modules whose kernels another process is still compiling.
not_ready: set[str] = set()


def use_kernels(enabled: bool) -> bool:
    """Switch the compiled kernels on or off for this process; return the previous choice."""
    global _enabled
    previous, _enabled = _enabled, enabled
    return previous


@cache
def _numba_works() -> bool:
    try:
        import_module("numba")
    except ImportError:
        return False
    return True


def kernels_wanted() -> bool:
    """Whether the kernels are switched on, and numba is there to run them."""
    return _enabled and _numba_works()


@cache
def _kernel(module: str, name: str) -> Any:
    return getattr(import_module(f".kernels.{module}", __package__), name)


def fastest(function: Function) -> Function:
    """Return the function of the same module and name under `kernels`, or else itself."""
    module = function.__module__.rpartition(".")[2]
    if not kernels_wanted() or module in not_ready:
        return function
    return cast(Function, _kernel(module, function.__name__))
