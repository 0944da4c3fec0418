"""The measures: by hand, against the scenes' scorer, and against pyannote.metrics."""

import runpy
from dataclasses import replace

import numpy as np
import pytest
from test_accuracy import SCENES, needs_scenes

from speaker_tracking.core.table import TrackTable
from speaker_tracking.core.voices.turns import PAUSE
from speaker_tracking.evaluation.metrics import STEP, Score, score
from speaker_tracking.evaluation.score_table import score_table


def table(*turns):
    """Each turn is (id, first step, step beyond, azimuth in degrees, distance, person)."""
    parts = []
    for name, start, end, *values in turns:
        ids, azimuths, distances, persons = (np.full(end - start, x) for x in (name, *values))
        part = TrackTable(np.arange(start, end) * STEP, ids, np.radians(azimuths), ids > 0)
        parts.append(replace(part, distances=distances, persons=persons))
    return TrackTable.joined(parts)


def muddle(seed):
    """Return a truth with overlap, and tracks that are late, broken, shared and misplaced."""
    random, spoken, found = np.random.default_rng(seed), [], []
    for speaker in (1, 2, 3):
        for start, end in np.cumsum(random.integers(6, 90, 16)).reshape(-1, 2):
            spoken.append((speaker, start, end, 50 * speaker, 2.0, 0))
            late, azimuth = random.integers(0, 6), 50 * speaker + random.integers(-18, 19)
            distance = random.choice([np.nan, random.uniform(1, 3)])
            track = speaker + 3 * (random.random() < 0.3)
            found.append((track, start + late, end + 5, azimuth, distance, random.integers(4)))
    return table(*spoken), table(*found)


def test_a_stranger_under_anothers_id_is_mixed_though_nobody_switches():
    truth = table((1, 0, 60, 30, 2.0, 0), (2, 100, 140, 30, 4.0, 0), (2, 200, 210, 30, 4.0, 0))
    found = table((7, 10, 60, 30, 2.2, 1), (7, 115, 130, 30, np.nan, 1), (7, 130, 140, 30, 2.0, 0))
    result = score(truth, found)
    assert result.switches == 0
    assert sorted(result.delays) == pytest.approx([0.2, 0.2, 0.3])
    figures = result.lost, result.mixed, result.wrong, result.unnamed, result.ranged
    assert figures == pytest.approx((100 / 3, 100 * 25 / 75, 100 * 15 / 75, 100 * 10 / 75, 80))
    assert result.range_error == pytest.approx(10)


def test_every_row_says_whether_it_is_live():
    stages = "localization", "tracking", "hindsight"
    lines = score_table({("a", stage): score(*muddle(0)) for stage in stages}, True).splitlines()
    assert lines[0].split()[-8::2] == ["wrong", "unnamed", "ranged", "range"]
    assert [line.split()[-1] for line in lines[1:]] == ["live", "live", "hindsight"]
    assert lines[1].split()[-7:-1] == ["-"] * 6


@needs_scenes
def test_agreement_with_the_scorer_of_people(tmp_path, monkeypatch):
    total = Score()
    for seed in range(3):
        tables = muddle(seed)
        total += score(*tables)
        for one, suffix, name in zip(tables, (".truth", ""), ("speaker", "track_id"), strict=True):
            columns = one.times, one.ids, np.degrees(one.azimuths), one.active, one.distances
            np.savetxt(
                tmp_path / f"{seed}{suffix}.csv", np.c_[(*columns, one.persons)], "%g", ",",
                header=f"time_s,{name},azimuth_deg,active,distance_m,person_id", comments="",
            )  # fmt: skip
    monkeypatch.syspath_prepend(SCENES.parent)
    theirs = runpy.run_path(str(SCENES.with_name("score_people.py")))["score_set"]
    ours = {name: getattr(total, name) for name in ("mixed", "wrong", "unnamed", "onset", "ranged")}
    assert ours | {"range": total.range_error} == pytest.approx(theirs(tmp_path, tmp_path), 1e-4)
    assert min(ours.values()) > 0


@pytest.mark.parametrize("seed", range(3))
def test_the_diarization_error_is_that_of_pyannote(seed):
    diarization = pytest.importorskip("pyannote.metrics.diarization")
    from pyannote.core import Annotation, Segment, Timeline

    def turns(one):
        annotation = Annotation()
        for time, name in zip(one.times, one.ids, strict=True):
            annotation[Segment(time, time + STEP), name] = name
        return annotation.support(collar=PAUSE - STEP / 2)

    truth, found = muddle(seed)
    found = replace(found, persons=None)
    metric = diarization.DiarizationErrorRate(collar=0, skip_overlap=False)
    theirs = metric(turns(truth), turns(found), uem=Timeline([Segment(0, 60)]), detailed=True)
    assert min(theirs[part] for part in ("confusion", "false alarm", "missed detection")) > 0
    assert score(truth, found).diarization_error == pytest.approx(100 * theirs[metric.name])
