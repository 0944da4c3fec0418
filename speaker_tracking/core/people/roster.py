"""The people who are remembered."""

import numpy as np

from ..settings.people import PeopleConfig
from .stretches import Stretch


class Roster:
    """Holds a print of each person."""

    def __init__(self, config: PeopleConfig, first_id: int = 1) -> None:
        self._config, self.next_id = config, first_id
        self.people: dict[int, np.ndarray] = {}

    def judge(self, stretch: Stretch, voice: np.ndarray) -> int:
        """Return whose the stretch is, or 0."""
        scores = {key: one @ voice / np.linalg.norm(one) for key, one in self.people.items()}
        person = max(scores, key=lambda key: scores[key], default=0)
        if not person or scores[person] < self._config.likeness:
            if stretch.duration < 1.5:
                return 0
            person, self.next_id = self.next_id, self.next_id + 1
        if stretch.whole or person not in self.people:
            self.people[person] = self.people.pop(person, 0) + stretch.duration * voice
        if len(self.people) > self._config.capacity:
            del self.people[next(iter(self.people))]
        return person
