"""`python -m speaker_tracking` is the `speaker-tracking` command."""

import sys

from .entry_points import command_line

sys.exit(command_line())
