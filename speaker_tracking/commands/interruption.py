"""End in good order at a signal, or when the terminal or the reader of a pipe goes away."""

import io
import os
import signal
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO, TypeVar

Event = TypeVar("Event")

# A shell may deliver one Ctrl-C twice; only one that comes this many seconds later gives up.
PATIENCE = 2.0


def expect_signals() -> None:
    """From now on SIGTERM and SIGHUP count as Ctrl-C, and a lost terminal is no error."""
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # it is under nohup
        signal.signal(signal.SIGHUP, _hang_up)
    streams = (stream or io.StringIO() for stream in (sys.stdout, sys.stderr))  # None if closed
    sys.stdout, sys.stderr = (_Screen(one) if one.isatty() else one for one in streams)


def _hang_up(*_: object) -> None:
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # the terminal sends one, and so does the shell
    signal.raise_signal(signal.SIGTERM)


def discard(stream: TextIO) -> None:
    """Drop what is printed to a stream from now on; else Python would complain again at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Screen:
    """A standard stream that drops what it is given once its terminal or its reader is `gone`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._terminal, self.gone = stream, stream.isatty(), False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._guarded():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guarded():
            self._stream.flush()

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if not (self._terminal or isinstance(error, BrokenPipeError)):
                raise
            self.gone = True
            discard(self._stream)


class Stop:
    """Ends a run's input as if it had run out, so that the outputs are kept."""

    def __init__(self) -> None:
        self._screens = _Screen(sys.stdout), _Screen(sys.stderr)
        self._waiting = self._started = False
        self._signals: dict[int, float] = {}  # when each first came

    @property
    def asked(self) -> bool:
        """Whether a signal has come, or a reader has left."""
        return bool(self._signals) or any(screen.gone for screen in self._screens)

    @contextmanager
    def armed(self) -> Iterator[None]:
        """Take the signals and the standard streams. Open and finish the outputs within this."""
        numbers = signal.SIGINT, signal.SIGTERM
        before = {number: signal.signal(number, self._on_signal) for number in numbers}
        try:
            with redirect_stdout(self._screens[0]), redirect_stderr(self._screens[1]):
                yield
        finally:
            for number, handler in before.items():
                signal.signal(number, handler)
        if any(screen.gone for screen in self._screens):
            raise BrokenPipeError

    def _on_signal(self, number: int, _: object) -> None:
        since = time.monotonic() - self._signals.setdefault(number, time.monotonic())
        if self._waiting or not self._started or (number == signal.SIGINT and since > PATIENCE):
            self._waiting = False
            raise KeyboardInterrupt

    def ending(self, events: Iterable[Event]) -> Iterator[Event]:
        """Yield events until asked. A wait for one is broken off, but never the work on one."""
        try:
            self._waiting = True
            for event in events:
                self._waiting, self._started = False, True
                yield event
                self._waiting = True
                if self.asked:
                    break
            self._waiting = False
        except KeyboardInterrupt:
            if not (self.asked and self._started):
                raise
