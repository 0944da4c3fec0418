"""The features of a few microphones, and how a large array is split into such sets.

The CTFs' cost grows with the cube of the microphones, and the pairs with the square.
"""

from typing import NamedTuple

import numpy as np

from ..arrays.geometry import distances_between
from ..compilation.switch import compiled
from ..settings.features import FeatureConfig
from .ctf import CtfEstimator, triangle
from .noise import NoiseModel
from .state import Classified
from .whitening import discount

SIZE = 4


class Rows(NamedTuple):
    """Features `values` (rows, pairs) with `weights`, at rising `places`: frame x bins + bin."""

    places: np.ndarray
    values: np.ndarray
    weights: np.ndarray


def split(microphones: np.ndarray) -> list[np.ndarray]:
    """Deal microphones (count, 3) into sets of four or more, each as spread out as can be.

    As with charges that repel, two are swapped while that lowers the sets' energy.
    """
    count = len(microphones)
    owner = np.arange(count) % max(1, count // SIZE)
    distances = distances_between(microphones)
    repulsion = 1 / (distances / distances.max() + np.eye(count) + 1e-6)

    def energy(owners: np.ndarray) -> float:
        return repulsion[owners[:, None] == owners].sum()

    settled = False
    while not settled:
        settled = True
        for pair in map(list, zip(*triangle(count, 1), strict=True)):
            swapped = owner.copy()
            swapped[pair] = owner[pair[::-1]]
            if energy(swapped) < energy(owner) - 1e-6:
                owner, settled = swapped, False
    return [np.flatnonzero(owner == index) for index in range(owner.max() + 1)]


class Subarray:
    """Some `channels` of an array of `count`, whose pairs are the `columns` of the features."""

    def __init__(
        self, config: FeatureConfig, channels: np.ndarray, count: int, bins: int, period: float
    ) -> None:
        self.channels = channels
        self.columns = np.flatnonzero(np.isin(triangle(count, 1), channels).all(axis=0))
        self.noise = NoiseModel(config, bins, len(channels), period)
        self._ctf = CtfEstimator(config, bins, len(channels), period)
        self._noise_rejection = config.noise_rejection

    def extract(self, frames: Classified, turns: np.ndarray, usable: np.ndarray) -> Rows:
        """Take what `noise` has classified, and whether each of the array's channels is usable."""
        usable, whitening = usable[self.channels], self.noise.whitening
        if np.count_nonzero(usable) < 2:
            frames.weight[:] = 0
        places = (frames.weight > 0).ravel().nonzero()[0]
        values = self._ctf.estimate(frames, turns, whitening.colourer, int(usable.argmax()))
        run = discount
        if compiled("features"):
            from .whitening_kernel import discount as run
        weights, snr = frames.weight.take(places), frames.snr.take(places)
        bins = places % frames.weight.shape[1]
        run(values, bins, snr, whitening.coherence, self._noise_rejection, weights)
        weights = weights.astype(np.float32)
        kept = (weights > 0).nonzero()[0]
        return Rows(places.take(kept), values.take(kept, axis=0), weights.take(kept))


def merged(subarrays: list[Subarray], found: list[Rows], usable: np.ndarray) -> Rows:
    """Return a row for each place where most working sets have one, with their mean weight."""
    if len(found) == 1:
        return found[0]
    working = max(1, sum(usable[subarray.channels].sum() > 1 for subarray in subarrays))
    pairs = len(usable) * (len(usable) - 1) // 2
    shared = 2 * np.bincount(np.concatenate([rows.places for rows in found])) > working
    places = np.flatnonzero(shared)
    values = np.zeros((len(places), pairs), np.complex64)
    weights = np.zeros(len(places), np.float32)
    for subarray, rows in zip(subarrays, found, strict=True):
        kept = shared[rows.places]
        at = np.searchsorted(places, rows.places[kept])
        values.put(at[:, None] * pairs + subarray.columns, rows.values[kept])
        weights[at] += rows.weights[kept] / working
    return Rows(places, values, weights)
