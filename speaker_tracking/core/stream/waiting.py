"""Let live audio wait for the motion readings that cover it."""

from collections import deque
from dataclasses import dataclass

from .clock import NANOSECONDS, Chunk
from .curve import MAX_EXTRAPOLATION
from .front_end import Reading
from .motion import MOTION_LEAD, Heading

# Audio waits for this many times the lag lately seen, and never for over `MOTION_LEAD`.
PATIENCE = 2.0
# The lag lately seen halves in this many seconds.
HALF_LIFE = 10.0

# A chunk, and the readings that came with it.
Heard = tuple[Chunk, list[Reading]]


@dataclass
class _Source:
    """The newest reading's stamp, and how far the audio lately got past one, in seconds."""

    newest: int
    lag: float = 0.0


class MotionWait:
    """Time is told by the newest audio, so a source that falls silent holds nothing for long."""

    def __init__(self) -> None:
        self._sources: dict[str, _Source] = {}
        self._now: int | None = None
        self.queue: deque[Heard] = deque()

    def add(self, heard: Heard) -> None:
        """Queue a chunk that has arrived."""
        self.queue.append(heard)
        self._now = heard[0].end

    def note(self, heading: Heading) -> None:
        """Note that a reading has arrived."""
        source = self._sources.setdefault(heading.source, _Source(heading.stamp))
        if self._now is not None:
            elapsed = abs(heading.stamp - source.newest) / NANOSECONDS
            behind = min((self._now - source.newest) / NANOSECONDS, MOTION_LEAD)
            source.lag = max(behind, source.lag * 0.5 ** (elapsed / HALF_LIFE))
        source.newest = heading.stamp

    def release(self, everything: bool = False) -> list[Heard]:
        """Return the chunks for which no more readings are to be expected, or else `everything`."""
        ready = []
        while self.queue and (everything or not self._holds(self.queue[0][0])):
            ready.append(self.queue.popleft())
        return ready

    def _holds(self, chunk: Chunk) -> bool:
        assert self._now is not None
        for source in self._sources.values():
            missing = (chunk.end - source.newest) / NANOSECONDS
            behind = (self._now - source.newest) / NANOSECONDS
            # A prompt source is extrapolated instead.
            slow = source.lag > MAX_EXTRAPOLATION
            if slow and missing > 0 < behind <= min(PATIENCE * source.lag, MOTION_LEAD):
                return True
        return False
