"""Put hours of audio through the three nodes and the people node, as fast as they go.

A simulated NAO walks among changing people and turns its head to them. Its audio is at 16 kHz and
in chunks of a second, which makes the run affordable; its joints and odometry come as over Wi-Fi.
"""

import argparse
import cmath
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from naoqi_bridge_msgs.msg import AudioBuffer
from nav_msgs.msg import Odometry
from node_processes import STAGES, cpu_seconds, megabytes, running
from rclpy.executors import SingleThreadedExecutor
from sensor_msgs.msg import JointState
from tf2_msgs.msg import TFMessage
from visualization_msgs.msg import MarkerArray

from speaker_tracking.core.arrays.presets import CHANNEL_MAPS, PRESETS
from speaker_tracking.core.table import TrackTable
from speaker_tracking.evaluation.metrics import Score, score
from speaker_tracking.formats.bags.messages import stamp_of
from speaker_tracking.ros import topics
from speaker_tracking.ros.conversions import header, packed, read_tracks
from speaker_tracking.ros.markers import facing
from speaker_tracking.ros.nodes.voices import CURRENT_VOICE
from speaker_tracking.ros.voice_output import audio_type
from speaker_tracking.simulation.scene import Scene, Talker
from speaker_tracking_msgs.msg import Features, Tracks

RATE, CHUNK = 16000, 1.0
SCENES, SCENE_DURATION = 10, 30
JOINT_PERIOD, JITTER = 0.25, 0.05
# The robot walks straight ahead at so many metres a second, past people so many metres away.
SPEED, DISTANCE = 0.04, 2.0
NODES = (*STAGES, "people")
START = 1_800_000_000 * 10**9
STALL, IN_FLIGHT = 600.0, 3


def visit(seed: int) -> Scene:
    """Return three people who talk in turn, while the head looks from one to the next."""
    random = np.random.default_rng(seed)
    azimuths = random.permutation([-80, 0, 80]) + random.uniform(-20, 20, 3)
    talkers = [
        Talker(
            azimuth,
            [(start, start + random.uniform(2, 4)) for start in (3 + 4 * index, 16 + 4 * index)],
            speed=np.degrees(SPEED * np.sin(np.radians(azimuth)) / DISTANCE),
            elevation=random.uniform(0, 35),
        )
        for index, azimuth in enumerate(azimuths)
    ]
    times = [4, 5, 8, 9, 12, 13, 27, 28]
    looks = np.radians(np.repeat([0, *azimuths, 0], 2)[1:-1] / 2)
    yaw: Any = partial(np.interp, xp=times, fp=looks)
    return Scene(PRESETS["nao_v5"], talkers, SCENE_DURATION, snr_db=15, seed=seed, yaw=yaw)


class Robot:
    """Sends a chunk whenever the features node has only the one that waits for its motion."""

    def __init__(self, node: Any, drift: float) -> None:
        self._audio = node.create_publisher(AudioBuffer, topics.AUDIO, 10)
        self._joints = node.create_publisher(JointState, "joint_states", 10)
        self._odometry = node.create_publisher(Odometry, "odom", 10)
        node.create_subscription(Tracks, topics.PEOPLE, self._on_tracks, topics.DEPTH)
        # These are made only while something listens.
        voice = topics.message_class(audio_type())
        for kind, topic in (
            (voice, CURRENT_VOICE),
            (MarkerArray, topics.MARKERS),
            (TFMessage, "/tf"),
        ):
            node.create_subscription(kind, topic, len, 1, raw=True)
        node.create_subscription(Features, topics.FEATURES, self._on_features, 10, raw=True)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._pace, self._random = 1 + drift, np.random.default_rng(0)
        self._sent = self._extracted = self._answered = 0
        self._heading, self._place = 0.0, 0j
        self.tracks: list[Any] = []
        while not (self._audio.get_subscription_count() and self._joints.get_subscription_count()):
            time.sleep(0.1)
        time.sleep(2)

    def play(self, scene: Scene, samples: np.ndarray, turn: float) -> float:
        """Turn by some radians while nobody speaks, and play a scene; return when it began."""
        begin, before = self._sent * CHUNK, self._heading
        self._heading += turn
        for index, chunk in enumerate(np.split(samples, round(scene.duration / CHUNK))):
            for seconds in index * CHUNK + np.arange(0, CHUNK, JOINT_PERIOD):
                state = JointState(name=["HeadYaw"], position=[float(scene.yaw(seconds))])
                self._send(self._joints, state, begin + seconds)
                self._walk(np.interp(seconds, [0, 2], [before, self._heading]), begin + seconds)
            self._sent += 1
            message = AudioBuffer(frequency=RATE, channel_map=CHANNEL_MAPS["nao_v5"])
            message.data = packed("h", chunk)
            late = self._random.uniform(0, JITTER) if self._sent > 1 else 0.0
            self._send(self._audio, message, self._sent * CHUNK + late)
            self._wait(IN_FLIGHT)
        self._wait(1)
        return begin

    def _walk(self, heading: float, seconds: float) -> None:
        self._place += cmath.rect(SPEED * JOINT_PERIOD, heading)
        body = Odometry()
        body.pose.pose = pose = facing(heading, 0.0)
        pose.position.x, pose.position.y = self._place.real, self._place.imag
        self._send(self._odometry, body, seconds)

    def _wait(self, unanswered: int) -> None:
        deadline = time.monotonic() + STALL
        while self._extracted < self._sent - 1 or self._answered < self._sent - unanswered:
            if time.monotonic() > deadline:
                raise SystemExit(f"the nodes stopped answering after {self._answered} chunks")
            self._executor.spin_once(timeout_sec=1)

    def stamp_error(self) -> float:
        """Return by how many seconds the last stamp is after the time of its audio."""
        frames = self.tracks[-1].frames
        seconds = (frames.first + len(frames.yaw)) * frames.period
        return float(stamp_of(self.tracks[-1]) - self._stamp(seconds)) / 1e9

    def _stamp(self, seconds: float) -> int:
        return START + round(seconds * self._pace * 1e9)

    def _send(self, publisher: Any, message: Any, seconds: float) -> None:
        message.header = header(self._stamp(seconds), "")
        publisher.publish(message)

    def _on_features(self, _: bytes) -> None:
        self._extracted += 1

    def _on_tracks(self, message: Any) -> None:
        self.tracks.append(message)
        self._answered += 1


def report(robot: Robot, pids: list[int], hours: float, minutes: float) -> Iterator[str]:
    """Yield a line for every so many minutes of audio."""
    scenes = [visit(seed) for seed in range(SCENES)]
    sounds = [np.round(scene.render() * 2**14).astype(np.int16) for scene in scenes]
    # Every line has the same scenes and turns, so that they can be compared.
    random, count = np.random.default_rng(0), max(1, round(minutes * 60 / SCENE_DURATION))
    order, turns = random.permutation(np.arange(count) % SCENES), random.uniform(-2, 2, count)
    yield (
        f"hours | RSS MB: {', '.join(NODES)} | CPU ms a chunk | stamp error ms | last id, person | "
        "rows with a distance | MD / FA / MAE / IDs"
    )
    duration, person = count * SCENE_DURATION, 0
    for line in range(1, max(1, round(hours * 3600 / duration)) + 1):
        total, ranged, before = Score(), 0.0, sum(map(cpu_seconds, pids))
        for index, turn in zip(order, turns, strict=True):
            robot.tracks = []
            begin = robot.play(scenes[index], sounds[index], turn)
            table = TrackTable.joined(TrackTable.of(read_tracks(one)) for one in robot.tracks)
            assert table.distances is not None and table.persons is not None
            ranged += np.isfinite(table.distances).mean() / count
            person = table.persons.max(initial=person)
            total += score(
                scenes[index].truth(), replace(table.relative(), times=table.times - begin)
            )
        cost = (sum(map(cpu_seconds, pids)) - before) / (duration / CHUNK)
        memory = ", ".join(f"{megabytes(pid, 'Rss'):.1f}" for pid in pids)
        figures = total.missed, total.false_alarms, total.mean_error
        scored = " / ".join([*(f"{figure:.1f}" for figure in figures), str(total.switches)])
        yield (
            f"{line * duration / 3600:.2f} | {memory} | {1000 * cost:.1f} | "
            f"{1000 * robot.stamp_error():.1f} | {table.ids.max()}, {person} | "
            f"{ranged:.0%} | {scored}"
        )


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--hours", type=float, default=24)
parser.add_argument("--minutes", type=float, default=60, help="of audio for each line")
parser.add_argument("--drift", type=float, default=50, help="of the stamps' clock, in ppm")
parser.add_argument("--people-model", help="an ONNX speaker model, in place of the usual one")
options = parser.parse_args()
settings = ["joint_states_topic:=joint_states", "odometry_topic:=odom"]
# At this pace, a model that is not waited for would hear little.
settings += ["people:=true", "wait_for_names:=true"]
settings += [f"people_model:={options.people_model}"] if options.people_model else []
with running(NODES, settings) as (robot_node, node_pids):
    nao = Robot(robot_node, options.drift / 1e6)
    for text in report(nao, node_pids, options.hours, options.minutes):
        print(text, flush=True)
