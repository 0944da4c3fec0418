"""What the stages' nodes share: kernels, diagnostics and surviving bad messages."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..core import warmup
from ..core.errors import InputError
from ..core.timeline import Splicer
from . import topics
from .base import BaseNode
from .health import ERROR, Health

SILENCE = 2.0


class StageNode(BaseNode):
    """The node of one stage."""

    def __init__(self, stage: str, options: Sequence[str], groups: Sequence[str] = ()) -> None:
        # Kilted also destroys a node whose start has failed.
        self._compiler: warmup.BackgroundCompiler | None = None
        options = ["config", "wait_for_kernels", *options]
        super().__init__(f"speaker_{stage}", options, [stage, *groups])
        if self.options["wait_for_kernels"]:
            warmup.exercise([stage])
        elif stage in warmup.STAGES and not warmup.load_cached(stage):
            self.get_logger().info("compiling in the background, once; numpy does the work so far")
            self._compiler = warmup.BackgroundCompiler(stage)
        self.health = Health(self)
        self._splicer = Splicer()
        # Each topic that is listened to: its type, and when it was last heard.
        self._inputs: dict[str, tuple[str, float]] = {}
        self.every(1.0, self._report)

    def listen(self, kind: Any, topic: str, callback: Callable[[Any], None]) -> None:
        """Subscribe to a stage before, and say why while it is silent."""
        name = f"speaker_tracking_msgs/msg/{kind.__name__}"

        def receive(message: Any) -> None:
            self._inputs[topic] = name, time.monotonic()
            with self.working():
                callback(message)

        self._inputs[topic] = name, time.monotonic()
        self.create_subscription(kind, topic, receive, topics.qos(True))

    def is_silent(self, topic: str) -> bool:
        """Whether nothing has come for a while on a topic that is listened to."""
        return time.monotonic() - self._inputs[topic][1] > SILENCE

    def starts_stream(self, frames: Any, *layout: object) -> bool:
        """Whether a Frames message begins a stream or changes its `layout`; counts lost frames."""
        stream = frames.stream, *layout
        begins = self._splicer.step(stream, frames.first, len(frames.yaw), frames.period)
        if missed := self._splicer.missed:
            self.health.counters["missed frames"] += missed
            self.health.report("missed", f"{missed} frames did not arrive")
        return begins

    @contextmanager
    def working(self) -> Iterator[None]:
        """Count the time as load, and turn a failure into a diagnostic."""
        start = time.monotonic()
        try:
            yield
        except Exception as error:  # no message may end the node
            cause = str(error) if isinstance(error, InputError) else f"malformed message: {error!r}"
            self.health.counters["refused messages"] += 1
            self.health.report("refused", cause, ERROR)
        self.health.busy += time.monotonic() - start

    def each_second(self) -> None:
        """Do what is regular, before the diagnostics are sent."""

    def _report(self) -> None:
        for topic, (kind, _) in self._inputs.items():
            self.health.clear(topic)
            if self.is_silent(topic):
                cause = topics.explain_silence(self, self.resolve_topic_name(topic), [kind], True)
                self.health.report(topic, f"no input: {cause}")
        self.each_second()
        self.health.publish()

    def destroy_node(self) -> None:
        """End the compiler too."""
        if self._compiler:
            self._compiler.stop()
        super().destroy_node()
