"""Declare a parameter once; checks, ROS parameters, YAML and docs read the declaration."""

import math
from array import array
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from ..errors import InputError


@dataclass(frozen=True)
class Declaration:
    """A parameter's default, unit, inclusive range (None for a switch or text) and meaning.

    A `retired` one is accepted and has no effect; its description says what took its place.
    """

    default: bool | int | float | str
    unit: str
    limits: tuple[float, float] | None
    description: str
    retired: bool = False

    @property
    def allowed(self) -> str:
        """The range in words."""
        if self.limits is None:
            return "text" if isinstance(self.default, str) else "true or false"
        return f"{self.limits[0]:g} to {self.limits[1]:g} {self.unit}".strip()

    def checked(self, name: str, value: Any) -> bool | int | float | str:
        """Return the value in the declared type, or refuse it."""
        if isinstance(self.default, str):
            return ",".join(map(str, value)) if isinstance(value, list | array) else str(value)
        if self.limits is None:
            if isinstance(value, bool):
                return value
            raise InputError(f"{name} must be true or false, not {value!r}")
        whole = isinstance(self.default, int)
        if isinstance(value, bool) or not isinstance(value, Integral if whole else Real):
            raise InputError(f"{name} must be a {'whole ' * whole}number, not {value!r}")
        if not self.limits[0] <= float(value) <= self.limits[1]:
            raise InputError(f"{name} is {value}: use {self.allowed}")
        return int(float(value)) if whole else float(value)


def number(default: float, unit: str, low: float, high: float, description: str) -> Any:
    """Declare a numeric dataclass field."""
    declaration = Declaration(default, unit, (low, high), description)
    return field(default=default, metadata={"declaration": declaration})


def switch(default: bool, description: str) -> Any:
    """Declare a boolean dataclass field."""
    declaration = Declaration(default, "", None, description)
    return field(default=default, metadata={"declaration": declaration})


def text(default: str, description: str) -> Any:
    """Declare a dataclass field that holds text."""
    declaration = Declaration(default, "", None, description)
    return field(default=default, metadata={"declaration": declaration})


def retired(default: float | bool, reason: str) -> Any:
    """Declare a field that an earlier release had, with its default there."""
    limits = None if isinstance(default, bool) else (-math.inf, math.inf)
    declaration = Declaration(default, "", limits, reason, retired=True)
    return field(default=default, metadata={"declaration": declaration}, compare=False, repr=False)


def declarations(group: Any) -> dict[str, Declaration]:
    """Return the declarations of a dataclass made with `number` and `switch`."""
    return {item.name: item.metadata["declaration"] for item in fields(group)}


def check(group: Any, prefix: str) -> None:
    """Check and normalize every field of a frozen parameter group."""
    for name, declaration in declarations(group).items():
        value = declaration.checked(f"{prefix}.{name}", getattr(group, name))
        object.__setattr__(group, name, value)
