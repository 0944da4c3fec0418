"""The nodes on two hosts: network namespaces that the test makes, joined by a lossy link."""

import os
import shutil
import subprocess

import pytest
from signals import dialogue, write_audio

pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")

# UDP alone, or Fast DDS would see one machine and use shared memory. Discovery is as slow
# as a user's.
ISOLATED = [
    "env",
    "--unset=FASTRTPS_DEFAULT_PROFILES_FILE",
    "--unset=FASTDDS_DEFAULT_PROFILES_FILE",
    "ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET",
    "ROS_LOCALHOST_ONLY=0",
    "FASTDDS_BUILTIN_TRANSPORTS=UDPv4",
]
LOSS = """
table ip lossy {
  chain input {
    type filter hook input priority 0
    iifname "wire" numgen random mod 100 < 3 counter drop
  }
}
"""


def shell(command, **options):
    return subprocess.run(
        command.split(), check=True, capture_output=True, text=True, **options
    ).stdout


@pytest.fixture
def hosts():
    names = [f"speakers-{role}-{os.getpid()}" for role in ("robot", "workstation")]
    if not (shutil.which("ip") and shutil.which("nft") and os.geteuid() == 0):
        pytest.skip("needs root, iproute2 and nftables")
    try:
        for name in names:
            if subprocess.run(["ip", "netns", "add", name], check=False).returncode:
                pytest.skip("this machine does not allow network namespaces")
        shell(f"ip link add wire netns {names[0]} type veth peer name wire netns {names[1]}")
        for number, name in enumerate(names, 1):
            for step in (
                f"address add 192.0.2.{number}/24 dev wire",
                "link set wire up",
                "link set lo up",
                "route add 224.0.0.0/4 dev wire",
            ):
                shell(f"ip -n {name} {step}")
            shell(f"ip netns exec {name} nft -f -", input=LOSS)
        yield names
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name], check=False, capture_output=True)


def test_a_lossy_link_between_robot_and_workstation(hosts, rig, cli, tmp_path):
    robot, workstation = (["ip", "netns", "exec", name, *ISOLATED] for name in hosts)
    clip = write_audio(tmp_path / "clip.wav", dialogue("nao_v5")[:48000])
    rig.start("features", robot)
    rig.start("localization", workstation)
    rig.start("tracking", workstation)
    options = {"input": clip, "array": "nao_v5", "output": tmp_path / "nodes.csv"}
    rig.start("replay", robot, rate=1, start_delay=5, **options)
    assert rig.finish("replay") == 0, rig.log("replay")
    cli("track", clip, "--array", "nao_v5", "-o", tmp_path / "cli.csv")
    assert (tmp_path / "nodes.csv").read_text() == (tmp_path / "cli.csv").read_text()
    assert any(
        "packets 0 " not in shell(f"ip netns exec {name} nft list ruleset") for name in hosts
    )
