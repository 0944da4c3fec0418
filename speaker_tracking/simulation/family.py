"""Moved to scripts/scenes/."""

DURATION = 24
