"""Start nodes, spin them, and end cleanly."""

import gc
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from typing import Any

import rclpy
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from rclpy.waitable import Waitable

from ..core.errors import InputError
from .base import BaseNode

EVENT_INTERVAL = 1.0


class _Executor(SingleThreadedExecutor):  # type: ignore[misc]
    """Waits on QoS events only now and then: they just log, and cost a third of every wait."""

    _with_events, _last_events = True, 0.0

    def can_execute(self, entity: Any) -> bool:
        wanted = self._with_events or not isinstance(entity, Waitable)
        return wanted and super().can_execute(entity)

    def step(self) -> None:
        """Wait for one callback, and run it."""
        now = time.monotonic()
        self._with_events = now - self._last_events > EVENT_INTERVAL
        if self._with_events:
            self._last_events = now
        self.spin_once()


def run(factories: Sequence[Callable[[], BaseNode]]) -> int:
    """Run until Ctrl-C or until a node has finished; return the exit code."""
    stopped: list[int] = []
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        with ExitStack() as stack:
            executor = _Executor()
            nodes = []
            for factory in factories:
                nodes.append(factory())
                stack.callback(nodes[-1].destroy_node)
                executor.add_node(nodes[-1])
            # A full garbage collection over what is loaded by now would delay a chunk.
            gc.freeze()
            # Ctrl-C can come twice, from the terminal and from launch: it must not raise.
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, lambda number, _: stopped.append(number))
            while not stopped and not any(node.finished for node in nodes):
                # The nodes' timers end the wait, so the flags are seen within a second.
                executor.step()
    except ExternalShutdownException:
        pass
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    finally:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        rclpy.try_shutdown()
    return 0
