"""What the three stages' nodes share: kernels, diagnostics and surviving bad messages."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..core import warmup
from ..core.errors import InputError
from ..core.timeline import Frames, Splicer
from . import topics
from .base import BaseNode
from .health import ERROR, Health

SILENCE = 2.0


class StageNode(BaseNode):
    """The node of one stage. `last_input` is when its input last arrived."""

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
        self.last_input = time.monotonic()
        self._splicer = Splicer()
        self._input: tuple[str, str] | None = None
        self.every(1.0, self._report)

    def listen(self, kind: Any, topic: str, callback: Callable[[Any], None]) -> None:
        """Subscribe to the stage before."""

        def receive(message: Any) -> None:
            self.last_input = time.monotonic()
            with self.working():
                callback(message)

        name = self.create_subscription(kind, topic, receive, topics.qos(True)).topic_name
        self._input = name, f"speaker_tracking_msgs/msg/{kind.__name__}"

    def starts_stream(self, frames: Any) -> bool:
        """Whether a Frames message is the first of its stream; counts the frames that got lost."""
        self._splicer.offset(frames.stream, Frames(frames.first, frames.period, frames.yaw))
        if missed := self._splicer.missed:
            self.health.counters["missed frames"] += missed
            self.health.report("missed", f"{missed} frames did not arrive")
        return self._splicer.begins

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

    def report_silence(self) -> None:
        """Say why the input is silent."""
        if self._input:
            topic, kind = self._input
            self.health.report(
                "input", f"no input: {topics.explain_silence(self, topic, [kind], True)}"
            )

    def report_work(self) -> None:
        """Say what there is to say each second, while input comes."""

    def _report(self) -> None:
        if time.monotonic() - self.last_input > SILENCE:
            self.report_silence()
        else:
            self.health.clear("input")
            self.report_work()
        self.health.publish()

    def destroy_node(self) -> None:
        """End the compiler too."""
        if self._compiler:
            self._compiler.stop()
        super().destroy_node()
