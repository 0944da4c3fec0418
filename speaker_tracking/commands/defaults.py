"""`speaker-tracking defaults`."""

import argparse
import json

from ..core.settings.config import DECLARATIONS, GROUPS

HEADER = """\
# Every parameter at its default. Copy this file, and keep only what you change.
# `speaker-tracking defaults` prints it from the declarations in the code.
/**:
  ros__parameters:"""


def run(options: argparse.Namespace) -> None:
    """Print config/default.yaml: every parameter with its meaning, range and default."""
    print(HEADER)
    for group in GROUPS:
        print(f"    {group}:")
        for dotted, declaration in DECLARATIONS.items():
            prefix, name = dotted.split(".")
            if prefix == group and not declaration.retired:
                print(f"      # {declaration.description}")
                print(f"      {name}: {json.dumps(declaration.default)}  # {declaration.allowed}")
