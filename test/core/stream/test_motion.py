import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from signals import RATE, head_turns, turning_scene
from slow_driver import WIFI, WIRED, arrivals

from speaker_tracking import Config, InputError, Pipeline, load_array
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
    wait, arrived = MotionWait(), {}
    for now, is_audio, time in arrivals(len(audio) / RATE, CHUNK, link):
        if is_audio:
            samples = audio[round(time * RATE) :][: round(CHUNK * RATE)]
            chunk = Chunk(samples, RATE, round(time * 1e9), array=array)
            arrived[chunk] = now
            wait.add((chunk, []))
        elif time < until:
            wait.note(heading := Heading(HEAD, round(time * 1e9), float(yaw(time))))
            yield heading, 0.0
        for chunk, _ in wait.release():
            yield chunk, now - arrived.pop(chunk)
    assert not arrived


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
def test_the_curve_is_held_before_and_briefly_straight_after(count):
    random = np.random.default_rng(count)
    known = np.cumsum(random.uniform(0.12, 0.44, count))
    angles = random.integers(-2, 3, (30, count)) * random.choice([0.1, 1], (30, count))
    before, after = interpolate(np.array([-1.0, 99.0]), known, angles.T)
    slope = (angles[:, -1] - angles[:, -2]) / (known[-1] - known[-2])
    assert before == pytest.approx(angles[:, 0])
    assert after == pytest.approx(angles[:, -1] + MAX_EXTRAPOLATION * slope)


def test_a_table_at_a_kilohertz_is_kept_whole_and_chunks_change_nothing():
    for step in 0.001, 0.25:
        motion, times = Motion(), np.arange(0, 5, 0.008)
        for time in np.arange(0, 5.5, step):
            motion.add(Heading(BODY, round(time * 1e9), np.sin(time)))
        whole = motion.orientation(0, times)
        assert whole[:, 2] == pytest.approx(np.sin(times), abs=step / 20)
        parts = [motion.orientation(0, part) for part in np.array_split(times, 70)]
        np.testing.assert_array_equal(np.concatenate(parts), whole)


def test_readings_without_audio_do_not_pile_up():
    motion = Motion()
    for second in range(1000):
        motion.add(Heading(HEAD, second * 10**9, second / 1000))
    oldest, recent = motion.orientation(0, np.array([0.0, 950.0]))[:, 2]
    assert 0.9 < oldest < recent == pytest.approx(0.95)


def walked(odometry, missing=(0, 0)):
    """Return x, y and yaw each 0.1 s for 4 s, asked for live, from readings at 50 Hz."""
    motion, found = Motion(), []
    for tick in range(200):
        time = np.array([tick / 50])
        if not missing[0] <= time[0] < missing[1]:
            x, y, yaw = odometry(time[0])
            motion.add(Heading(BODY, tick * 20_000_000, yaw, x=x, y=y))
        if tick % 5 == 0:
            found.append([*motion.position(0, time)[0, :2], motion.orientation(0, time)[0, 2]])
    return np.array(found)


def northward(time):
    return 3, 1 + 0.1 * time, np.pi / 2


def test_the_position_is_the_bodys_and_empty_until_it_is_known():
    assert walked(northward) == pytest.approx(np.array([northward(t / 10) for t in range(40)]))
    motion = Motion()
    motion.add(Heading(BODY, 0, 0.0))
    motion.add(Heading(HEAD, 0, 0.0, x=1.0, y=1.0))
    assert not len(motion.position(0, np.zeros(1)))
    for second, x in enumerate([1.0, np.nan, 2.0], 1):
        motion.add(Heading(BODY, second * 10**9, 0.0, x=x, y=0.0, z=0.3))
    assert motion.position(0, np.array([2.0]))[0] == pytest.approx([1.5, 0, 0.3])


@pytest.mark.parametrize(
    "later",
    [lambda t: (0.1 * (t - 2), 0, 0), lambda t: (3.2, 1 + 0.1 * t, np.pi / 2)],
    ids=["reset", "shifted"],
)
def test_a_jump_of_the_odometry_is_neither_a_walk_nor_a_turn(later):
    found = walked(lambda time: northward(time) if time < 2 else later(time))
    assert found == pytest.approx(walked(northward), abs=0.003)


def test_a_robot_carried_off_while_its_odometry_is_silent_has_turned_but_not_walked():
    found = walked(lambda time: northward(time) if time < 2 else (4, 0.1 * time, 1), (1, 3))
    assert np.abs(np.diff(found[:, :2], axis=0)).max() < 0.011
    assert found[-1] == pytest.approx([3, 1.19, 1], abs=0.005)


def test_the_position_reaches_the_frames():
    audio, array = np.zeros((RATE, 4)), load_array("nao_v5")
    events = [Heading(BODY, t * 10**9, 0.0, x=0.2 * t, y=1.0) for t in (0, 1)]
    (step,) = process([*events, Chunk(audio, RATE, 0, array=array)], Config())
    frames = step.tracks.frames
    assert frames.position == pytest.approx(np.array([[0.2 * t, 1, 0] for t in frames.times]))
    given = Pipeline(array, RATE).step(audio, position=lambda t: np.c_[0.2 * t, t**0])
    assert given.tracks.frames.position == pytest.approx(frames.position)
    for wrong in (lambda t: t, lambda t: [np.nan, 0]):
        with pytest.raises(InputError, match="position must"):
            Pipeline(array, RATE).step(audio, position=wrong)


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
