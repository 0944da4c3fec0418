"""WAV, FLAC and the other files that libsndfile decodes, read in blocks."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from ...core.errors import InputError
from . import kinds

UNKNOWN_LENGTH = 2**62
LOSSY = ("VORBIS", "OPUS", "MPEG", "ADPCM", "GSM", "G72")


class _Sequential(soundfile.SoundFile):  # type: ignore[misc]
    """soundfile seeks after each read: slow in FLAC, and an error in one of unknown length."""

    def seekable(self) -> bool:
        return False


class AudioFile:
    """`duration` is None where the header does not give it.

    `caveats` name what was mended, and may grow while the file is read.
    """

    def __init__(self, path: Path) -> None:
        self.path, self.files = path, [path]
        self.caveats: list[str] = []
        self._kind = ""
        with self._errors(), path.open("rb") as file:
            if not (start := file.read(kinds.START_BYTES)):
                raise InputError(f"{path} holds no samples")
            self._kind = kinds.kind_of(start)
        with self._errors(), _Sequential(path) as sound:
            self.sample_rate, self.channels = int(sound.samplerate), int(sound.channels)
            known = sound.frames < UNKNOWN_LENGTH
            self.duration: float | None = sound.frames / self.sample_rate if known else None
            self._lossy = any(coding in sound.subtype for coding in LOSSY)
        if self.duration == 0:
            raise InputError(f"{path} holds no samples")
        if self._lossy:
            self.caveats.append("lossy coding spoils directions: record as WAV or FLAC")

    def blocks(self, duration: float) -> Iterator[np.ndarray]:
        """Yield float32 audio (samples, channels), `duration` seconds at a time, up to any cut."""
        total, cut = 0, False
        with self._errors(), _Sequential(self.path) as sound:
            while not cut:
                block, cut = _read(sound, round(duration * self.sample_rate))
                if not len(block):
                    break
                total += len(block)
                yield block
        seconds = total / self.sample_rate
        if not total:
            raise InputError(f"{self.path} is cut short before its first sample")
        missing = seconds < (self.duration or 0) and not self._lossy
        # A tag after the last sample makes the decoder fail too.
        if missing or (cut and seconds != self.duration):
            caveat = f"the file is cut short or damaged at {seconds:.1f} s: read up to there"
            self.caveats += [caveat] * (caveat not in self.caveats)

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}") from None
        except (RuntimeError, TypeError) as error:
            cause = str(getattr(error, "error_string", error))
            # Raw samples may begin as any coding does.
            if not self._kind or self.path.suffix.lower() in kinds.RAW_SUFFIXES:
                raise kinds.unknown(self.path) from None
            if self._kind in kinds.BAG_SUFFIXES:
                raise InputError(f"{self.path} is a bag: end its name in {self._kind}") from None
            if self._kind not in (kinds.WAV, kinds.FLAC):
                raise kinds.undecodable(self.path, self._kind) from None
            if "unimplemented" in cause or "'fmt ' chunk" in cause:
                raise kinds.undecodable(self.path, f"{self._kind} with a rare coding") from None
            raise InputError(f"{self.path} is cut short or damaged ({cause})") from None


def _read(sound: Any, length: int) -> tuple[np.ndarray, bool]:
    """Return up to `length` samples, and whether the decoder failed after them."""
    if sound.subtype == "PCM_16" and sound.format != "FLAC":
        # The usual case, which numpy converts several times faster than libsndfile.
        return sound.read(length, "int16", True) * np.float32(2**-15), False
    block = np.full((length, sound.channels), np.nan, np.float32)
    try:
        return sound.read(out=block), False
    except RuntimeError:
        return block[: np.isnan(block[:, 0]).argmax()], True
