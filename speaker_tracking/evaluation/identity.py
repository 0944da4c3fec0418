"""How well ids stand for speakers, when each speaker owns the one id that serves best."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..core.voices.turns import PAUSE

Activity = Sequence[tuple[int, int]]  # a step and a name, for everyone who speaks in it


def not_owned(speakers: np.ndarray, ids: np.ndarray) -> int:
    """Return how many pairs of a speaker and an id lie outside the best one-to-one map."""
    rows, columns = (np.unique(names, return_inverse=True)[1] for names in (speakers, ids))
    counts = np.zeros((rows.max(initial=0) + 1, columns.max(initial=0) + 1), int)
    np.add.at(counts, (rows, columns), 1)
    return len(speakers) - _best_map(counts)


def diarization_errors(truth: Activity, estimate: Activity, step: float) -> tuple[int, int]:
    """Return the missed, false and misattributed steps together, and the steps of true speech.

    Both sides are taken as turns, as an RTTM file has them. Overlap counts, and there is no collar.
    """
    true, said = _turns(truth, step), _turns(estimate, step)
    speaking, claimed = (Counter(at for steps in side for at in steps) for side in (true, said))
    shared = np.reshape(
        [len(one & other) for one in true for other in said], (len(true), len(said))
    )
    return (speaking | claimed).total() - _best_map(shared), speaking.total()


def _best_map(counts: np.ndarray) -> int:
    return int(counts[linear_sum_assignment(counts, maximize=True)].sum())


def _turns(activity: Activity, step: float) -> list[set[int]]:
    """Return each name's steps, with those of its short pauses."""
    steps: dict[int, list[int]] = {}
    for at, name in sorted(activity):
        own = steps.setdefault(name, [])
        goes_on = own and at - own[-1] - 1 < round(PAUSE / step)
        own += range(own[-1] + 1 if goes_on else at, at + 1)
    return [set(own) for own in steps.values()]
