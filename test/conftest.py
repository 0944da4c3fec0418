import os
import signal
from itertools import count
from pathlib import Path

import pytest

# Before numpy or rclpy load: one BLAS thread, and DDS kept on this machine in a domain of its own.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ["ROS_DOMAIN_ID"] = str(1 + os.getpid() % 100)
os.environ.pop("ROS_STATIC_PEERS", None)
if os.environ.get("ROS_DISTRO") == "humble":
    os.environ["ROS_LOCALHOST_ONLY"] = "1"
for name in "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE":
    os.environ[name] = str(Path(__file__).parent / "support/fast_dds.xml")

# A background job starts with SIGINT ignored, and the processes that tests stop would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

_namespaces = count()


@pytest.fixture
def cli(capsys):
    """Run `speaker-tracking`; return its exit code and all that it printed."""
    from speaker_tracking.commands.main import main

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        return code, printed.out + printed.err

    return run


@pytest.fixture(scope="session")
def ros_context(tmp_path_factory):
    rclpy = pytest.importorskip("rclpy", reason="needs ROS 2: run scripts/test")
    os.environ["ROS_HOME"] = str(tmp_path_factory.mktemp("ros"))
    rclpy.init()
    yield
    rclpy.shutdown()


@pytest.fixture
def new_rig(ros_context, tmp_path):
    """Make rigs, each in a namespace of its own."""
    from ros_rig import Rig

    rigs = []

    def make():
        rigs.append(Rig(f"/robot{next(_namespaces)}", tmp_path))
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.close()


@pytest.fixture
def rig(new_rig):
    return new_rig()


@pytest.fixture(scope="session")
def locata(tmp_path_factory):
    """A LOCATA array folder, in which the array turns by 20 degrees, and its scene."""
    import numpy as np
    from locata_folder import write_locata
    from signals import SQUARE

    from speaker_tracking.simulation.scene import Scene, Talker

    talkers = [Talker(40, [(0.6, 2.2)]), Talker(-100, [(2.4, 4.0)])]
    scene = Scene(SQUARE, talkers, 4.2, yaw=lambda times: np.radians(5) * times)
    root = tmp_path_factory.mktemp("corpus")
    return write_locata(root / "dev/task6/recording1/benchmark2", scene), scene
