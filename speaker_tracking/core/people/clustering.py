"""The decision with hindsight: join the stretches of a recording, the likeliest pair first."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..settings.people import PeopleConfig
from .prints import Print, evidence
from .roster import Roster
from .stretches import Stretch

# Stretches that join the clusters at a time. All at once, the cost would grow with the cube.
BATCH = 128


def cluster(
    stretches: Sequence[Stretch], prints: Sequence[Print], config: PeopleConfig
) -> np.ndarray:
    """Return the person of each stretch, counting from 1. Give them in order of their start."""
    firsts = np.arange(len(stretches))  # each stretch's cluster, which goes by its first stretch
    clusters: dict[int, Print] = {}
    ties, roster = _ties(stretches, config), Roster(config)
    for first in range(0, len(stretches), BATCH):
        batch = range(first, min(first + BATCH, len(stretches)))
        largest = sorted(clusters, key=lambda key: -clusters[key].seconds)[: config.capacity]
        keys = [*sorted(largest), *batch]
        pool = [clusters.get(key, prints[key]) for key in keys]
        prior = np.zeros((len(keys), len(keys)))
        for later, earlier_ones in zip(batch, ties, strict=False):
            for earlier, log_odds in earlier_ones:
                if firsts[earlier] in keys:
                    prior[keys.index(later), keys.index(firsts[earlier])] += log_odds
        # What voices share depends on how many there are, and the live decision has counted them.
        for index in batch:
            roster.judge(stretches[index], prints[index])
        found, joined = _join(pool, prior + prior.T, roster.common(), config)
        clusters = {keys[index]: voice for index, voice in found.items()}
        firsts[keys] = np.take(keys, joined)
        firsts = firsts[firsts]
    return np.unique(firsts, return_inverse=True)[1] + 1


def _ties(stretches: Sequence[Stretch], config: PeopleConfig) -> Iterator[list[tuple[int, float]]]:
    """Yield for each stretch what place and time say of earlier ones: (index, log odds)."""
    newest: dict[int, int] = {}
    sounding: list[int] = []
    for index, stretch in enumerate(stretches):
        sounding = [other for other in sounding if stretches[other].end > stretch.start]
        ties = [
            (other, -config.same_time * (min(stretches[other].end, stretch.end) - stretch.start))
            for other in sounding
        ]
        if stretch.track in newest:
            ties.append((newest[stretch.track], config.same_place))
        yield ties
        newest[stretch.track] = index
        sounding.append(index)


def _join(
    pool: list[Print], prior: np.ndarray, common: np.ndarray, config: PeopleConfig
) -> tuple[dict[int, Print], np.ndarray]:
    """Return the clusters by their first member, and that member for each of the pool."""
    pool, prior, joined = list(pool), prior.copy(), np.arange(len(pool))
    alike = evidence(pool, pool, common, config)
    open_pairs = np.triu(np.ones(prior.shape, bool), 1)
    while True:
        # Place speaks once for two clusters, or a seat would outweigh any voice in time.
        odds = np.where(open_pairs, alike + np.minimum(prior, config.same_place), -np.inf)
        kept, gone = divmod(int(odds.argmax()), len(pool))
        if odds[kept, gone] <= 0:
            return {index: pool[index] for index in np.unique(joined).tolist()}, joined
        pool[kept] += pool[gone]
        prior[kept] += prior[gone]
        prior[:, kept] += prior[:, gone]
        joined[joined == gone] = kept
        open_pairs[gone] = open_pairs[:, gone] = False
        alike[kept] = alike[:, kept] = evidence([pool[kept]], pool, common, config)[0]
