"""Let a signal end a live input as if it had run out, so that the outputs are kept."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ..formats.recordings.recording import Event, Recording

# These say that nobody is watching any more. The others, repeated, say "give up".
GONE = (signal.SIGHUP, signal.SIGPIPE)
# A shell may deliver one Ctrl-C twice; only a later one is a repetition.
PATIENCE = 2.0


class Stoppable:
    """Events that end at the first signal."""

    def __init__(self, events: Iterator[Event]) -> None:
        self._events = events
        self._waiting = self._started = False
        self.signals: dict[int, float] = {}  # when each first came

    @property
    def interrupted(self) -> bool:
        """Whether a signal has come."""
        return bool(self.signals)

    def on_signal(self, number: int, _: object) -> None:
        """Note a signal, and break off a wait for the next event."""
        since = time.monotonic() - self.signals.setdefault(number, time.monotonic())
        if self._waiting or not self._started or (since > PATIENCE and number not in GONE):
            self._waiting = False
            raise KeyboardInterrupt

    def __iter__(self) -> Iterator[Event]:
        while not self.signals:
            try:
                self._waiting = True
                event = next(self._events, None)
                self._waiting = False
            except KeyboardInterrupt:
                if not (self.signals and self._started):
                    raise
                return
            if event is None:
                return
            self._started = True
            yield event


@contextmanager
def until_interrupted(recording: Recording, always: bool = False) -> Iterator[Stoppable]:
    """End a live recording's events at a signal, but never in the middle of their processing.

    With `always`, end those of a file too. Open and finish the outputs within this.
    """
    stoppable = Stoppable(recording.events)
    recording.events = iter(stoppable)
    numbers = {signal.SIGINT, signal.SIGTERM, *GONE} if recording.live or always else set()
    if signal.getsignal(signal.SIGHUP) is signal.SIG_IGN:  # as under nohup
        numbers.discard(signal.SIGHUP)
    # A parent may have left them blocked. Those that wait since then are not meant for this run.
    mask = signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)
    before = {number: signal.signal(number, stoppable.on_signal) for number in numbers}
    try:
        yield stoppable
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        for number, handler in before.items():
            signal.signal(number, handler)
    if signal.SIGPIPE in stoppable.signals:
        raise BrokenPipeError
