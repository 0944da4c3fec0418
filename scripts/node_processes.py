"""Start the nodes for a benchmark, and read what they cost."""

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray

STAGES = ("features", "localization", "tracking")
REPEATABLE = ("remember_ids:=false", "remember_robot_voice:=false", "wait_for_kernels:=true")


def cpu_seconds(pid: int) -> float:
    """Return a process's user and system time."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def megabytes(pid: int, kind: str) -> float:
    """Return a process's Rss, or its Pss, which shares out the pages that others map too."""
    text = Path(f"/proc/{pid}/smaps_rollup").read_text()
    return int(re.findall(rf"\n{kind}:\s*(\d+)", text)[0]) / 1024


@contextmanager
def running(names: Sequence[str], settings: Sequence[str]) -> Iterator[tuple[Any, list[int]]]:
    """Yield a node to play the robot, and the executables' process ids, once all stages report."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    namespace = f"/benchmark{os.getpid()}"
    arguments = ["--ros-args", "-r", f"__ns:={namespace}", "--log-level", "fatal"]
    arguments += [word for setting in (*REPEATABLE, *settings) for word in ("-p", setting)]
    processes = [subprocess.Popen([f"{name}_node", *arguments]) for name in names]
    try:
        rclpy.init()
        node = rclpy.create_node("robot", namespace=namespace)
        absent = {f"{namespace}/speaker_{stage}" for stage in {*STAGES, *names} - {"cascade"}}
        reports = node.create_subscription(
            DiagnosticArray, "/diagnostics", lambda one: absent.discard(one.status[0].name), 10
        )
        while absent:
            if any(process.poll() is not None for process in processes):
                raise SystemExit("a node did not start")
            rclpy.spin_once(node, timeout_sec=1)
        node.destroy_subscription(reports)
        yield node, [process.pid for process in processes]
    finally:
        for process in processes:
            process.terminate()
        for process in processes:
            process.wait()
