"""Real node processes, and a probe that plays the robot and listens, over real DDS."""

import os
import signal
import subprocess
import time
from contextlib import closing, contextmanager

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from naoqi_bridge_msgs.msg import AudioBuffer
from rclpy.executors import SingleThreadedExecutor
from signals import RATE, as_driver
from slow_driver import arrivals

from speaker_tracking.core.table import TrackTable
from speaker_tracking.formats.bags.messages import stamp_of
from speaker_tracking.ros.conversions import header, packed, read_tracks
from speaker_tracking_msgs.msg import Tracks

STAGES = ("features", "localization", "tracking")
START = 1_700_000_000
TIMEOUT = 120
CHUNK = 0.16


def stamped(seconds):
    return header(START * 10**9 + round(seconds * 1e9), "")


def seconds(message):
    return stamp_of(message) / 1e9 - START


def audio_buffers(audio, channel_map=(3, 5, 0, 2), size=4096, start=0.0, jitter=0.0):
    """As the driver sends them: stamped on arrival, with no frame."""
    samples, random = as_driver(audio), np.random.default_rng(0)
    for first in range(0, len(samples), size):
        part = samples[first : first + size]
        late = random.uniform(0, jitter) if first else 0
        stamp = stamped(start + (first + len(part)) / 48000 + late)
        yield AudioBuffer(
            header=stamp, frequency=48000, channel_map=channel_map, data=packed("h", part)
        )


def cut(audio, start):
    return audio[round(start * RATE) :][: round(CHUNK * RATE)]


def table_of(messages):
    return TrackTable.joined(TrackTable.of(read_tracks(message)) for message in messages)


def running_rig(namespace, tmp_path_factory):
    """For a fixture that several tests share."""
    return closing(Rig(namespace, tmp_path_factory.mktemp(namespace[1:])))


class Rig:
    def __init__(self, namespace, folder):
        self.namespace, self.folder, self.processes = namespace, folder, {}
        self.node = rclpy.create_node("probe", namespace=namespace)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.tracks = self.listen(Tracks, "speakers/tracks")
        self.diagnostics = self.listen(DiagnosticArray, "/diagnostics")
        self.audio = None

    @contextmanager
    def borrowed(self):
        """Forget what was heard, and afterwards take away the topics that a test has added."""
        self.tracks.clear()
        self.diagnostics.clear()
        before = {*self.node.publishers, *self.node.subscriptions}
        yield
        for publisher in set(self.node.publishers) - before - {self.audio}:
            self.node.destroy_publisher(publisher)
        for subscription in set(self.node.subscriptions) - before:
            self.node.destroy_subscription(subscription)

    def listen_now(self, kind, topic):
        """Listen to a node that runs already."""
        heard = self.listen(kind, topic)
        self.pause(1)
        return heard

    def listen(self, kind, topic):
        heard = []
        self.node.create_subscription(kind, topic, heard.append, 1000)
        return heard

    def start(self, name, prefix=(), **parameters):
        command = [*prefix, f"{name}_node", "--ros-args", "-r", f"__ns:={self.namespace}"]
        for key, value in parameters.items():
            command += ["-p", f"{key}:={value}"]
        return self.run(name, command)

    def run(self, name, command):
        with self._log_path(name).open("a") as log:
            self.processes[name] = subprocess.Popen(
                command, stdout=log, stderr=log, start_new_session=True
            )
        return self.processes[name]

    def start_cascade(self, prefix=(), **parameters):
        """The three nodes in one process, which starts sooner."""
        self.start("cascade", prefix, **parameters)
        self.wait_for_nodes()

    def start_stages(self, **parameters):
        for stage in STAGES:
            self.start(stage, **parameters)
        self.wait_for_nodes()

    def wait_for_nodes(self, stages=STAGES):
        """A node's first diagnostics come a second after it has made its connections."""
        self.diagnostics.clear()
        running = {name: one for name, one in self.processes.items() if one.poll() is None}

        def ready():
            for name, process in running.items():
                assert process.poll() is None, self.log(name)
            return all(self.statuses(stage) for stage in stages)

        self.until(ready)

    def _log_path(self, name):
        return self.folder / f"{self.namespace[1:]}_{name}.log"

    def log(self, name):
        return self._log_path(name).read_text()

    def statuses(self, stage):
        name = f"{self.namespace}/speaker_{stage}"
        return [
            status for array in self.diagnostics for status in array.status if status.name == name
        ]

    def expect(self, text, stage="features"):
        self.until(lambda: any(text in status.message for status in self.statuses(stage)))

    def until(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            assert time.monotonic() < deadline, "".join(map(self.log, self.processes))
            self.executor.spin_once(timeout_sec=0.02)

    def pause(self, seconds):
        end = time.monotonic() + seconds
        self.until(lambda: time.monotonic() > end)

    def publisher(self, kind, topic, qos=10):
        publisher = self.node.create_publisher(kind, topic, qos)
        self.until(publisher.get_subscription_count)
        self.pause(0.3)
        return publisher

    def ask(self, client, request):
        """DDS loses an answer while the node has not found its client, so ask until one comes."""
        calls = []

        def answered():
            calls.append(client.call_async(request))
            self.pause(0.2)
            return any(call.done() for call in calls)

        self.until(answered)
        return next(call for call in calls if call.done()).result()

    def play(self, messages, before=lambda message: None):
        """Send audio at the pace of the answers; return its tracks."""
        self.audio = self.audio or self.publisher(AudioBuffer, "audio")
        first, count = len(self.tracks), 0
        for count, message in enumerate(messages, 1):
            before(message)
            self.audio.publish(message)
            self.until(lambda count=count: len(self.tracks) - first > count - 4)
        self.until(lambda: len(self.tracks) - first >= count)
        return table_of(self.tracks[first:])

    def drive(self, duration, sound, report):
        """Send `sound(start)` and call `report(time)` in the order of a driver on Wi-Fi."""
        audio, sent = self.publisher(AudioBuffer, "audio", 100), 0
        for _, is_audio, when in arrivals(duration, CHUNK):
            if is_audio:
                audio.publish(
                    next(audio_buffers(sound(when), size=round(CHUNK * 48000), start=when))
                )
                sent += 1
            else:
                report(when)
            self.pause(0.03)
            self.until(lambda sent=sent: len(self.tracks) >= sent - 4)
        self.until(lambda: len(self.tracks) == sent)

    def finish(self, name):
        self.until(lambda: self.processes[name].poll() is not None)
        return self.processes[name].returncode

    def kill(self, name):
        self.processes[name].kill()
        self.finish(name)

    def close(self):
        """Ctrl-C must end every node cleanly."""
        running = {name: one for name, one in self.processes.items() if one.poll() is None}
        for process in running.values():
            os.killpg(process.pid, signal.SIGINT)
        try:
            for name, process in running.items():
                assert process.wait(TIMEOUT) == 0, self.log(name)
                assert "Traceback" not in self.log(name)
        finally:
            for process in running.values():
                process.kill()
            self.executor.shutdown()
            self.node.destroy_node()
