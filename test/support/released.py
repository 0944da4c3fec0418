"""What each release wrote, and said of itself, for a simulated talker at 40 degrees.

0.1 is commit 5fec308, and 0.2 is c0a0c21. Its robot's voice comes from 170 degrees.
"""

from pathlib import Path

import yaml

VERSIONS = ("0.1", "0.2")
DATA = {version: Path(__file__).parents[1] / "release/data" / version for version in VERSIONS}
INTERFACES = {
    version: yaml.safe_load((DATA[version] / "interface.yaml").read_text()) for version in VERSIONS
}
