"""The paper's measures (MD, FA, MAE, identity switches), and ours of time, identity and place."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..core.arrays.angles import wrap
from ..core.table import TrackTable
from .identity import diarization_errors, not_owned

STEP = 0.02
GATE_DEG = 15.0
OSPA_CUTOFF_DEG = 30.0

Steps = dict[int, dict[int, int]]  # a table's rows, by step and id
Pairs = dict[tuple[int, int], int]  # the matched estimate's row, by step and speaker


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
    lost_turns: int = 0
    delays: tuple[float, ...] = ()  # seconds, for each turn
    mixed_matches: int = 0
    person_matches: int = 0  # those of a table that has persons
    wrong_matches: int = 0
    unnamed_matches: int = 0
    range_errors: tuple[float, ...] = ()  # shares of the true distance, NaN where none was given
    turn_steps: int = 0
    misattributed_steps: int = 0

    def __add__(self, other: "Score") -> "Score":
        return Score(**{name: value + vars(other)[name] for name, value in vars(self).items()})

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
        return _ratio(100 * self.lost_turns, len(self.delays))

    @property
    def onset(self) -> float:
        """Median seconds from a turn's start to its first match; a lost turn counts whole."""
        return _median(self.delays)

    @property
    def mixed(self) -> float:
        """Per cent of the matches whose track is not the one that the speaker owns."""
        return _ratio(100 * self.mixed_matches, self.matches)

    @property
    def wrong(self) -> float:
        """Per cent of the matches that name another person than the one the speaker owns."""
        return _ratio(100 * self.wrong_matches, self.person_matches)

    @property
    def unnamed(self) -> float:
        """Per cent of the matches that name no person."""
        return _ratio(100 * self.unnamed_matches, self.person_matches)

    @property
    def ranged(self) -> float:
        """Per cent of the matches that have a distance, where the truth has one."""
        return _ratio(100 * np.isfinite(self.range_errors).sum(), len(self.range_errors))

    @property
    def range_error(self) -> float:
        """The median error of those distances, in per cent of the true ones."""
        return 100 * _median([error for error in self.range_errors if math.isfinite(error)])

    @property
    def diarization_error(self) -> float:
        """DER: missed, false and misattributed time, in per cent of the time in turns."""
        return _ratio(100 * self.misattributed_steps, self.turn_steps)

    @property
    def ospa(self) -> float:
        """Mean OSPA of order 1 over the steps with a speaker or an estimate."""
        return _ratio(self.ospa_sum, self.occupied_steps)

    @property
    def latency(self) -> float:
        """Median seconds from a person's first speech to their first match."""
        return _median(self.latencies)


def _median(values: Sequence[float]) -> float:
    return float(np.median(values)) if values else math.nan


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan


def _by_step(table: TrackTable) -> Steps:
    """Return the active ids' rows at each step, taking each id's row nearest to it."""
    positions = table.times / STEP
    steps = np.round(positions).astype(int)
    order = np.lexsort((np.abs(positions - steps), table.ids, steps))
    first = np.ones(len(order), bool)
    first[1:] = (np.diff(steps[order]) != 0) | (np.diff(table.ids[order]) != 0)
    found: Steps = defaultdict(dict)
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
    pairs: Pairs = {}
    for step in sorted(spoken.keys() | found.keys()):
        speakers, tracks = list(spoken[step]), list(found[step])
        onsets = dict.fromkeys(speakers, step) | onsets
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
            pairs[step, speaker] = rows[column]
            if true_elevations is not None and elevations is not None:
                error = true_elevations[true_rows[row]] - elevations[rows[column]]
                total.elevation_sum += math.degrees(abs(error))
                total.elevation_matches += 1
    total.latencies += (math.inf,) * len(onsets.keys() - partners.keys())
    total += _delays(spoken, pairs) + _identities(spoken, found, pairs, estimates)
    if truth.distances is not None and estimates.distances is not None:
        true = truth.distances[[spoken[step][speaker] for step, speaker in pairs]]
        total.range_errors = tuple(np.abs(estimates.distances[list(pairs.values())] / true - 1))
    return total


def _delays(spoken: Steps, pairs: Pairs) -> Score:
    delays, lost = [], 0
    for start, speakers in spoken.items():
        for speaker in speakers.keys() - spoken.get(start - 1, {}).keys():
            step = start
            while speaker in spoken.get(step, ()) and (step, speaker) not in pairs:
                step += 1
            delays.append((step - start) * STEP)
            lost += (step, speaker) not in pairs
    return Score(delays=tuple(delays), lost_turns=lost)


def _identities(spoken: Steps, found: Steps, pairs: Pairs, estimates: TrackTable) -> Score:
    speakers, rows = np.array([speaker for _, speaker in pairs], int), list(pairs.values())
    persons = np.zeros_like(estimates.ids) if estimates.persons is None else estimates.persons
    named = persons[rows] > 0
    names = persons if persons.any() else estimates.ids
    errors, steps = diarization_errors(
        [(step, speaker) for step in spoken for speaker in spoken[step]],
        [(step, names[row]) for step in found for row in found[step].values()],
        STEP,
    )
    return Score(
        mixed_matches=not_owned(speakers, estimates.ids[rows]),
        person_matches=0 if estimates.persons is None else len(pairs),
        wrong_matches=not_owned(speakers[named], persons[rows][named]),
        unnamed_matches=int((~named).sum()),
        turn_steps=steps,
        misattributed_steps=errors,
    )


def _ospa(errors: np.ndarray) -> float:
    capped = np.minimum(errors, OSPA_CUTOFF_DEG)
    unmatched = max(errors.shape) - min(errors.shape)
    cost = capped[linear_sum_assignment(capped)].sum() + OSPA_CUTOFF_DEG * unmatched
    return float(cost / max(errors.shape))
