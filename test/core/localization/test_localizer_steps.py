"""The localizer's small steps, each against a case worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from signals import RATE, SQUARE, speech

from speaker_tracking import FeatureExtractor, Localizer, load_array
from speaker_tracking.core.arrays.angles import AZIMUTHS, GRID_STEP, rotations
from speaker_tracking.core.arrays.grid import grid_for
from speaker_tracking.core.features.features import Features
from speaker_tracking.core.localization.adaptation import BLOCK_FRAMES, MEMORY, Adaptation
from speaker_tracking.core.localization.mixture import MEAN_SCALE, State, build_mixture
from speaker_tracking.core.localization.peaks import find_peaks
from speaker_tracking.core.localization.search import Search
from speaker_tracking.core.timeline import Frames


def test_a_peak_is_the_top_of_the_parabola_through_three_weights():
    weights = np.maximum(0.5 - 0.1 * (np.arange(72) - 20.3) ** 2, 0)[None]
    (azimuth,) = find_peaks(weights, 0.1, 3).azimuth
    assert azimuth == pytest.approx(AZIMUTHS[20] + 0.3 * GRID_STEP)


def test_adaptation_worked_by_hand():
    # A block lasts so long that it halves the past. Three phases should give an exponent of 3/2.
    adaptation = Adaptation(2.0, np.array([500.0, 3000]), microphones=4, cells=2)
    adaptation.habit[:] = 1, 0
    residuals = np.array([[9.0, 9], [6.75, 15.75]])
    state = State(np.array([0.5, 0.5]), np.zeros(2), np.zeros(2), residuals.copy(), np.zeros(2))
    adaptation.step(state, np.array([0.25, 0.75]), MEMORY * np.log(2) / BLOCK_FRAMES)
    assert state.precisions == pytest.approx([2, 1])
    assert state.residuals == pytest.approx(residuals / 2)
    assert adaptation.habit == pytest.approx([0.75, 0.25])
    assert state.prior == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("angle", ["roll", "pitch", "yaw"])
def test_the_weights_stay_in_the_room_when_the_array_turns(angle):
    array, none = load_array("nao_v5"), np.zeros(0)
    grid = grid_for(array, spatial=True)
    search, place = Search(array, grid), np.array([0.6, 0.64, 0.48])
    weights = np.exp(60 * (grid.directions @ place - 1))
    state = State(weights, search.prior.copy(), none, none, np.zeros(len(weights)))
    pose = {name: np.array([0.52 * (name == angle)]) for name in ("roll", "pitch", "yaw")}
    situation = search.situations(Features(Frames(0, 0.008, **pose), *[none] * 5))
    search.enter(situation[:, 0].tolist(), state, weights.copy())
    found = rotations(*pose.values())[0] @ (state.weights @ grid.directions)
    assert found @ place / np.linalg.norm(found) > np.cos(np.radians(4))


def test_the_extra_ring_of_a_flat_array_has_longer_delays():
    grid = grid_for(SQUARE, spatial=True)
    cell = np.flatnonzero(grid.stretch > 1)[7]
    real, imag = build_mixture(SQUARE, np.array([6e3]), grid).means[0, :2, cell] / MEAN_SCALE
    path = (SQUARE.microphones[1] - SQUARE.microphones[0]) @ grid.directions[cell]
    expected = np.exp(2j * np.pi * 6e3 * 1.06 * path / 343)
    assert complex(real, imag) == pytest.approx(expected, abs=0.01)


def test_the_weights_do_not_depend_on_where_the_features_are_cut():
    extractor = FeatureExtractor(SQUARE, RATE, speech_only=False)
    whole = extractor.step(speech(SQUARE, 40)[:RATE])
    expected = Localizer(SQUARE, extractor.frequencies).step(whole).weights
    localizer, starts = (
        Localizer(SQUARE, extractor.frequencies),
        np.append(0, whole.counts.cumsum()),
    )
    for first, end in (0, 70), (70, len(whole.frames)):
        rows = slice(int(starts[first]), int(starts[end]))
        part = replace(
            whole,
            frames=Frames(first, extractor.period, np.zeros(end - first)),
            counts=whole.counts[first:end],
            live=None,
            **{name: getattr(whole, name)[rows] for name in ("bins", "values", "weights")},
        )
        np.testing.assert_array_equal(localizer.step(part).weights, expected[first:end])
