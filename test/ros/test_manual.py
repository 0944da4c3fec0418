import re
from importlib import import_module

import pytest
from signals import ROOT

from speaker_tracking.options import NODE_OPTIONS

MANUAL = (ROOT / "docs/ros.md").read_text()


def test_every_option_is_described_as_declared():
    for name, option in NODE_OPTIONS.items():
        default = (
            str(option.default).lower() if isinstance(option.default, bool) else option.default
        )
        shown = f"{default} {option.unit}".strip()
        assert f"| `{name}` | {shown} | {option.description} |" in MANUAL


@pytest.mark.parametrize("node", ["features", "tracking", "replay", "follow_speaker", "people"])
def test_each_node_lists_its_own_options(node):
    pytest.importorskip("speaker_tracking_msgs.msg._tracks", reason="needs ROS 2: run scripts/test")
    options = import_module(f"speaker_tracking.ros.nodes.{node}").OPTIONS
    listed = re.findall(rf"^\| [^|`]*\b{node}\b[^|]* \| `(\w+)` \|", MANUAL, re.MULTILINE)
    assert set(listed) == NODE_OPTIONS.keys() & options
