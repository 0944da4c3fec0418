"""`framing.resample`, as one vectorized sum for each output."""

import numpy as np

from ..compilation.compiler import kernel


@kernel
def resample(samples: np.ndarray, taps: np.ndarray, down: int, phase: int, out: np.ndarray) -> None:
    up, length = taps.shape
    # Unsigned indices need no test for a negative one, which would keep the sum from vectorizing.
    for channel in range(len(out)):
        start, row = np.uint64(0), phase
        for index in range(out.shape[1]):
            while row >= up:
                start, row = start + np.uint64(1), row - up
            total = 0.0
            for tap in range(length):
                total += taps[row, tap] * samples[channel, start + np.uint64(tap)]
            out[channel, index] = total
            row += down
