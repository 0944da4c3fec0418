"""Stage 1: audio in, direct-path relative transfer functions (DP-RTFs) out.

This joins three folders: `features`, `own_voice` to leave the robot out, and `detection`.
"""

import numpy as np

from .arrays.angles import wrap
from .arrays.geometry import MicrophoneArray
from .detection.any_voice import AnyVoice
from .detection.ear import Detector
from .errors import InputError
from .features.features import Features
from .features.framing import MAX_SAMPLE, Resampler, Stft
from .features.microphones import MicrophoneMonitor
from .features.noise import BLOCK_DURATION
from .features.subarray import Rows, Subarray, merged, split
from .own_voice.own_voice import OwnVoice
from .readings import Source, read_angles, read_places, read_signs
from .settings.features import FeatureConfig
from .settings.units import SAMPLE_RATE, SPEED_OF_SOUND
from .sound import Sound
from .timeline import Frames


class FeatureExtractor:
    """Section 2 of the paper. A voice `detector` fills `Frames.speech`."""

    def __init__(
        self,
        array: MicrophoneArray,
        sample_rate: int,
        config: FeatureConfig | None = None,
        *,
        detector: Detector | None = None,
    ) -> None:
        config = config or FeatureConfig()
        hop = round(config.window * SAMPLE_RATE / 2)
        self.period = hop / SAMPLE_RATE
        self._array, self._sample_rate = array, sample_rate
        self._channels = len(array.microphones)
        self._resampler = Resampler(sample_rate, self._channels, with_kernel=True)
        self._stft = Stft(hop, self._channels)
        self._band, self.frequencies = _band(config, array, sample_rate, hop)
        bins = len(self.frequencies)
        self._block_length = round(BLOCK_DURATION / self.period)
        self._block: list[np.ndarray] = []
        self.monitor = MicrophoneMonitor(self._channels, array.facing is not None)
        sets = split(array.microphones) if config.subarrays else [np.arange(self._channels)]
        self._subarrays = [Subarray(config, s, self._channels, bins, self.period) for s in sets]
        self._clearest = self._subarrays[0]
        self.own_voice = OwnVoice(array.microphones[sets[0]], self.frequencies, self.period)
        self._voice = AnyVoice(detector, hop, self._band, array.aperture) if detector else None
        self._next_frame = 0
        self._orientation = np.zeros(3)
        self._silence_owed = 0
        self.invalid_samples = 0

    def step(
        self,
        samples: np.ndarray,
        yaw: Source | None = None,
        *,
        orientation: Source | None = None,
        position: Source | None = None,
        robot_speaking: Source | None = None,
    ) -> Features:
        """Take audio (samples, channels) at any level; return the frames that it completes.

        `yaw` maps seconds since the first sample to the array's heading in radians. For an array
        that also tilts, give `orientation`, which maps them to (times, 3): roll, pitch and yaw.
        `position` maps them to (times, 2 or 3): the array's x, y and perhaps z in metres.
        `robot_speaking` maps them to whether the robot is said to speak.
        """
        windows, audible = self._stft.cut(self._resampler.step(self._cleaned(samples)))
        first, count = self._next_frame, len(audible)
        times = (first + 1 + np.arange(count)) * self.period
        angles = read_angles(yaw, orientation, times, self._orientation)
        places, signs = read_places(position, times), read_signs(robot_speaking, times)
        turns = np.linalg.norm(wrap(angles[1:] - angles[:-1]), axis=1)
        self._orientation, self._next_frame = angles[-1], first + count

        parts: list[tuple[np.ndarray, ...]] = []
        hop = windows.shape[2] // 2
        sound = np.empty((self._channels, count, hop), np.float32)
        live = np.empty((count, self._channels), bool)
        start = 0
        while start < count or not parts:
            part = slice(start, start + self._block_length - self.monitor.frames)
            spectra = self._stft.transform(windows[:, part])
            sound[:, part] = windows[:, part, hop:]
            sound[~self.monitor.usable, part] = 0
            live[part] = self.monitor.usable
            parts.append(self._extract(spectra, audible[part], turns[part], signs[part]))
            self._collect(spectra[..., self._band], audible[part])
            start = part.stop
        robot, counts, bins, values, weights = (
            np.concatenate(column) for column in zip(*parts, strict=True)
        )
        speech = self._voice.step() if self._voice else np.zeros(0)
        roll, pitch, heading = np.ascontiguousarray(angles[1:].T)
        frames = Frames(first, self.period, heading, pitch, roll, speech, robot, places)
        heard = Sound(self._array, sound.reshape(self._channels, -1).T)
        return Features(frames, self.frequencies, counts, bins, values, weights, heard, live)

    def skip(self, duration: float) -> None:
        """Account for lost audio, in seconds, so that later frames keep their true time."""
        # The last few frames are filled with silence, which flushes the filters.
        duration += self._silence_owed / self._sample_rate
        skipped = max(0, int(duration / self.period) - 4)
        self._next_frame += skipped
        self._silence_owed = round((duration - skipped * self.period) * self._sample_rate)

    def _extract(
        self, spectra: np.ndarray, audible: np.ndarray, turns: np.ndarray, signs: np.ndarray
    ) -> tuple[np.ndarray, ...]:
        """Take frames within one block; return robot, counts, bins, values and weights."""
        usable = self.monitor.usable
        found: list[Rows] = []
        for subarray in self._subarrays:
            noise, channels = subarray.noise, subarray.channels
            heard = np.ascontiguousarray(spectra[channels, :, self._band], complex)
            if not found:
                muted, robot = self.own_voice.step(
                    heard, signs, noise.whitening.whitener, noise.floor
                )
            classified = noise.classify(heard, audible, muted)
            if self._voice is not None and subarray is self._clearest:
                microphone = spectra[channels[usable[channels].argmax()]]
                self._voice.hear(microphone, classified, muted)
            found.append(subarray.extract(classified, turns, usable))
        places, values, weights = merged(self._subarrays, found, usable)
        frames, bins = np.divmod(places, len(self.frequencies))
        counts = np.bincount(frames, minlength=len(turns))
        return robot, counts.astype(np.uint16), bins.astype(np.uint16), values, weights

    def _cleaned(self, samples: np.ndarray) -> np.ndarray:
        """Return (channels, samples), with zeros for what is not a number."""
        if np.ndim(samples) != 2 or np.shape(samples)[1] != self._channels:
            raise InputError(
                f"audio of shape {np.shape(samples)} for {self._channels} microphones: "
                f"give (samples, {self._channels})"
            )
        cleaned = np.zeros((self._channels, self._silence_owed + len(samples)), np.float32)
        with np.errstate(over="ignore", invalid="ignore"):
            cleaned[:, self._silence_owed :] = np.transpose(samples)
        self._silence_owed = 0
        if not -MAX_SAMPLE < cleaned.min(initial=0) <= cleaned.max(initial=0) < MAX_SAMPLE:
            invalid = ~(np.abs(cleaned) < MAX_SAMPLE)
            self.invalid_samples += int(invalid.sum())
            cleaned[invalid] = 0
        return cleaned

    def _collect(self, spectra: np.ndarray, audible: np.ndarray) -> None:
        """Gather audible frames; after each full block, renew what adapts slowly."""
        spectra = spectra if audible.all() else spectra[:, audible]
        if spectra.shape[1]:
            self.monitor.hear(spectra)
            self._block.append(spectra)
        if self.monitor.frames == self._block_length:
            self.monitor.judge()
            usable = self.monitor.usable
            for subarray in self._subarrays:
                subarray.noise.end_block(self._block, subarray.channels, usable[subarray.channels])
            self._block = []
            self._clearest = min(self._subarrays, key=lambda one: (~usable)[one.channels].sum())


def _band(
    config: FeatureConfig, array: MicrophoneArray, sample_rate: int, hop: int
) -> tuple[slice, np.ndarray]:
    frequencies = np.fft.rfftfreq(2 * hop, 1 / SAMPLE_RATE)
    widest = config.max_aperture * SPEED_OF_SOUND / array.aperture
    top = min(config.max_frequency, widest, sample_rate / 2)
    inside = np.flatnonzero((frequencies >= config.min_frequency) & (frequencies <= top))
    if not len(inside):
        raise InputError(
            f"no frequency lies between {config.min_frequency:g} and {top:g} Hz: lower "
            "features.min_frequency, or raise features.max_frequency and features.max_aperture"
        )
    # Rounded as in the message, so that nodes and command line compute the same.
    return slice(inside[0], inside[-1] + 1), frequencies[inside].astype(np.float32).astype(float)
