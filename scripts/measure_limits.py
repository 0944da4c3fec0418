"""Measure, in simulation, how close two speakers may stand, and a NAO's error by elevation."""

import numpy as np
from scenes.stress import render_imperfect

from speaker_tracking.api import Pipeline
from speaker_tracking.core.arrays.angles import wrap
from speaker_tracking.core.arrays.presets import PRESETS
from speaker_tracking.core.settings.units import SAMPLE_RATE
from speaker_tracking.core.table import TrackTable
from speaker_tracking.evaluation.metrics import Score, score
from speaker_tracking.simulation.scene import Scene, Talker


def tracked(scene: Scene, audio: np.ndarray) -> TrackTable:
    """Return the tracks, by the defaults."""
    return TrackTable.of(Pipeline(scene.array, SAMPLE_RATE).step(audio).tracks)


def separation(apart: float) -> str:
    """Two equally loud people take turns and overlap, at six places, with a T60 of 0.5 s."""
    total, distinct = Score(), 0
    for seed in range(6):
        talkers = [
            Talker(60 * seed + 7, [(0.5, 3), (6.5, 12)]),
            Talker(60 * seed + 7 + apart, [(3.5, 6), (8, 12)]),
        ]
        scene = Scene(PRESETS["locata"], talkers, 12, reverberation=0.5, seed=seed)
        table = tracked(scene, render_imperfect(scene))
        total += score(scene.truth(), table)
        distinct += len(set(table.ids)) == 2
    return f"two ids in {distinct} of 6, MD {total.missed:.0f} %, FA {total.false_alarms:.0f} %"


def errors(azimuths: tuple[int, ...], elevation: float) -> str:
    """One person at a time round a NAO V5's sphere in open air: mean errors in degrees."""
    found = []
    for azimuth in azimuths:
        scene = Scene(PRESETS["nao_v5"], [Talker(azimuth, [(0.5, 3)], elevation=elevation)], 3)
        rows = Pipeline(scene.array, SAMPLE_RATE).step(scene.render()).tracks.rows
        rows = rows[rows["active"]]
        turned = np.median(wrap(rows["azimuth"] - np.radians(azimuth)))
        found.append((turned, np.median(rows["elevation"]) - np.radians(elevation)))
    return "{:4.1f} / {:4.1f}".format(*np.degrees(np.abs(found)).mean(axis=0))


print("azimuth / elevation error: in front, at the sides, behind")
for degrees in (-15, 0, 15, 30, 45, 60):
    sectors = (-30, 0, 30), (-90, -60, 60, 90), (-130, 180, 130)
    print(f"elevation {degrees:3}:", *(errors(one, degrees) for one in sectors), sep="   ")
for degrees in (15, 20, 25, 30):
    print(f"{degrees} degrees apart: {separation(degrees)}", flush=True)
