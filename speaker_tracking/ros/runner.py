"""Start nodes, spin them, and end cleanly."""

import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack

import rclpy
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions

from ..core.errors import InputError
from .base import BaseNode


def run(factories: Sequence[Callable[[], BaseNode]]) -> int:
    """Run until Ctrl-C or until a node has finished; return the exit code."""
    stopped: list[int] = []
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    try:
        with ExitStack() as stack:
            executor = SingleThreadedExecutor()
            nodes = []
            for factory in factories:
                nodes.append(factory())
                stack.callback(nodes[-1].destroy_node)
                executor.add_node(nodes[-1])
            # Ctrl-C can come twice, from the terminal and from launch: it must not raise.
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, lambda number, _: stopped.append(number))
            while not stopped and not any(node.finished for node in nodes):
                # Every node has a timer, so the flags are seen within a second.
                executor.spin_once()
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
