"""The smoother and the odds of a link, against their definitions."""

import numpy as np
import pytest
from scipy.stats import norm

from speaker_tracking.core.hindsight import joining
from speaker_tracking.core.hindsight.paths import KNOT, smooth
from speaker_tracking.core.hindsight.record import KEPT
from speaker_tracking.core.hindsight.turns import Turn
from speaker_tracking.core.settings.hindsight import HindsightConfig

CONFIG, PERIOD = HindsightConfig(), 0.008
TIMES = np.arange(2500) * PERIOD
REACH, PACE = np.radians([CONFIG.reach, CONFIG.pace])


def heard(azimuths, frames=slice(None)):
    rows = np.zeros(len(TIMES), KEPT)
    rows["frame"], rows["heard_azimuth"], rows["evidence"] = np.arange(len(TIMES)), azimuths, 0.02
    return rows[frames]


@pytest.mark.parametrize("gap", [False, True])
def test_a_sway_as_quick_as_the_smoothing_is_halved(gap):
    """A long silence after it must not change how much a heard point weighs."""
    rows = heard(0.05 * np.sin(TIMES / CONFIG.smoothing))
    rows["frame"][-1] += 10000 * gap
    path = smooth(rows, PERIOD, CONFIG)
    assert np.abs(path.at(np.arange(800, 1700))[0]).max() == pytest.approx(0.025, rel=0.03)
    assert np.diff(path.frames) * PERIOD == pytest.approx(KNOT)


def test_a_tip_is_the_likeliest_line_given_the_usual_pace():
    tip = joining._tip(heard(3 + 0.5 * TIMES, slice(126)), PERIOD, True, CONFIG)
    told = TIMES[:126].var() / (REACH / 3) ** 2
    doubt = 1 / (told + 1 / PACE**2)
    speed = 0.5 * told * doubt
    assert tip == pytest.approx((1, 3.25 + speed / 2 - 2 * np.pi, 0, speed, doubt), abs=1e-5)


@pytest.mark.parametrize("gap", [0, 1.5, 40])
def test_a_links_odds_are_of_two_gaussians_against_a_stranger_anywhere(gap):
    end = np.array((10, 0.1, np.pi / 3, 0.3, 0.02), joining.TIP)[()]
    start = np.array([(10 + gap, 0.5, np.pi / 3, 0.1, 0.03)], joining.TIP)
    kept, squared_speed = np.exp(-gap / CONFIG.course), (0.3**2 + 0.1**2) / 2
    foreseen = 0.1 + 0.2 * gap * 2 * kept / (1 + kept)
    strayed = squared_speed * gap * CONFIG.course * (1 - kept) / 2
    place = norm.pdf((0.5 - foreseen) / 2, 0, np.sqrt(REACH**2 + strayed)) * 2 * np.pi
    doubt = kept**2 * (0.05 + squared_speed / 4) + (1 - kept**2) * PACE**2
    motion = norm.pdf(0.1, kept * 0.3, np.sqrt(doubt)) / norm.pdf(0.1, 0, PACE)
    assert joining._likeness(end, start, CONFIG) == pytest.approx(np.log(place * motion**kept))


@pytest.mark.parametrize(
    ("nearest", "when", "starts"),
    [(14, 10, [0, 10, 0, 10]), (18, 10, [0, 0]), (0, 1, [0, 0]), (0, 19, [0, 0])],
)
def test_turns_are_cut_where_they_meet_but_not_near_their_ends(nearest, when, starts):
    passing = np.radians(nearest + np.hypot(5 * (TIMES - when), 5) - 5)
    turns = [Turn(0, len(TIMES), heard(path), 1.0) for path in (0, passing)]
    found = [piece.start * PERIOD for piece in joining._cut(turns, PERIOD, CONFIG)]
    assert found == pytest.approx(starts, abs=0.1)
