"""`Frames.speech`: the probability that anyone speaks, from the audio without its noise."""

import numpy as np

from ..features.state import Classified
from .ear import WINDOW, Detector, Ear

LEAST_GAIN = 0.3
# The sum of microphones that are further apart, in metres, is a comb filter that hides a voice.
SUMMED_APERTURE = 0.16
# The detector rests this many windows after the last frame with this share of speech bins.
WAKING_SHARE, AWAKE = 0.05, 6


class AnyVoice:
    """Judges 32 ms at a time; a frame gets the verdict on the last window before its centre."""

    def __init__(self, detector: Detector, hop: int, band: slice, aperture: float) -> None:
        self._hop, self._band, self._sums = hop, band, aperture <= SUMMED_APERTURE
        self._ear = Ear(detector)
        self._overlap, self._pending = np.zeros((1, hop)), np.zeros(0)
        self._heard: list[tuple[np.ndarray, np.ndarray]] = []
        self._probability, self._woken = 0.0, -AWAKE

    def hear(self, microphone: np.ndarray, frames: Classified, muted: np.ndarray) -> None:
        """Take one microphone's spectra (frames, all bins).

        The `muted` bins (frames, bins) of the band are left out.
        """
        sounding = frames.speech.sum(axis=1) > WAKING_SHARE * frames.speech.shape[1]
        self._heard.append((self._cleaned(microphone, frames, muted), sounding))

    def step(self) -> np.ndarray:
        """Return the probabilities (frames,) of all that was heard since the last step."""
        spectra, sounding = map(np.concatenate, zip(*self._heard, strict=True))
        self._heard = []
        waves = np.fft.irfft(spectra)
        tails = np.concatenate([self._overlap, waves[:, self._hop :]])
        ends = len(self._pending) + self._hop * np.arange(1, len(waves) + 1)
        audio = np.concatenate([self._pending, (waves[:, : self._hop] + tails[:-1]).ravel()])
        count = len(audio) // WINDOW
        woken, windows = np.append(self._woken, (ends[sounding] - 1) // WINDOW), np.arange(count)
        awake = woken.searchsorted(windows, "right") > woken.searchsorted(windows - AWAKE, "right")
        found = np.append(self._probability, np.zeros(count))
        found[1:][awake] = self._ear.step(audio[: count * WINDOW].reshape(-1, WINDOW)[awake])
        self._overlap, self._pending = tails[-1:], audio[count * WINDOW :]
        self._probability, self._woken = found[-1], woken[-1] - count
        return found[ends // WINDOW]

    def _cleaned(self, microphone: np.ndarray, frames: Classified, muted: np.ndarray) -> np.ndarray:
        """Return the spectra of the whitened channels' sum, or of a wide array's microphone."""
        spectra = microphone.astype(complex)
        if self._sums:
            # A linear mix keeps the voice's harmonics; a microphone's phase is mostly the fan's.
            gain = np.maximum(LEAST_GAIN, 1 - 1 / frames.snr) * ~muted
            wanted = frames.spectra.sum(axis=0) * gain
            heard = np.abs(microphone[:, self._band]).sum(axis=1) + 1e-30
            # Nothing is known of the noise outside the band, so those bins follow the rest.
            spectra *= (np.abs(wanted).sum(axis=1) / heard / len(frames.spectra))[:, None]
            spectra[:, self._band] = wanted
        else:
            spectra[:, self._band] *= ~muted
        return spectra
