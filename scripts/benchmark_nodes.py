"""Measure the three nodes on a simulated live NAO stream: CPU, memory, latency and bandwidth."""

import argparse
import os
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import rclpy
from naoqi_bridge_msgs.msg import AudioBuffer
from nav_msgs.msg import Odometry
from node_processes import STAGES, cpu_seconds, megabytes, running
from rclpy.duration import Duration
from rclpy.serialization import serialize_message
from scipy.signal import resample_poly
from sensor_msgs.msg import JointState
from visualization_msgs.msg import MarkerArray

from speaker_tracking.core.arrays.presets import CHANNEL_MAPS, PRESETS
from speaker_tracking.core.stream.motion import MOTION_LEAD
from speaker_tracking.ros import topics
from speaker_tracking.ros.conversions import packed
from speaker_tracking.simulation.scene import demo_scene
from speaker_tracking_msgs.msg import Features, Localization, Tracks

RATE = 48000
WARM_UP = 3.0
# Over Wi-Fi the driver sends its joint states this many seconds apart, and as old.
WIFI_PERIOD = 0.25


def stolen_seconds() -> float:
    """Return how long a virtual machine's host has kept its cores waiting."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def summed(figures: Any) -> str:
    """Return each process's figure, and their sum."""
    return f"{' + '.join(f'{figure:.1f}' for figure in figures)} = {sum(figures):.1f}"


def measure(options: argparse.Namespace, node: Any, pids: list[int]) -> None:
    """Play the robot's part, and print the figures."""
    scene = replace(demo_scene(), array=PRESETS["nao_v5"])
    audio = (resample_poly(scene.render(), 3, 1) * 10000).astype(np.int16)
    sound = node.create_publisher(AudioBuffer, "audio", 10)
    joints = node.create_publisher(JointState, "joint_states", 10)
    odometry = node.create_publisher(Odometry, "odom", 10)
    sent: list[float] = []
    received: list[float] = []
    reported: list[float] = []
    sizes = dict.fromkeys(["audio"], 0)

    def listen(kind: Any, topic: str) -> None:
        def count(data: bytes) -> None:
            sizes[topic] = sizes.get(topic, 0) + len(data)
            if topic == topics.TRACKS:
                received.append(time.perf_counter())

        node.create_subscription(kind, topic, count, 10, raw=True)

    def send(publisher: Any, message: Any, age: float = 0.0) -> None:
        message.header.stamp = (node.get_clock().now() - Duration(seconds=age)).to_msg()
        publisher.publish(message)

    def send_audio() -> None:
        rows = np.arange(options.chunk) + len(sent) * options.chunk
        message = AudioBuffer(frequency=RATE, channel_map=CHANNEL_MAPS["nao_v5"])
        message.data = packed("h", audio.take(rows, axis=0, mode="wrap"))
        sizes["audio"] += len(serialize_message(message))
        sent.append(time.perf_counter())
        send(sound, message)

    def send_late_joints() -> None:
        reported.append(time.perf_counter())
        send(joints, state, WIFI_PERIOD)

    def spin(seconds: float) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            rclpy.spin_once(node, timeout_sec=0.05)

    listen(Tracks, topics.TRACKS)
    if options.all_topics:
        listen(Features, topics.FEATURES)
        listen(Localization, topics.LOCALIZATION)
        listen(MarkerArray, topics.MARKERS)
    names = ["HeadYaw", "HeadPitch", *(f"joint{index}" for index in range(24))]
    state = JointState(name=names, position=[0.0] * len(names))
    if options.motion == "wifi":
        node.create_timer(WIFI_PERIOD, send_late_joints)
        node.create_timer(WIFI_PERIOD, lambda: send(odometry, Odometry()))
    elif options.motion == "wired":
        node.create_timer(1 / 50, lambda: send(joints, state))
        node.create_timer(1 / 15, lambda: send(odometry, Odometry()))
    spin(3)
    node.create_timer(options.chunk / RATE, send_audio)
    spin(WARM_UP)
    before, skipped, stolen = list(map(cpu_seconds, pids)), len(sent), stolen_seconds()
    spin(options.seconds)
    loads = 100 * np.subtract(list(map(cpu_seconds, pids)), before) / options.seconds
    if (len(sent) - len(received) - 1) * options.chunk / RATE > MOTION_LEAD:
        raise SystemExit(f"{len(sent)} chunks gave only {len(received)} answers")
    answered = np.array(sent[: len(received)])
    starts = {"the audio": answered}
    if reported:
        # A chunk waits for the first joint state that is newer than itself.
        covering = np.searchsorted(reported, answered + WIFI_PERIOD)
        starts["its joint state"] = np.take(reported, covering, mode="clip")
    print(f"CPU {summed(loads)} % of one core; the host stole {stolen_seconds() - stolen:.1f} s")
    for kind in ("Rss", "Pss"):
        print(f"{kind} {summed([megabytes(pid, kind) for pid in pids])} MB")
    for name, start in starts.items():
        median, worst = np.percentile(1000 * (received - start)[skipped:], [50, 99])
        print(f"latency from {name}: median {median:.1f} ms, p99 {worst:.1f} ms")
    for topic, size in sizes.items():
        print(f"{topic} {size / 1000 / (options.seconds + WARM_UP):.0f} kB/s")


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seconds", type=float, default=60)
parser.add_argument("--chunk", type=int, default=8192, help="samples in each message")
parser.add_argument(
    "--motion",
    choices=["wifi", "wired", "none"],
    default="wifi",
    help="joint states at 4 Hz and 0.25 s old, or at 50 Hz and prompt, or a fixed array",
)
parser.add_argument("--single-process", action="store_true")
parser.add_argument("--all-topics", action="store_true", help="subscribe to markers and the rest")
given = parser.parse_args()
moving = ["joint_states_topic:=joint_states", "odometry_topic:=odom", "speech_topic:=speech"]
executables = ["cascade"] if given.single_process else STAGES
with running(executables, [] if given.motion == "none" else moving) as started:
    measure(given, *started)
