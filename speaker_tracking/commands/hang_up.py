"""End in good order when the terminal goes away, as when an ssh connection drops."""

import errno
import os
import signal
import sys
from collections.abc import Callable
from typing import Any, TextIO


def expect_hang_up() -> None:
    """From now on SIGHUP counts as SIGTERM, and what is printed to a lost terminal is dropped."""
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # it is under nohup
        signal.signal(signal.SIGHUP, _terminate)
    sys.stdout, sys.stderr = (stream and _Screen(stream) for stream in (sys.stdout, sys.stderr))


def _terminate(*_: object) -> None:
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # the terminal sends one, and so does the shell
    signal.raise_signal(signal.SIGTERM)


class _Screen:
    """A standard stream. Printing can fail before the signal comes, so it is guarded here."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._terminal = stream, stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            # A broken pipe is left to whoever has asked for its signal.
            handled = error.errno == errno.EPIPE and callable(signal.getsignal(signal.SIGPIPE))
            if not (self._terminal or handled):
                raise
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
