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
    """A track's newest `stretch` is of `person`, or 0 if in doubt.

    `stranger` is the id that was made for this stretch, if any: it has no print until it is whole.
    """

    stretch: Stretch
    person: int = 0
    probability: float = 0.0
    stranger: int = 0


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

    def common(self) -> np.ndarray:
        """Return what the voices of the people share."""
        return common_part([person.voice for person in self._people.values()], self._config)

    def leave_places(self) -> None:
        """Forget where everyone is, but not their voices."""
        self.verdicts.clear()
        for person in self._people.values():
            person.track, person.heard = 0, -np.inf

    def is_settled(self, stretch: Stretch) -> bool:
        """Return whether a growing stretch is so sure that the model's time can be saved."""
        return not stretch.whole and self._earlier(stretch).probability > self._config.sure

    def judge(self, stretch: Stretch, voice: Print) -> None:
        """Give the stretch's track its verdict. Only a whole stretch is learnt from.

        A name that the stretch has won stays for as long as it is the likeliest.
        """
        chances = softmax(self._log_odds(stretch, voice))
        earlier, chance = self._earlier(stretch), float(chances.max())
        person = [*self._people, earlier.stranger or self.next_id][chances.argmax()]
        if chance < self._config.certainty and person != earlier.person:
            person = 0
        stranger = earlier.stranger
        if person == self.next_id:
            stranger, self.next_id = person, person + 1
        self._unname(person, silent_since=stretch.start)
        self.verdicts[stretch.track] = Verdict(stretch, person, chance, stranger)
        if person and stretch.whole:
            self._learn(person, stretch, voice)

    def _earlier(self, stretch: Stretch) -> Verdict:
        verdict = self.verdicts.get(stretch.track)
        return verdict if verdict and verdict.stretch.key == stretch.key else Verdict(stretch)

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
        alike = evidence([voice], [person.voice for person in people], self.common(), config)[0]
        return np.append(np.log(prior) + alike, np.log(vacant * config.arriving))

    def _learn(self, person: int, stretch: Stretch, voice: Print) -> None:
        if known := self._people.pop(person, None):
            voice += replace(known.voice, seconds=min(known.voice.seconds, self._config.memory))
        for other in self._people.values():
            if other.track == stretch.track:
                other.track, other.heard = 0, -np.inf
        self._people[person] = _Person(voice, stretch.track, stretch.end)
        if len(self._people) > self._config.capacity:
            oldest = next(iter(self._people))
            del self._people[oldest]
            self._unname(oldest)

    def _unname(self, person: int, silent_since: float = np.inf) -> None:
        for track, verdict in self.verdicts.items():
            if verdict.person == person and verdict.stretch.end < silent_since:
                self.verdicts[track] = verdict._replace(person=0)
