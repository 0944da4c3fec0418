"""Where every executable starts."""

import os
import sys
from functools import partial
from importlib import import_module
from pkgutil import resolve_name

from .commands.interruption import expect_signals

MISSING = {
    "rclpy.node:Node": "this is a ROS 2 node: source your ROS 2, or .build/env after scripts/setup",
    "speaker_tracking_msgs.msg:Track.person_id": (
        "speaker_tracking_msgs is not built, not sourced, or of an older version. colcon does not "
        "look for it inside this package: run `colcon build --base-paths CLONE "
        "CLONE/speaker_tracking_msgs`, then `source install/setup.bash`"
    ),
}


def _prepare() -> None:
    # The matrices are tiny: more BLAS threads would only spin.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    # colcon's scripts set this. pkg_resources, which Ubuntu 22.04's numba imports, would then
    # fail for want of any library in setup.py, though the nodes can do without most.
    vars(sys.modules["__main__"]).pop("__requires__", None)
    expect_signals()


def command_line() -> int:
    """Run `speaker-tracking`."""
    _prepare()
    try:
        from .commands.main import main

        return main(sys.argv[1:])
    except KeyboardInterrupt:
        print("speaker-tracking: interrupted", file=sys.stderr)
        return 130


def _nodes(*modules: str) -> int:
    _prepare()
    try:
        for name, mend in MISSING.items():
            try:
                resolve_name(name)
            except (ImportError, AttributeError) as error:
                print(f"{mend} ({error})", file=sys.stderr)
                return 1
        from .ros.runner import run

        return run([import_module(f".ros.nodes.{module}", __package__).NODE for module in modules])
    except KeyboardInterrupt:
        return 0


features_node = partial(_nodes, "features")
localization_node = partial(_nodes, "localization")
tracking_node = partial(_nodes, "tracking")
cascade_node = partial(_nodes, "features", "localization", "tracking")
voices_node = partial(_nodes, "voices")
people_node = partial(_nodes, "people")
replay_node = partial(_nodes, "replay")
follow_speaker_node = partial(_nodes, "follow_speaker")
