"""Localizations made by hand, for the stages that follow the localizer."""

import numpy as np

from speaker_tracking import Config, Tracker
from speaker_tracking.core.arrays.angles import unit_vectors
from speaker_tracking.core.localization.localizer import Localization, Observations
from speaker_tracking.core.timeline import Frames

PERIOD = 0.008


def heard(seconds, voices=(), noises=(), judged=True, position=None):
    """Each source is (azimuth, elevation, start, end) and perhaps a weight.

    An azimuth is degrees, or a function of the times.
    """
    times = (1 + np.arange(round(seconds / PERIOD))) * PERIOD
    sources = [(*source, 0.04)[:5] for source in (*voices, *noises)]
    azimuths = np.array([one(times) if callable(one) else one + 0 * times for one, *_ in sources])
    elevations, starts, ends, weights = np.array([source[1:] for source in sources], float).T
    on = (times[:, None] >= starts) & (times[:, None] < ends)
    frame, source = np.nonzero(on)
    evidence = np.zeros((len(times), 72), np.float32)
    np.add.at(evidence, (frame, 0), weights[source])
    places = unit_vectors(*np.radians([azimuths[source, frame], elevations[source]]))
    observations = Observations(on.sum(axis=1), places, weights[source], np.eye(3))
    speech = 0.02 + 0.96 * on[:, : len(voices)].any(axis=1) if judged else np.zeros(0)
    path = position(times) if position else np.zeros(0)
    frames = Frames(0, PERIOD, 0 * times, speech=speech, position=path)
    return Localization(frames, evidence, evidence, observations)


def tracked(localization, **values):
    """Names are those of `tracking`, or else have their group before two underscores."""
    named = {
        name.replace("__", ".") if "__" in name else f"tracking.{name}": value
        for name, value in values.items()
    }
    return Tracker(PERIOD, Config().updated(named)).step(localization)


def sources_at(tracks, time):
    """The rows of all sources at a time, in order of birth."""
    rows = tracks.sources[tracks.sources["frame"] == round(time / PERIOD) - 1]
    return rows[np.argsort(rows["source"])]
