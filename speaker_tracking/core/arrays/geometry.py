"""Where the microphones are, and what they are mounted on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..errors import InputError
from .angles import widest_gap

MIN_MICROPHONES, MAX_MICROPHONES = 2, 16
MAX_CHANNELS = 64
MAX_APERTURE = 1.5
MIN_SPACING = 0.002
MAX_RADIUS = 0.3
MAX_DELAY = 0.002
# An array is a line, or flat, if it is this thin against its next larger extent.
LINE_WIDTH, PLANE_THICKNESS = 0.02, 0.15
# Of directions that sound alike, the one nearer to this elevation is preferred.
USUAL_ELEVATION = np.radians(25)


@dataclass(frozen=True)
class Sphere:
    """A rigid sphere, in metres.

    Each microphone is projected from the centre onto it, unless `normals` gives their directions.
    """

    radius: float
    centre: tuple[float, float, float] = (0.0, 0.0, 0.0)
    normals: tuple[tuple[float, float, float], ...] = ()

    def __post_init__(self) -> None:
        if not 0.005 <= self.radius <= MAX_RADIUS:
            raise InputError(f"sphere radius is {self.radius}: give 0.005 to {MAX_RADIUS} metres")
        if np.shape(self.centre) != (3,) or not np.isfinite(self.centre).all():
            raise InputError("sphere centre must be [x, y, z] in metres")
        if not all(0 < np.linalg.norm(normal) < np.inf for normal in self.normals):
            raise InputError("each of the sphere's normals must be a direction, not zero or NaN")


@dataclass(frozen=True, eq=False)
class MeasuredResponses:
    """Direct-path impulse responses (directions, microphones, taps).

    `azimuths` and `elevations` (directions,) are in radians; left empty, the elevations are 0.
    `source` tells another process where to find them.
    """

    impulse_responses: np.ndarray
    azimuths: np.ndarray
    sample_rate: float
    source: str = ""
    elevations: np.ndarray = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        shape = self.impulse_responses.shape
        if len(shape) != 3 or shape[:1] != self.azimuths.shape or 0 in shape:
            raise InputError(
                f"responses of shape {shape} for {self.azimuths.size} azimuths: "
                "store them as (azimuths, microphones, taps)"
            )
        if not self.elevations.size:
            object.__setattr__(self, "elevations", np.zeros(len(self.azimuths)))
        upright = (np.abs(self.elevations) <= np.pi / 2 + 1e-9).all()
        if self.elevations.shape != self.azimuths.shape or not upright:
            raise InputError("give one elevation for each response, from -90 to 90 degrees")
        if not (np.isfinite(self.impulse_responses).all() and np.isfinite(self.azimuths).all()):
            raise InputError("the responses hold NaN or infinite values: measure them again")
        if not self.sample_rate >= 16000:
            raise InputError(f"responses sampled at {self.sample_rate} Hz: give 16000 or more")
        hole = np.degrees(widest_gap(self.azimuths))
        if hole > 15.01:
            raise InputError(
                f"the responses leave a gap of {hole:.0f} degrees: measure all the way round, "
                "at most 15 degrees apart, and give the azimuths in degrees"
            )


@dataclass(frozen=True)
class Board:
    """A source of `count` channels, of which `channels`, from 0, are the microphones in order."""

    count: int
    channels: tuple[int, ...]

    def __post_init__(self) -> None:
        different = len(set(self.channels)) == len(self.channels)
        inside = set(self.channels) <= set(range(min(self.count, MAX_CHANNELS)))
        if not (different and inside and self.count <= MAX_CHANNELS):
            raise InputError(
                f"{list(self.channels)} are not different channels of a board that has "
                f"{self.count}: count them from 0, up to {MAX_CHANNELS - 1}"
            )


@dataclass(frozen=True, eq=False)
class MicrophoneArray:
    """Positions (microphones, 3) in metres and channel order; x forward, y left, z up.

    Without a `model`, sound travels as in free field. `delays` (microphones,) are the seconds by
    which each channel is late, and `polarities` are -1 for an inverted one; left empty, they are
    0 and 1. `board` says where the microphones are in a source with further channels, and
    `notice` is a warning about how they were picked.
    """

    microphones: np.ndarray
    names: tuple[str, ...] = ()
    model: Sphere | MeasuredResponses | None = None
    delays: np.ndarray = field(default_factory=lambda: np.zeros(0))
    polarities: np.ndarray = field(default_factory=lambda: np.zeros(0))
    board: Board | None = None
    notice: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "microphones", _checked_positions(self.microphones))
        count = len(self.microphones)
        if len(self.channels) != count:
            raise InputError(
                f"{len(self.channels)} channels for {count} microphones: list one for each"
            )
        if not self.names:
            object.__setattr__(self, "names", tuple(f"microphone {i}" for i in self.channels))
        if len(self.names) != count:
            raise InputError(f"{len(self.names)} names for {count} microphones: give one each")
        for name, usual in (("delays", 0.0), ("polarities", 1.0)):
            object.__setattr__(self, name, _one_each(name, getattr(self, name), usual, count))
        if not (np.abs(self.delays) <= MAX_DELAY).all():
            raise InputError(f"delays are in seconds, from {-MAX_DELAY} to {MAX_DELAY}")
        if not (np.abs(self.polarities) == 1).all():
            raise InputError("each of the polarities must be 1 or -1")
        if isinstance(self.model, MeasuredResponses):
            measured = self.model.impulse_responses.shape[1]
            if measured != count:
                raise InputError(f"the responses are of {measured} microphones, not {count}")
        if isinstance(self.model, Sphere):
            if self.model.normals and np.shape(self.model.normals) != (count, 3):
                raise InputError("give the sphere one [x, y, z] normal for each microphone")
            reach = np.linalg.norm(self.microphones - self.model.centre, axis=1)
            if np.abs(reach / self.model.radius - 1).max() > 0.5:
                raise InputError(
                    "the microphones are far from the sphere's surface: "
                    "check its radius and centre, in metres"
                )

    @property
    def channels(self) -> tuple[int, ...]:
        """Each microphone's channel in the source, from 0."""
        return self.board.channels if self.board else tuple(range(len(self.microphones)))

    @property
    def source_channels(self) -> int:
        """How many channels the source has."""
        return self.board.count if self.board else len(self.microphones)

    def check_size(self, channels: Sequence[int] = ()) -> None:
        """Refuse an array that is only good for picking from, by its microphones' `channels`."""
        close = np.triu(distances_between(self.microphones) < MIN_SPACING, 1)
        if close.any():
            first, second = (self.names[index] for index in np.argwhere(close)[0])
            others = [one for index, one in enumerate(channels) if not close[:, index].any()]
            mend = f"pick the others with channels (--channels {','.join(map(str, others))})"
            raise InputError(
                f"{first} and {second} are duplicated, less than 2 mm apart: correct a position, "
                f"or {mend if 1 < len(others) <= MAX_MICROPHONES else 'take one out of the array'}"
            )
        if len(self.microphones) > MAX_MICROPHONES:
            raise InputError(
                f"the array has {len(self.microphones)} microphones: "
                f"pick {MIN_MICROPHONES} to {MAX_MICROPHONES} with channels (--channels)"
            )

    @cached_property
    def aperture(self) -> float:
        """The largest distance between two microphones, in metres."""
        return float(distances_between(self.microphones).max())

    @cached_property
    def places(self) -> np.ndarray:
        """Where the model has the microphones (microphones, 3), in metres from its centre."""
        if not isinstance(self.model, Sphere):
            return self.microphones - self.microphones.mean(axis=0)
        normals = np.array(self.model.normals or self.microphones - self.model.centre, float)
        return self.model.radius * normals / np.linalg.norm(normals, axis=1, keepdims=True)

    @cached_property
    def pairs(self) -> np.ndarray:
        """Channel indices (pairs, 2) of every pair, the lower first."""
        self.check_size()
        return np.column_stack(np.triu_indices(len(self.microphones), 1))

    @cached_property
    def facing(self) -> float | None:
        """The azimuth of the side that is searched, if seen from above they lie in one line."""
        flat = self.microphones[:, :2] - self.microphones[:, :2].mean(axis=0)
        _, extent, axes = np.linalg.svd(flat)
        if extent[1] > LINE_WIDTH * extent[0] or isinstance(self.model, MeasuredResponses):
            return None
        x, y = axes[1] * np.sign(axes[1, 0] if abs(axes[1, 0]) > 1e-6 else axes[1, 1])
        return float(np.arctan2(y, x))

    @cached_property
    def is_line(self) -> bool:
        """Whether the microphones lie in one line, and so tell no elevation."""
        extent = np.linalg.svd(self.microphones - self.microphones.mean(axis=0))[1]
        return self.facing is not None and bool(extent[1] <= LINE_WIDTH * extent[0])

    @cached_property
    def normal(self) -> np.ndarray | None:
        """For a flat array, which hears a direction and its mirror image alike, its plane's normal.

        A line has none.
        """
        if self.is_line or isinstance(self.model, MeasuredResponses):
            return None
        points = self.microphones
        if isinstance(self.model, Sphere):
            points = np.vstack([points, self.model.centre])
        _, extent, axes = np.linalg.svd(points - points.mean(axis=0))
        return axes[2] if extent[2] <= PLANE_THICKNESS * extent[1] else None

    @property
    def assumption(self) -> str:
        """What is taken for granted of a speaker's place, in a few words; empty for nothing."""
        if self.is_line:
            return "a line hears no elevation: taken as level"
        if self.normal is None:
            return ""
        if self.facing is not None:
            return f"flat array: taken as on its side at azimuth {round(np.degrees(self.facing))}"
        if abs(self.normal[2]) > 0.99:
            return "flat array: taken as above its plane"
        usual = round(np.degrees(USUAL_ELEVATION))
        return f"flat array: of two mirror images the one nearer to {usual} degrees up is taken"

    def subset(self, indices: Sequence[int]) -> "MicrophoneArray":
        """Return the array of these microphones, in this order."""
        picked, model = list(indices), self.model
        if isinstance(model, MeasuredResponses):
            model = replace(model, impulse_responses=model.impulse_responses[:, picked])
        elif isinstance(model, Sphere) and model.normals:
            model = replace(model, normals=tuple(model.normals[index] for index in picked))
        names = tuple(self.names[index] for index in picked)
        return MicrophoneArray(
            self.microphones[picked], names, model, self.delays[picked], self.polarities[picked]
        )

    @property
    def caveat(self) -> str:
        """What the user must be warned of in this geometry; empty for most."""
        if self.facing is None or not self.is_line:
            return self.notice
        return (f"{self.notice}; " if self.notice else "") + (
            "the microphones are collinear and cannot tell one side from the other: speakers are "
            f"reported within 90 degrees of azimuth {round(np.degrees(self.facing))}. "
            "Add a microphone off the line to cover the whole circle"
        )


def distances_between(positions: np.ndarray) -> np.ndarray:
    """Return the distances (count, count) between positions (count, axes)."""
    return np.linalg.norm(positions[:, None] - positions, axis=-1)


def _one_each(name: str, given: object, usual: float, count: int) -> np.ndarray:
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if values.shape == (0,):
        values = np.full(count, usual)
    if values.shape != (count,):
        raise InputError(f"{name} must be a list of {count} numbers, one for each microphone")
    values.flags.writeable = False
    return values


def _checked_positions(given: object) -> np.ndarray:
    try:
        positions = np.array(given, dtype=float)
    except (TypeError, ValueError):
        positions = np.empty(0)
    if positions.ndim != 2 or positions.shape[1] != 3 or not np.isfinite(positions).all():
        raise InputError(
            "microphones must be a list of [x, y, z]: three numbers each, "
            "in metres and with a decimal point"
        )
    if not MIN_MICROPHONES <= len(positions) <= MAX_CHANNELS:
        raise InputError(
            f"{len(positions)} microphones: list {MIN_MICROPHONES} to {MAX_MICROPHONES}"
        )
    distances = distances_between(positions)
    if distances.max() > MAX_APERTURE:
        raise InputError(
            f"the microphones are {distances.max():g} m apart, and the limit is {MAX_APERTURE} m. "
            "Positions are in metres: divide centimetres by 100, millimetres by 1000"
        )
    if distances.max() < MIN_SPACING:
        raise InputError("the microphones are duplicated, all within 2 mm: give them in metres")
    if distances_between(positions[:, :2]).max() < MIN_SPACING:
        raise InputError(
            "the microphones are collinear and vertical, which gives no azimuth: "
            "positions are x forward, y left, z up"
        )
    positions.flags.writeable = False
    return positions
