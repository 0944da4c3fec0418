"""Audio that is put by in a temporary file, to be heard again: a pipe cannot be read twice."""

import tempfile
from collections.abc import Iterator

import numpy as np

from ..core.errors import InputError


class Spool:
    """Holds chunks of samples, each with its start in seconds. The file cannot outlive us."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        self._starts: list[float] = []

    def add(self, samples: np.ndarray, start: float) -> None:
        """Append a chunk."""
        try:
            np.save(self._file, samples)
        except OSError as error:
            raise InputError(
                f"cannot keep the audio in {tempfile.gettempdir()} for a second pass ({error}): "
                "set TMPDIR to a folder with room for it"
            ) from None
        self._starts.append(start)

    def __iter__(self) -> Iterator[tuple[np.ndarray, float]]:
        self._file.seek(0)
        return ((np.load(self._file), start) for start in self._starts)

    def close(self) -> None:
        """Give the disk's space back."""
        self._file.close()
