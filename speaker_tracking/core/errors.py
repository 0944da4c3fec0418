"""The one exception that bad input raises."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the mend."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for a misspelt name, with the nearest known one."""
    known = list(known)
    close = get_close_matches(str(name).lower(), known, n=1)
    mend = f"did you mean '{close[0]}'?" if close else f"use one of {', '.join(known)}"
    return InputError(f"unknown {kind} '{name}': {mend}")
