"""Voice prints, and how alike two of them are.

Room, head and model put the same large part into every embedding, and more of it with children.
So prints are compared after that common part is taken out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..settings.people import PeopleConfig

# Takes mono samples at 16 kHz, and returns a vector that is alike for the same voice.
Embedder = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True, eq=False)
class Print:
    """The mean (width,) of embeddings at unit length, over `seconds` of speech.

    The mean is personal data, and is kept out of the text that a log or a traceback would show.
    """

    mean: np.ndarray = field(repr=False)
    seconds: float

    def __add__(self, other: "Print") -> "Print":
        seconds = self.seconds + other.seconds
        return Print(self.mean + other.seconds / seconds * (other.mean - self.mean), seconds)


def take_print(embed: Embedder, samples: np.ndarray, seconds: float) -> Print | None:
    """Return the print of speech worth `seconds`, or None if the model made nothing of it."""
    vector = np.asarray(embed(samples), np.float32)
    length = np.linalg.norm(vector)
    return Print(vector / length, seconds) if 0 < length < np.inf else None


def common_part(people: Sequence[Print], config: PeopleConfig) -> np.ndarray:
    """Return what these people's prints share.

    It is their mean with one more person at zero, so only half of a lone voice counts as common.
    """
    weights = np.array([one.seconds / (one.seconds + config.common_weight) for one in people])
    return weights @ np.array([one.mean for one in people]) / (weights.sum() + weights.max())


def evidence(
    some: Sequence[Print], others: Sequence[Print], common: np.ndarray, config: PeopleConfig
) -> np.ndarray:
    """Return the log likelihood ratios (some, others) that two prints are of one voice.

    Their cosine is taken to be Gaussian: about 0 for two voices, and for one voice about a value
    that grows with the speech in both prints.
    """

    def prepared(prints: Sequence[Print]) -> tuple[np.ndarray, np.ndarray]:
        own = np.array([one.mean for one in prints]) - common
        seconds = np.array([one.seconds for one in prints])
        lengths = np.maximum(np.linalg.norm(own, axis=1, keepdims=True), 1e-9)
        return own / lengths, seconds / (seconds + config.ripening)

    (first, first_ripeness), (second, second_ripeness) = prepared(some), prepared(others)
    expected = config.likeness * np.outer(first_ripeness, second_ripeness)
    return expected * (first @ second.T - expected / 2) / config.spread**2
