"""The live decision: whose is this stretch, by its voice and its place?"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from ..settings.people import PeopleConfig
from .prints import Print, common_part, evidence
from .stretches import Stretch


@dataclass
class _Person:
    """Last `heard` at that time on `track`, which is 0 once they are no longer there."""

    voice: Print
    track: int
    heard: float


class Verdict(NamedTuple):
    """A track's newest `stretch` is of `person`, or 0 if in doubt. `new` ones have no print yet."""

    stretch: Stretch
    person: int
    probability: float
    new: int = 0


class Roster:
    """The people who are remembered, and the `verdicts` on the tracks, by id."""

    def __init__(self, config: PeopleConfig, first_id: int = 1) -> None:
        self._config, self.next_id = config, first_id
        self._people: dict[int, _Person] = {}  # the longest unheard comes first
        self.verdicts: dict[int, Verdict] = {}

    @property
    def known(self) -> set[int]:
        """The ids of those with a print, and of strangers in their first stretch."""
        return {*self._people, *(verdict.person for verdict in self.verdicts.values())} - {0}

    def leave_places(self) -> None:
        """Forget where everyone is, but not their voices."""
        self.verdicts.clear()
        for person in self._people.values():
            person.track, person.heard = 0, -np.inf

    def is_settled(self, stretch: Stretch) -> bool:
        """Return whether a growing stretch is so sure that the model's time can be saved."""
        earlier = self._earlier(stretch)
        return not stretch.whole and bool(earlier and earlier.probability > self._config.sure)

    def judge(self, stretch: Stretch, voice: Print) -> None:
        """Give the stretch's track its verdict. Only a whole stretch is learnt from."""
        chances = softmax(self._log_odds(stretch, voice))
        best, earlier = int(chances.argmax()), self._earlier(stretch)
        person, new = 0, earlier.new if earlier else 0
        if chances[best] >= self._config.certainty:
            if best == len(self._people) and not new:
                new, self.next_id = self.next_id, self.next_id + 1
            person = [*self._people, new][best]
            self._rename(person, 0, before=stretch.start)
        self.verdicts[stretch.track] = Verdict(stretch, person, float(chances[best]), new)
        if person and stretch.whole:
            self._learn(person, stretch, voice)
            self._merge(person)
            if len(self._people) > self._config.capacity:
                self._replace(next(iter(self._people)), 0)

    def _earlier(self, stretch: Stretch) -> Verdict | None:
        verdict = self.verdicts.get(stretch.track)
        return verdict if verdict and verdict.stretch.key == stretch.key else None

    def _log_odds(self, stretch: Stretch, voice: Print) -> np.ndarray:
        """Return those of each person, and last of a stranger."""
        config, people = self._config, self._people.values()
        if not people:
            return np.zeros(1)
        here = np.array([person.track == stretch.track for person in people])
        silence = np.maximum(stretch.start - np.array([person.heard for person in people]), 0)
        stayed = (1 - config.doubt) * np.exp(-silence / config.staying)
        vacant = 1 - stayed[here].sum()
        moved = vacant * config.moving / len(people)
        prior = np.where(here, stayed + moved, (1 - stayed) * moved)
        return np.append(np.log(prior) + self._evidence(voice), np.log(vacant * config.arriving))

    def _evidence(self, voice: Print) -> np.ndarray:
        prints = [person.voice for person in self._people.values()]
        return evidence([voice], prints, common_part(prints, self._config), self._config)[0]

    def _learn(self, person: int, stretch: Stretch, voice: Print) -> None:
        if known := self._people.pop(person, None):
            voice += replace(known.voice, seconds=min(known.voice.seconds, self._config.memory))
        for other in self._people.values():
            if other.track == stretch.track:
                other.track, other.heard = 0, -np.inf
        self._people[person] = _Person(voice, stretch.track, stretch.end)

    def _merge(self, person: int) -> None:
        """Undo a false stranger: two prints of one voice would leave it in doubt for ever."""
        newest = self._people[person]
        alike = self._evidence(newest.voice)[:-1]
        if alike.max(initial=-np.inf) > self._config.merging:
            twin = list(self._people)[alike.argmax()]
            newest.voice += self._people[twin].voice
            if twin < person:
                self._people.pop(twin)
                self._people[twin] = newest
            self._replace(max(twin, person), min(twin, person))

    def _replace(self, person: int, by: int) -> None:
        del self._people[person]
        self._rename(person, by)

    def _rename(self, person: int, to: int, before: float = np.inf) -> None:
        """Change the person of the tracks that have been silent since `before`."""
        for track, verdict in self.verdicts.items():
            if verdict.person == person and verdict.stretch.end < before:
                self.verdicts[track] = verdict._replace(person=to)
