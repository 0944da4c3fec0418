"""Directions and orientations, in radians as in REP 103.

Azimuth is 0 along +x and counter-clockwise; elevation is positive upward. scipy's `Rotation`
does the same, but takes 0.2 s to import and ten times as long over a chunk, and each conversion
here serves every chunk or every reading of the odometry. The tests hold them to scipy's.
"""

import math
from typing import Any, TypeVar

import numpy as np

Angle = TypeVar("Angle", float, np.ndarray)

DIRECTIONS = 72
GRID_STEP = 2 * math.pi / DIRECTIONS
AZIMUTHS = np.radians(np.arange(-175.0, 181.0, 5.0))


def wrap(angle: Angle) -> Angle:
    """Return the same angle in (-pi, pi]."""
    return math.pi - (math.pi - angle) % (2 * math.pi)


def mean_angle(angles: np.ndarray, weights: np.ndarray | float = 1.0) -> float:
    """Return the direction of the weighted sum of unit vectors at these angles."""
    return float(np.angle(np.sum(weights * np.exp(1j * angles))))


def widest_gap(angles: np.ndarray) -> float:
    """Return the longest arc of the circle that holds none of the angles."""
    ordered = np.sort(wrap(angles))
    return float(np.diff(ordered, append=ordered[0] + 2 * math.pi).max())


def unit_vectors(azimuths: np.ndarray, elevation: np.ndarray | float) -> np.ndarray:
    """Return directions (azimuths, 3)."""
    level = np.cos(elevation)
    height = np.broadcast_to(np.sin(elevation), azimuths.shape)
    return np.column_stack([level * np.cos(azimuths), level * np.sin(azimuths), height])


def angles_of(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the azimuths and elevations of vectors (..., 3) of any length."""
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))


def rotations(roll: np.ndarray, pitch: np.ndarray, yaw: np.ndarray) -> np.ndarray:
    """Return matrices (count, 3, 3) that take a vector from the array's frame to the fixed one."""
    angles = np.array([roll, pitch, yaw], float)
    (cos_roll, cos_pitch, cos_yaw), (sin_roll, sin_pitch, sin_yaw) = np.cos(angles), np.sin(angles)
    matrices = np.empty((len(cos_yaw), 3, 3))
    tilted = (
        (cos_pitch, 0.0, -sin_pitch),
        (sin_pitch * sin_roll, cos_roll, cos_pitch * sin_roll),
        (sin_pitch * cos_roll, -sin_roll, cos_pitch * cos_roll),
    )
    for axis, (x, y, z) in enumerate(tilted):
        matrices[:, 0, axis] = cos_yaw * x - sin_yaw * y
        matrices[:, 1, axis] = sin_yaw * x + cos_yaw * y
        matrices[:, 2, axis] = z
    return matrices


def euler_angles(matrices: np.ndarray) -> np.ndarray:
    """Return (count, 3) roll, pitch and yaw of rotation matrices (count, 3, 3)."""
    yaw, elevation = angles_of(matrices[:, :, 0])
    return np.column_stack([np.arctan2(matrices[:, 2, 1], matrices[:, 2, 2]), -elevation, yaw])


def quaternion(yaw: float, pitch: float, roll: float) -> tuple[float, float, float, float]:
    """Return x, y, z and w of an orientation."""
    (cy, sy), (cp, sp), (cr, sr) = ((math.cos(a / 2), math.sin(a / 2)) for a in (yaw, pitch, roll))
    x, y = cy * cp * sr - sy * sp * cr, cy * sp * cr + sy * cp * sr
    return x, y, sy * cp * cr - cy * sp * sr, cy * cp * cr + sy * sp * sr


def quaternion_angles(rotation: Any) -> tuple[float, float, float]:
    """Return yaw, pitch and roll of a Quaternion message of any length; zeros for length 0."""
    x, y, z, w = rotation.x, rotation.y, rotation.z, rotation.w
    ahead, left = w * w + x * x - y * y - z * z, 2 * (w * z + x * y)
    pitch = math.atan2(2 * (w * y - x * z), math.hypot(ahead, left))
    roll = math.atan2(2 * (w * x + y * z), w * w - x * x - y * y + z * z)
    return math.atan2(left, ahead), pitch, roll
