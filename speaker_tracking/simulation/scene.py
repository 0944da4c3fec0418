"""Render people who talk and walk round an array, in the open or in a room."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.signal import oaconvolve

from ..core.arrays.angles import unit_vectors, wrap
from ..core.arrays.geometry import MicrophoneArray
from ..core.arrays.presets import PRESETS
from ..core.arrays.propagation import direct_path
from ..core.settings.units import SAMPLE_RATE, SPEED_OF_SOUND
from ..core.table import TrackTable
from .voices import speak

ROOM = np.array([7.0, 6.0, 3.2])
ARRAY_POSITION = np.array([3.2, 2.7, 1.0])
EARLY_ORDER = 2
BLOCK = 512
TRUTH_STEP = 0.02


@dataclass(frozen=True)
class Talker:
    """Angles in degrees, `speed` in degrees a second, `turns` as (start, end) in seconds."""

    azimuth: float
    turns: Sequence[tuple[float, float]]
    speed: float = 0.0
    elevation: float = 0.0
    distance: float = 1.5
    gain_db: float = 0.0


@dataclass(frozen=True)
class Scene:
    """A `reverberation` (T60, s) of 0 is open air, the only case that renders a head's shape.

    `yaw` maps seconds to the array's heading in radians; it needs open air.
    """

    array: MicrophoneArray
    talkers: Sequence[Talker]
    duration: float
    reverberation: float = 0.0
    snr_db: float = 25.0
    seed: int = 0
    yaw: Callable[[np.ndarray], np.ndarray] = np.zeros_like

    def azimuths(self, talker: Talker, times: np.ndarray) -> np.ndarray:
        """Return a talker's azimuth relative to the array, in radians."""
        return wrap(np.radians(talker.azimuth + talker.speed * times) - self.yaw(times))

    def truth(self) -> TrackTable:
        """Return where each talker is, and when they speak."""
        times = np.arange(0, self.duration, TRUTH_STEP)
        return TrackTable.joined(
            TrackTable(
                times,
                np.full(len(times), index + 1),
                self.azimuths(talker, times),
                np.any([(times >= start) & (times < end) for start, end in talker.turns], axis=0),
            )
            for index, talker in enumerate(self.talkers)
        )

    def render(self) -> np.ndarray:
        """Return audio (samples, microphones) at 16 kHz, with speech near -26 dBFS."""
        random = np.random.default_rng(self.seed)
        length = round(self.duration * SAMPLE_RATE)
        audio = np.zeros((length, len(self.array.microphones)))
        for index, talker in enumerate(self.talkers):
            dry = np.zeros(length)
            for start, end in talker.turns:
                turn = dry[round(start * SAMPLE_RATE) : round(end * SAMPLE_RATE)]
                turn[:] = speak(self.seed + index, len(turn) / SAMPLE_RATE, random)
            audio += 10 ** (talker.gain_db / 20) * self._propagate(talker, dry)
        audio += 10 ** (-self.snr_db / 20) * random.standard_normal(audio.shape)
        return 0.05 * audio

    def _propagate(self, talker: Talker, dry: np.ndarray) -> np.ndarray:
        """Cross-fade the early response along the path; the late tail is that of its middle."""
        starts = np.arange(0, len(dry), BLOCK)
        azimuths = self.azimuths(talker, (starts + BLOCK) / SAMPLE_RATE)
        places, place_of = np.unique(azimuths, return_inverse=True)
        directions = unit_vectors(places, np.radians(talker.elevation))
        wet = np.zeros((len(dry) + 2 * SAMPLE_RATE, len(self.array.microphones)))
        if self.reverberation:
            early = [self._room(talker, direction, EARLY_ORDER) for direction in directions]
            middle = place_of[len(place_of) // 2]
            tail = self._room(talker, directions[middle])
            tail[: len(early[middle])] -= early[middle]
            wet[: len(dry)] = oaconvolve(dry[:, None], tail, axes=0)[: len(dry)]
        else:
            responses = direct_path(self.array, np.fft.rfftfreq(256, 1 / SAMPLE_RATE), directions)
            centred = np.roll(np.fft.irfft(responses, axis=0), 64, axis=0)[:128]
            early = list((centred * np.hanning(129)[:-1, None, None]).transpose(1, 0, 2))
        window = np.hanning(2 * BLOCK + 1)[:-1]
        for start, place in zip(starts, place_of, strict=True):
            part = dry[start : start + 2 * BLOCK]
            if part.any():
                heard = oaconvolve((part * window[: len(part)])[:, None], early[place], axes=0)
                wet[start : start + len(heard)] += heard
        return wet[: len(dry)]

    def _room(self, talker: Talker, direction: np.ndarray, order: int | None = None) -> np.ndarray:
        """Return image-source responses (taps, microphones), the direct path at unit gain."""
        import pyroomacoustics

        absorption, full = pyroomacoustics.inverse_sabine(self.reverberation, ROOM, SPEED_OF_SOUND)
        walls = pyroomacoustics.Material(absorption)
        room = pyroomacoustics.ShoeBox(ROOM, SAMPLE_RATE, materials=walls, max_order=order or full)
        microphones = self.array.microphones - self.array.microphones.mean(axis=0)
        room.add_microphone_array((ARRAY_POSITION + microphones).T)
        room.add_source(ARRAY_POSITION + talker.distance * direction)
        room.compute_rir()
        responses = np.zeros((max(len(rir) for (rir,) in room.rir), len(microphones)))
        for channel, (rir,) in enumerate(room.rir):
            responses[: len(rir), channel] = rir
        return responses * talker.distance


def demo_scene() -> Scene:
    """Two people who walk, pause and talk over each other in a living room."""
    talkers = [
        Talker(-70, [(0.6, 4.5), (8.0, 13.5)], speed=6),
        Talker(140, [(4.0, 10.0), (12.0, 15.5)], speed=-4),
    ]
    return Scene(PRESETS["locata"], talkers, duration=16, reverberation=0.4)
