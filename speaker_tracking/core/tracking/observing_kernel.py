"""`observing.into_room`, without a call to LAPACK for each small matrix."""

import math

import numpy as np

from ..compilation.compiler import helper, kernel
from .state import Heard


@helper
def rotation(roll: float, pitch: float, yaw: float, out: np.ndarray) -> None:
    """Write one matrix of `angles.rotations`."""
    cos_roll, cos_pitch, cos_yaw = math.cos(roll), math.cos(pitch), math.cos(yaw)
    sin_roll, sin_pitch, sin_yaw = math.sin(roll), math.sin(pitch), math.sin(yaw)
    out[0, 0], out[0, 1], out[0, 2] = cos_pitch, sin_pitch * sin_roll, sin_pitch * cos_roll
    out[1, 0], out[1, 1], out[1, 2] = 0.0, cos_roll, -sin_roll
    out[2, 0], out[2, 1], out[2, 2] = -sin_pitch, cos_pitch * sin_roll, cos_pitch * cos_roll
    for axis in range(3):
        x, y = out[0, axis], out[1, axis]
        out[0, axis], out[1, axis] = cos_yaw * x - sin_yaw * y, sin_yaw * x + cos_yaw * y


@helper
def invert(matrix: np.ndarray, out: np.ndarray) -> None:
    """Write the inverse of a matrix (3, 3), by its cofactors."""
    for i in range(3):
        for j in range(3):
            a, b, c, d = (i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3
            out[j, i] = matrix[a, c] * matrix[b, d] - matrix[a, d] * matrix[b, c]
    determinant = matrix[0, 0] * out[0, 0] + matrix[0, 1] * out[1, 0] + matrix[0, 2] * out[2, 0]
    for i in range(3):
        for j in range(3):
            out[i, j] /= determinant


@kernel
def into_room(
    angles: np.ndarray, directions: np.ndarray, blur: np.ndarray, vertical: float, out: Heard
) -> None:
    turned, fixed = np.empty((3, 3)), out.directions
    for frame in range(len(out.turns)):
        turn = out.turns[frame]
        rotation(angles[0, frame], angles[1, frame], angles[2, frame], turn)
        for row in range(out.starts[frame], out.starts[frame + 1]):
            x, y, z = directions[row, 0], directions[row, 1], directions[row, 2]
            for i in range(3):
                fixed[row, i] = turn[i, 0] * x + turn[i, 1] * y + turn[i, 2] * z
        for i in range(3):
            for j in range(3):
                entry = vertical**2 * (i == j == 2)
                for k in range(3):
                    for n in range(3):
                        entry += turn[i, k] * blur[k, n] * turn[j, n]
                turned[i, j] = entry
        invert(turned, out.metrics[frame])
