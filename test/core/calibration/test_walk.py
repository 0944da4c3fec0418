"""The walk and the refinement, on arrival times made by hand."""

import numpy as np
import pytest

from speaker_tracking import InputError, MicrophoneArray, load_array
from speaker_tracking.core.arrays.angles import unit_vectors, wrap
from speaker_tracking.core.calibration.refinement import Acoustics, refine
from speaker_tracking.core.calibration.walk import match_order, progress, trace_walk

UNEVEN = MicrophoneArray([[0.05, 0, 0], [0, 0.03, 0], [-0.04, 0.02, 0], [-0.01, -0.05, 0]])
RING = load_array("respeaker_usb")
ONCE_ROUND = np.radians(np.arange(0, 360, 3))
OPEN_AIR = Acoustics(RING, np.zeros(0), np.zeros(0))


def arrivals(array, azimuths, elevation=0.0):
    return -unit_vectors(azimuths, elevation) @ array.places.T / 343


def matched(guess, times):
    layout = OPEN_AIR.layout(guess)
    return match_order(trace_walk(times, layout), layout)


def test_an_uneven_array_tells_its_order_and_the_walk_whatever_way_it_goes():
    azimuths = 2 - ONCE_ROUND
    match = matched(UNEVEN, arrivals(UNEVEN, azimuths)[:, [2, 0, 3, 1]] + [1e-5, 0, 0, -1e-5])
    assert (match.order.tolist(), match.ambiguous) == ([2, 0, 3, 1], False)
    assert max(match.error, *np.abs(wrap(match.azimuths - azimuths))) < 1e-3
    assert np.degrees(progress(match.azimuths)) == pytest.approx(-357, abs=0.1)


@pytest.mark.parametrize("order", [[1, 0, 2, 3], [0, 1, 3, 2]])
def test_of_orders_that_fit_a_ring_alike_the_walk_that_was_asked_for_decides(order):
    match = matched(RING, arrivals(RING, ONCE_ROUND)[:, order])
    assert (match.order.tolist(), match.ambiguous) == (order, True)


@pytest.mark.parametrize(
    ("azimuths", "size"),
    [(ONCE_ROUND / 2, 1), (np.repeat(np.arange(5) * 0.4 * np.pi, 24), 1), (ONCE_ROUND, 0.2)],
    ids=["half way", "five places", "far too small"],
)
def test_what_is_no_walk_round_is_refused(azimuths, size):
    with pytest.raises(InputError, match="too few directions"):
        matched(RING, size * arrivals(RING, azimuths))


def test_a_source_that_stays_is_left_out_unless_it_is_heard_too_much():
    def interrupted(every):
        return arrivals(UNEVEN, np.where(np.arange(120) % every, ONCE_ROUND, 2.0))

    assert np.abs(wrap(matched(UNEVEN, interrupted(6)).azimuths - 2)).min() > 0.15
    with pytest.raises(InputError, match="television"):
        matched(UNEVEN, interrupted(2))


def test_a_known_elevation_gives_the_size_and_only_a_late_channel_gets_a_delay():
    guess, delays = MicrophoneArray(1.15 * UNEVEN.microphones), np.array([0, 0, 6e-5, 0])
    times = arrivals(UNEVEN, ONCE_ROUND, 0.5) + delays - delays.mean()
    array, elevation = refine(guess, OPEN_AIR, times, ONCE_ROUND, 0.0, 0.5)
    np.testing.assert_allclose(array.places, UNEVEN.places, atol=5e-4)
    assert array.delays == pytest.approx(delays, rel=0.05)
    assert elevation == pytest.approx(0.5, abs=0.02)
