"""Moved to interruption.py."""

from .interruption import expect_signals as expect_hang_up  # noqa: F401
