"""Tell speech from noise in each bin, and learn where the noise comes from."""

import math
from collections import deque

import numpy as np

from ..compilation.switch import compiled
from ..power import TINY, total_power
from ..settings.features import FeatureConfig
from ..settings.units import smoothing_rate
from .state import LEAST_WEIGHT, ROUNDING, Classified, NoiseSettings, NoiseState
from .whitening import no_whitening, whitening_for

BLOCK_DURATION = 0.512
COVARIANCE_AVERAGING = 3.0
FIRST_COVARIANCE = 1e-3
STEADY_RATIO, STEADY_SHARE = 3.0, 0.7
CHANGE_RATIO, CHANGED_SHARE = 4.0, 0.3


def classify(
    spectra: np.ndarray,
    audible: np.ndarray,
    muted: np.ndarray,
    whitener: np.ndarray,
    state: NoiseState,
    settings: NoiseSettings,
    out: Classified,
) -> None:
    """Compare each bin's power with its recent minimum, and weight speech by its onset.

    A `muted` bin is neither speech nor noise, and counts as if it held the floor's power.
    """
    out.spectra[:] = np.einsum("fij,jtf->itf", whitener, spectra) * audible[:, None]
    powers, unwhitened = total_power(out.spectra) + TINY, total_power(spectra) + TINY
    powers = np.where(muted, np.minimum(powers, state.floor), powers)
    for frame in np.flatnonzero(audible):
        power = powers[frame]
        least = ROUNDING * state.slow.max()
        state.frames[0] += 1
        start = 1 / state.frames[0]
        state.fast[:] += max(start, settings.fast_rate) * (power - state.fast)
        state.slow[:] += max(start, settings.slow_rate) * (power - state.slow)
        # Two frames back is the last that does not overlap this one.
        state.recent[:] += settings.recent_rate * (state.previous[1] - state.recent)
        state.previous[1], state.previous[0] = state.previous[0], power
        out.power[frame] = state.slow
        if state.frames[0] < settings.warm_up:
            continue
        np.minimum(state.block_floor, state.slow, out=state.block_floor)
        np.maximum(state.block_peak, state.slow, out=state.block_peak)
        floor = np.minimum(state.floor, state.block_floor)
        peak = np.maximum(state.peak, state.block_peak)

        speech = state.fast > np.maximum(settings.speech_ratio * floor, settings.peak_ratio * peak)
        speech &= (state.fast > least) & ~muted[frame]
        noise = ~speech & ~muted[frame] & (state.slow < settings.noise_ratio * floor)
        quiet = spectra[:, frame, noise].T
        outer = quiet[:, :, None] * quiet[:, None, :].conj() / floor[noise, None, None]
        state.covariance[noise] += settings.covariance_rate * (outer - state.covariance[noise])
        out.noise[frame], out.snr[frame] = noise, np.minimum(power, unwhitened[frame]) / floor
        if np.count_nonzero(speech) / len(speech) >= settings.min_speech_share:
            onset = 1 - settings.onset_ratio * np.maximum(state.recent, floor) / power
            out.speech[frame] = speech
            out.weight[frame] = (speech & (onset > LEAST_WEIGHT)) * onset


class NoiseModel:
    """The noise floor by minimum statistics, and the matrices that whiten the noise."""

    def __init__(self, config: FeatureConfig, bins: int, channels: int, period: float) -> None:
        self._whitens = config.whitening
        self._settings = NoiseSettings(
            fast_rate=smoothing_rate(config.speech_averaging, period),
            slow_rate=smoothing_rate(config.noise_averaging, period),
            recent_rate=smoothing_rate(config.onset_averaging, period),
            covariance_rate=smoothing_rate(COVARIANCE_AVERAGING, period),
            warm_up=math.ceil(config.noise_averaging / period),
            speech_ratio=config.speech_ratio,
            noise_ratio=config.noise_ratio,
            peak_ratio=10 ** (-config.dynamic_range / 10),
            onset_ratio=config.onset_ratio,
            min_speech_share=config.min_speech_share,
        )
        identity = np.tile(np.eye(channels, dtype=complex), (bins, 1, 1))
        self._state = NoiseState(
            frames=np.zeros(1, np.int64),
            fast=np.zeros(bins),
            slow=np.zeros(bins),
            recent=np.zeros(bins),
            previous=np.zeros((2, bins)),
            floor=np.full(bins, 1 / TINY),
            peak=np.zeros(bins),
            block_floor=np.full(bins, 1 / TINY),
            block_peak=np.zeros(bins),
            covariance=FIRST_COVARIANCE * identity,
        )
        blocks = max(1, round(config.noise_window / (round(BLOCK_DURATION / period) * period)))
        self._floors: deque[np.ndarray] = deque(maxlen=blocks)
        self._peaks: deque[np.ndarray] = deque(maxlen=blocks)
        self._unsettled, self._deaf = True, False
        self.whitening = no_whitening(bins, np.ones(channels, bool))

    @property
    def floor(self) -> np.ndarray:
        """The noise's power (bins,) as of the last block; 1 / TINY until that is known."""
        return self._state.floor

    def classify(self, spectra: np.ndarray, audible: np.ndarray, muted: np.ndarray) -> Classified:
        """Take spectra (channels, frames, bins) that lie within one block."""
        shape = spectra.shape[1:]
        out = Classified(
            spectra=np.zeros(spectra.shape, complex),
            power=np.ones(shape),
            snr=np.ones(shape),
            speech=np.zeros(shape, bool),
            noise=np.zeros(shape, bool),
            weight=np.zeros(shape),
        )
        settings = self._settings
        if self._whitens and self._unsettled:
            # Until it is whitened, a fan swings more widely than the threshold allows for.
            settings = settings._replace(speech_ratio=3 * settings.speech_ratio)
        run = classify
        if compiled("features"):
            from .noise_kernel import classify as run
        run(spectra, audible, muted, self.whitening.whitener, self._state, settings, out)
        return out

    def end_block(self, parts: list[np.ndarray], channels: np.ndarray, usable: np.ndarray) -> None:
        """Renew what adapts slowly, from `channels` of a block's parts (channels, frames, bins)."""
        state = self._state
        count, bins = np.count_nonzero, len(state.floor)
        rose = count(state.block_floor > CHANGE_RATIO * state.floor) / bins > CHANGED_SHARE
        fell = count(state.floor > CHANGE_RATIO * state.block_floor) / bins > CHANGED_SHARE
        steady = count(state.block_peak < STEADY_RATIO * state.block_floor) / bins > STEADY_SHARE
        if self._deaf:
            self._forget()
        elif self._whitens and steady and (rose or fell or self._unsettled):
            self._start_anew(np.concatenate(parts, axis=1, dtype=complex)[channels])
        else:
            self._unsettled = bool(fell and self._floors)
            self._floors.append(state.block_floor.copy())
            self._peaks.append(state.block_peak.copy())
            state.floor[:] = np.minimum.reduce(self._floors)
            state.peak[:] = np.maximum.reduce(self._peaks)
        state.block_floor[:], state.block_peak[:] = 1 / TINY, 0
        self._deaf = bool(usable.sum() < 2)
        if self._whitens:
            self.whitening = whitening_for(state.covariance, usable)
        else:
            self.whitening = no_whitening(len(state.floor), usable)

    def _forget(self) -> None:
        """What was heard without two good microphones says nothing of the room."""
        self._state.frames[0], self._unsettled = 0, True
        self._state.floor[:], self._state.peak[:] = 1 / TINY, 0
        self._state.covariance[:] = FIRST_COVARIANCE * np.eye(self._state.covariance.shape[-1])
        self._floors.clear()
        self._peaks.clear()

    def _start_anew(self, spectra: np.ndarray) -> None:
        """The noise has changed and this block is all noise, so do not wait out the window."""
        state = self._state
        covariance = spectra.transpose(2, 0, 1) @ spectra.T.conj() / spectra.shape[1]
        power = np.einsum("fii->f", covariance).real + TINY
        state.covariance[:] = covariance / power[:, None, None]
        for average in (state.fast, state.slow, state.recent, state.previous, state.peak):
            average[:] = power
        state.floor[:] = 0.7 * power
        self._floors.clear()
        self._floors.append(state.floor.copy())
        self._peaks.clear()
        self._unsettled = False
