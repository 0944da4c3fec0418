"""The paper's measures (MD, FA, MAE, identity switches), OSPA, elevation error and lost turns."""

import math
from collections import defaultdict
from dataclasses import astuple, dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..core.arrays.angles import wrap
from ..core.table import TrackTable

STEP = 0.02
GATE_DEG = 15.0
OSPA_CUTOFF_DEG = 30.0


@dataclass
class Score:
    """Counts over 20 ms steps, which add across clips; errors are in degrees."""

    speakers: int = 0
    estimates: int = 0
    matches: int = 0
    error: float = 0.0
    switches: int = 0
    ospa_sum: float = 0.0
    occupied_steps: int = 0
    latencies: tuple[float, ...] = ()
    elevation_sum: float = 0.0
    elevation_matches: int = 0
    turns: int = 0
    found_turns: int = 0

    def __add__(self, other: "Score") -> "Score":
        return Score(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def missed(self) -> float:
        """MD: per cent of the active speakers that have no estimate."""
        return _ratio(100 * (self.speakers - self.matches), self.speakers)

    @property
    def false_alarms(self) -> float:
        """FA: estimates with no speaker, as per cent of the active speakers."""
        return _ratio(100 * (self.estimates - self.matches), self.speakers)

    @property
    def false_seconds(self) -> float:
        """The same in seconds, for scenes where nobody speaks."""
        return (self.estimates - self.matches) * STEP

    @property
    def mean_error(self) -> float:
        """MAE over the matches."""
        return _ratio(self.error, self.matches)

    @property
    def elevation_error(self) -> float:
        """EL: the mean error in elevation over the matches; NaN if a table has none."""
        return _ratio(self.elevation_sum, self.elevation_matches)

    @property
    def lost(self) -> float:
        """Per cent of the turns, unbroken stretches of one person's speech, with no match."""
        return _ratio(100 * (self.turns - self.found_turns), self.turns)

    @property
    def ospa(self) -> float:
        """Mean OSPA of order 1 over the steps with a speaker or an estimate."""
        return _ratio(self.ospa_sum, self.occupied_steps)

    @property
    def latency(self) -> float:
        """Median seconds from a person's first speech to their first match."""
        return float(np.median(self.latencies)) if self.latencies else math.nan


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


def _by_step(table: TrackTable) -> dict[int, dict[int, int]]:
    """Return the active ids' rows at each step, taking each id's row nearest to it."""
    positions = table.times / STEP
    steps = np.round(positions).astype(int)
    order = np.lexsort((np.abs(positions - steps), table.ids, steps))
    first = np.ones(len(order), bool)
    first[1:] = (np.diff(steps[order]) != 0) | (np.diff(table.ids[order]) != 0)
    found: dict[int, dict[int, int]] = defaultdict(dict)
    for row in order[first & table.active[order]]:
        found[int(steps[row])][int(table.ids[row])] = row
    return found


def _angles(table: TrackTable, fixed: bool) -> tuple[np.ndarray, np.ndarray | None]:
    if fixed and table.fixed_azimuths is not None:
        return table.fixed_azimuths, table.fixed_elevations
    return table.azimuths, table.elevations


def score(truth: TrackTable, estimates: TrackTable) -> Score:
    """Match one to one within the gate; a pair that was matched last time has priority.

    Where both tables have whole directions in the fixed frame, those are compared.
    """
    fixed = truth.fixed_elevations is not None and estimates.fixed_elevations is not None
    true_azimuths, true_elevations = _angles(truth, fixed)
    azimuths, elevations = _angles(estimates, fixed)
    spoken, found = _by_step(truth), _by_step(estimates)
    total = Score()
    partners: dict[int, int] = {}
    onsets: dict[int, int] = {}
    unfound: set[int] = set()
    for step in sorted(spoken.keys() | found.keys()):
        speakers, tracks = list(spoken[step]), list(found[step])
        onsets = dict.fromkeys(speakers, step) | onsets
        starting = spoken[step].keys() - spoken.get(step - 1, {}).keys()
        unfound |= starting
        total.turns += len(starting)
        true_rows, rows = list(spoken[step].values()), list(found[step].values())
        differences = np.subtract.outer(true_azimuths[true_rows], azimuths[rows])
        errors = np.degrees(np.abs(wrap(differences))).round(9)
        total.speakers += len(speakers)
        total.estimates += len(tracks)
        total.ospa_sum += _ospa(errors)
        total.occupied_steps += 1

        loyal = np.equal.outer([partners.get(speaker, -1) for speaker in speakers], tracks)
        costs = np.where(errors > GATE_DEG, 1e6, errors - 2 * GATE_DEG * loyal)
        for row, column in zip(*linear_sum_assignment(costs), strict=True):
            if errors[row, column] > GATE_DEG:
                continue
            speaker = speakers[row]
            if speaker not in partners:
                total.latencies += ((step - onsets[speaker]) * STEP,)
            elif not loyal[row, column]:
                total.switches += 1
            partners[speaker] = tracks[column]
            total.matches += 1
            total.error += errors[row, column]
            total.found_turns += speaker in unfound
            unfound.discard(speaker)
            if true_elevations is not None and elevations is not None:
                error = true_elevations[true_rows[row]] - elevations[rows[column]]
                total.elevation_sum += math.degrees(abs(error))
                total.elevation_matches += 1
    total.latencies += (math.inf,) * len(onsets.keys() - partners.keys())
    return total


def _ospa(errors: np.ndarray) -> float:
    capped = np.minimum(errors, OSPA_CUTOFF_DEG)
    unmatched = max(errors.shape) - min(errors.shape)
    cost = capped[linear_sum_assignment(capped)].sum() + OSPA_CUTOFF_DEG * unmatched
    return float(cost / max(errors.shape))
