"""Silero VAD's network in numpy.

Its package's runtime takes one window in each call, and the call costs several times the
arithmetic. Here each layer but the recurrent one takes all of a chunk's windows at once.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .voice_weights import installed_weights

# A window is judged with the samples of context before it.
WINDOW, CONTEXT, UNITS = 512, 64, 128
TRANSFORM = 256
# Of the four convolutions, each over three steps.
STRIDES = (1, 2, 2, 1)


class Network:
    """A short-time transform, four convolutions, an LSTM and a logistic output; it has no state."""

    def __init__(self, weights: dict[str, np.ndarray]) -> None:
        samples = np.pad(np.arange(CONTEXT + WINDOW), (0, CONTEXT), "reflect")
        self._frames = sliding_window_view(samples, TRANSFORM)[:: TRANSFORM // 2].copy()
        self._taper = weights["model.stft.forward_basis_buffer"][0, 0]
        self._convolutions, steps = [], len(self._frames)
        for number, stride in enumerate(STRIDES):
            name = f"model.encoder.{number}.reparam_conv"
            # What each step of the output takes from each of the input; beyond the ends lies 0.
            taps = np.arange(0, steps, stride)[:, None] + np.arange(-1, 2)
            inside = (taps >= 0) & (taps < steps)
            used, kernel = inside.any(axis=0), weights[f"{name}.weight"].T
            self._convolutions.append((
                taps[:, used] % steps,
                inside[:, used, None].astype(np.float32),
                kernel[used].reshape(-1, kernel.shape[2]).copy(),
                weights[f"{name}.bias"],
            ))  # fmt: skip
            steps = len(taps)
        # The logistic function is (1 + tanh(x / 2)) / 2, so one tanh serves all four gates.
        halved, name = np.array([0.5, 0.5, 1, 0.5], np.float32).repeat(UNITS), "model.decoder"
        self._from_input = (halved * weights[f"{name}.rnn.weight_ih"].T).copy()
        self._from_hidden = (halved * weights[f"{name}.rnn.weight_hh"].T).copy()
        self._bias = halved * (weights[f"{name}.rnn.bias_ih"] + weights[f"{name}.rnn.bias_hh"])
        self._output = weights[f"{name}.decoder.2.weight"].ravel()
        self._output_bias = weights[f"{name}.decoder.2.bias"]

    def judge(self, windows: np.ndarray, state: np.ndarray) -> np.ndarray:
        """Return the probability of speech (windows,) in audio (windows, 576) at 16 kHz.

        The windows follow each other. `state` (2, UNITS) is the LSTM's, and is moved on.
        """
        spectra = np.fft.rfft(windows.take(self._frames, axis=1) * self._taper)
        layer = np.abs(spectra.astype(np.complex64))
        # Each window has products of its own, so that its rounding is the same in any chunk.
        for taps, inside, matrix, bias in self._convolutions:
            patches = (layer.take(taps, axis=1) * inside).reshape(len(windows), len(taps), -1)
            layer = np.maximum(patches @ matrix + bias, 0)
        hidden, cell = state
        outputs = np.empty((len(windows), UNITS), np.float32)
        for index, driven in enumerate(layer @ self._from_input + self._bias):
            gates = np.tanh(driven + hidden @ self._from_hidden).reshape(4, UNITS)
            logistic = 0.5 * gates + 0.5
            cell = logistic[1] * cell + logistic[0] * gates[2]
            outputs[index] = hidden = logistic[3] * np.tanh(cell)
        state[:] = hidden, cell
        log_odds = (np.maximum(outputs, 0) * self._output).sum(axis=1) + self._output_bias
        return 0.5 + 0.5 * np.tanh(log_odds / 2)


@cache
def network() -> Network | None:
    """Return the network, loaded once; None if its weights are not installed."""
    weights = installed_weights()
    return Network(weights) if weights else None
