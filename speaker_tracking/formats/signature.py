"""The file that keeps the robot's voice: numpy's `.npz`, with a `version` and a `Signature`."""

from pathlib import Path

import numpy as np

from ..core.errors import InputError
from ..core.own_voice.lesson import Signature
from .outputs import replacing

VERSION = 1


def write_signature(path: Path, signature: Signature) -> None:
    """Write the file, all at once."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, version=VERSION, **signature._asdict())


def read_signature(path: Path) -> Signature:
    """Read the file; refuse one that is damaged, or from a later release."""
    damaged = InputError(f"{path} does not hold the robot's voice, or is damaged: delete it")
    with path.open("rb") as file:
        try:
            arrays = dict(np.load(file))
            version = int(arrays["version"])
            if version == VERSION:
                microphones = arrays["microphones"].astype(float)
                frequencies = arrays["frequencies"].astype(float)
                covariance = arrays["covariance"].astype(complex)
                shape = len(frequencies), len(microphones), len(microphones)
        except Exception:  # those of numpy, zipfile and zlib share no narrower base
            raise damaged from None
    if version != VERSION:
        raise InputError(f"{path} has version {version}, and this release reads {VERSION}: upgrade")
    if covariance.shape != shape or not (np.abs(covariance) < 1.001).all():
        raise damaged
    return Signature(microphones, frequencies, covariance)
