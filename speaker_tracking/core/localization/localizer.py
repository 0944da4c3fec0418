"""Stage 2: DP-RTF features in, a weight for each direction out."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays.angles import DIRECTIONS
from ..arrays.geometry import MicrophoneArray
from ..arrays.grid import blur_of, grid_for, penalties_for
from ..compilation.switch import compiled
from ..errors import InputError
from ..features.features import Features
from ..settings.localization import LocalizationConfig
from ..settings.units import SAMPLE_RATE
from ..sound import Sound
from ..timeline import Frames
from .adaptation import BLOCK_FRAMES, Adaptation
from .cgmm import update_weights
from .mixture import MIN_WEIGHT, Maps, Settings, State, build_mixture
from .peaks import Peaks, find_peaks
from .search import Search

MAX_BINS = 513
OBSERVED_SHARE = 0.004


class Observations(NamedTuple):
    """What the tracker observes on the sphere: a few rows for each frame, in order of frame.

    `counts` (frames,) says how many rows each frame has. `directions` (rows, 3) are unit vectors
    relative to the array, and `weights` (rows,) their evidence. `blur` (3, 3) is the shape of a
    direction's error in the array's frame: a covariance whose least eigenvalue is 1.
    """

    counts: np.ndarray
    directions: np.ndarray
    weights: np.ndarray
    blur: np.ndarray


@dataclass(frozen=True, eq=False)
class Localization:
    """Two maps (frames, 72) over `AZIMUTHS`, relative to the array.

    `weights` are the CGMM's and sum to 1. `evidence` is the share of the frame's own bins
    that each azimuth explains: it rises at once with a voice, and is 0 in silence.
    Without `observations`, the tracker takes every sound to be level with the array.
    Without the features' `sound`, it judges every source by the frames' one `speech`.
    """

    frames: Frames
    weights: np.ndarray
    evidence: np.ndarray
    observations: Observations | None = None
    sound: Sound | None = None


class Localizer:
    """Section 3 of the paper: a complex Gaussian mixture, fitted by exponentiated gradient."""

    def __init__(
        self,
        array: MicrophoneArray,
        frequencies: np.ndarray,
        config: LocalizationConfig | None = None,
    ) -> None:
        self._config = config = config or LocalizationConfig()
        if not 0 < len(frequencies) <= MAX_BINS or not (np.abs(frequencies) <= SAMPLE_RATE).all():
            raise InputError(f"a band is 1 to {MAX_BINS} audio frequencies in Hz")
        self._frequencies, self._microphones = frequencies, len(array.microphones)
        self._grid = grid_for(array, config.elevations > 1)
        self._blur = blur_of(array)
        self._mixture = build_mixture(array, frequencies, self._grid)
        # Of all the pairs that share a speaker, only microphones - 1 are independent.
        precision = (2 / self._microphones if config.joint_pairs else 1) / config.variance
        cells = len(self._grid.directions)
        self._adaptation = Adaptation(precision, frequencies, self._microphones, cells)
        self._settings = Settings(
            len(array.pairs) if config.joint_pairs else 1,
            *(getattr(config, name) for name in Settings._fields[1:]),
        )
        self._search = Search(array, self._grid)
        self._state = State(
            weights=np.maximum(self._search.prior, np.float32(MIN_WEIGHT)),
            prior=self._search.prior.copy(),
            precisions=np.full(len(frequencies), precision, np.float32),
            residuals=np.zeros((2, len(frequencies))),
            penalties=penalties_for(self._grid, array, np.eye(3)),
        )
        self._level, self._block = self._grid.level, 0

    def step(self, features: Features) -> Localization:
        """Update the weights with each frame's features."""
        self._check(features)
        frames, counts = features.frames, np.array(features.counts, np.uint16)
        bins, reliability = np.array(features.bins, np.uint16), np.array(features.weights, "f")
        values = np.array(features.values, np.complex64, order="C")
        starts = np.zeros(len(frames) + 1, int)
        counts.cumsum(out=starts[1:])
        sizes = DIRECTIONS, DIRECTIONS, len(self._grid.directions)
        out = Maps(*(np.zeros((len(frames), size), np.float32) for size in sizes))
        run = update_weights
        if compiled("localization"):
            from .cgmm_kernel import update_weights as run

        for first, end in self._runs(frames, self._search.situations(features)):
            rows = slice(starts[first], starts[end])
            maps = Maps(*(part[first:end] for part in out))
            run(
                counts[first:end], bins[rows], values[rows], reliability[rows],
                self._mixture, self._settings, self._state, maps,
            )  # fmt: skip
        observations = None if self._level else self._observations(out)
        return Localization(frames, out.weights, out.evidence, observations, features.sound)

    def _runs(self, frames: Frames, situations: np.ndarray) -> Iterator[tuple[int, int]]:
        """Yield each run of frames in one situation and block, once the state is ready for it."""
        changes = (situations[:, 1:] != situations[:, :-1]).any(axis=0).nonzero()[0] + 1
        blocks = range(-frames.first % BLOCK_FRAMES, len(frames), BLOCK_FRAMES)
        for first, end in pairwise(sorted({0, *changes.tolist(), *blocks, len(frames)})):
            self._search.enter(situations[:, first].tolist(), self._state, self._adaptation.habit)
            block = (frames.first + first) // BLOCK_FRAMES
            if block != self._block and self._config.joint_pairs and self._config.adaptive:
                self._adaptation.step(self._state, self._search.prior, frames.period)
            self._block = block
            yield first, end

    def _observations(self, maps: Maps) -> Observations:
        least = OBSERVED_SHARE * maps.evidence.sum(axis=1, keepdims=True)
        places = (maps.cells > least).ravel().nonzero()[0]
        frame, cell = np.divmod(places, maps.cells.shape[1])
        counts = np.bincount(frame, minlength=len(least)).astype(np.uint16)
        directions = self._grid.directions.take(cell, axis=0).astype(np.float32)
        return Observations(counts, directions, maps.cells.take(places), self._blur)

    def peaks(self, localization: Localization) -> Peaks:
        """Return each frame's highest local maxima, refined between grid points."""
        config = self._config
        return find_peaks(localization.weights, config.peak_threshold, config.max_peaks)

    def _check(self, features: Features) -> None:
        """Refuse what would send a compiled kernel out of bounds."""
        rows, pairs = int(features.counts.sum()), self._mixture.means.shape[1] // 2
        live = features.live
        if not (
            np.array_equal(features.frequencies, self._frequencies)
            and len(features.counts) == len(features.frames)
            and features.values.shape == (rows, pairs)
            and features.bins.shape == features.weights.shape == (rows,)
            and ((features.bins >= 0) & (features.bins < len(self._frequencies))).all()
            and (live is None or live.shape == (len(features.frames), self._microphones))
        ):
            raise InputError("the features' frames, bins or microphones do not fit this localizer")
        weights = features.weights
        if not ((np.abs(features.values) <= 1).all() and ((weights >= 0) & (weights <= 1)).all()):
            raise InputError("the features' values and weights must be numbers no larger than 1")
