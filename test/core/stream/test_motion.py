from collections import deque

import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator
from scipy.spatial.transform import Rotation
from signals import RATE, head_turns, turning_scene
from slow_driver import WIFI, WIRED, arrivals

from speaker_tracking import Config
from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.core.stream.curve import MAX_EXTRAPOLATION, interpolate
from speaker_tracking.core.stream.motion import BODY, HEAD, MOTION_LEAD, Heading, Motion
from speaker_tracking.core.stream.waiting import MotionWait
from speaker_tracking.core.table import TrackTable
from speaker_tracking.evaluation.metrics import score
from speaker_tracking.offline import process

CHUNK = 0.16


def live(audio, array, yaw, link, until=np.inf):
    """Yield the events in the order that the node takes them, each with the seconds it waited."""
    wait, queue = MotionWait(), deque()
    for now, is_audio, time in arrivals(len(audio) / RATE, CHUNK, link):
        if is_audio:
            samples = audio[round(time * RATE) :][: round(CHUNK * RATE)]
            queue.append((Chunk(samples, RATE, round(time * 1e9), array=array), now))
            wait.hear(queue[-1][0])
        elif time < until:
            wait.note(heading := Heading(HEAD, round(time * 1e9), float(yaw(time))))
            yield heading, 0.0
        while queue and not wait.holds(queue[0][0]):
            chunk, arrival = queue.popleft()
            yield chunk, now - arrival
    assert not queue


def waits(link, until=np.inf):
    events = live(np.zeros((8 * RATE, 2)), None, head_turns, link, until)
    return np.array([waited for event, waited in events if isinstance(event, Chunk)])


def test_the_head_turns_on_a_tilted_body():
    random = np.random.default_rng(0)
    for body, head in random.uniform(-1, 1, (20, 2, 3)) * [3, 0.6, 0.6]:
        motion = Motion()
        motion.add(Heading(HEAD, 0, *head))
        motion.add(Heading(BODY, 0, *body))
        found = Rotation.from_euler("ZYX", motion.orientation(0, np.zeros(1))[0, ::-1])
        expected = Rotation.from_euler("ZYX", body) * Rotation.from_euler("ZYX", head)
        assert (found.inv() * expected).magnitude() < 1e-9


def test_sparse_readings_follow_a_curve_and_a_tables_corners_stay():
    def turn(times):
        return np.cos(np.pi * np.clip(times - 1, 0, 1))

    times, stamps = np.arange(0, 3, 0.01), np.arange(0, 3.1, 0.25)
    for known, curved in ((stamps, True), (stamps[::4], False)):
        motion = Motion()
        for time in known:
            motion.add(Heading(HEAD, round(time * 1e9), turn(time)))
        yaw, straight = motion.orientation(0, times)[:, 2], np.interp(times, known, turn(known))
        if curved:
            assert np.abs(yaw - turn(times)).max() < np.abs(straight - turn(times)).max() / 2
        else:
            assert yaw == pytest.approx(straight)


@pytest.mark.parametrize("count", [2, 3, 12])
def test_the_curve_is_scipys_held_before_and_briefly_straight_after(count):
    random = np.random.default_rng(count)
    known = np.cumsum(random.uniform(0.12, 0.44, count))
    angles = random.integers(-2, 3, (30, count)) * random.choice([0.1, 1], (30, count))
    for start in known[0], known[-2] + 0.01:
        times = np.linspace(start, known[-1], 50)
        found = interpolate(times, known.tolist(), angles.tolist())
        np.testing.assert_allclose(found, PchipInterpolator(known, angles.T)(times), atol=1e-12)
    before, after = interpolate(np.array([-1.0, 99.0]), known.tolist(), angles.tolist())
    slope = (angles[:, -1] - angles[:, -2]) / (known[-1] - known[-2])
    assert before == pytest.approx(angles[:, 0])
    assert after == pytest.approx(angles[:, -1] + MAX_EXTRAPOLATION * slope)


def test_audio_waits_as_long_as_the_motion_is_late():
    assert not waits(WIRED).any()
    assert not waits((15, 0.01)).any()
    assert 0.1 < waits((10, 0.1)).max() <= 0.2 < waits(WIFI).max() <= 0.5 + 1e-9
    assert not waits((4, 5.0)).any()


def test_motion_that_stops_holds_no_audio_for_long():
    assert not waits(WIRED, until=4).any()
    waited = waits(WIFI, until=4)
    assert waited.max() <= MOTION_LEAD
    assert not waited[-15:].any()


def test_slow_late_joint_states_track_nearly_as_well():
    scene, audio = turning_scene()
    errors = []
    for link in (WIRED, WIFI):
        events = (event for event, _ in live(audio, scene.array, scene.yaw, link))
        table = TrackTable.joined(step.track_table() for step in process(events, Config()))
        result = score(scene.truth(), table)
        assert result.switches == 0
        errors.append(result.missed + result.false_alarms)
    assert errors[1] < errors[0] + 4
