"""The direct path from a far speaker to each microphone."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ..settings.units import SPEED_OF_SOUND
from .angles import angles_of, unit_vectors
from .geometry import MeasuredResponses, MicrophoneArray, Sphere


def direct_path(
    array: MicrophoneArray, frequencies: np.ndarray, directions: np.ndarray
) -> np.ndarray:
    """Return responses (frequencies, directions, microphones), frequencies in Hz.

    `directions` (count, 3) are unit vectors. Each channel's delay and polarity are included.
    """
    model, wavenumbers = array.model, 2 * np.pi * frequencies / SPEED_OF_SOUND
    if isinstance(model, Sphere):
        normals = array.places / model.radius
        terms = _rayleigh_terms(tuple((wavenumbers * model.radius).tolist()))
        legendre = np.polynomial.legendre.legvander(directions @ normals.T, terms.shape[1] - 1)
        responses = np.tensordot(terms, legendre, axes=(1, 2))
    elif isinstance(model, MeasuredResponses):
        responses = _interpolated(model, frequencies, directions)
    else:
        responses = np.exp(1j * wavenumbers[:, None, None] * (directions @ array.microphones.T))
    if array.delays.any():
        responses = responses * np.exp(-2j * np.pi * frequencies[:, None, None] * array.delays)
    return responses * array.polarities


def pair_phases(
    array: MicrophoneArray, frequencies: np.ndarray, directions: np.ndarray
) -> Iterator[np.ndarray]:
    """Yield each frequency's DP-RTFs at magnitude 1, as (pairs, directions)."""
    first, second = array.pairs.T
    for responses in direct_path(array, frequencies, directions):
        phases = _unit(responses.T.astype(np.complex64, order="C"))
        yield phases[second] * phases[first].conj()


def _unit(values: np.ndarray) -> np.ndarray:
    return values / np.maximum(np.abs(values), 1e-30)


def _interpolated(
    model: MeasuredResponses, frequencies: np.ndarray, directions: np.ndarray
) -> np.ndarray:
    """Blend the nearest measurements, each without the delay that all its channels share."""
    delays = np.arange(model.impulse_responses.shape[-1]) / model.sample_rate
    measured = model.impulse_responses @ np.exp(-2j * np.pi * np.outer(delays, frequencies))
    measured = measured * _unit(measured[:, :1]).conj()
    low, high = model.elevations.min(), model.elevations.max()
    azimuths, elevations = angles_of(directions)
    wanted = unit_vectors(azimuths, elevations.clip(low, high))
    known = unit_vectors(model.azimuths, model.elevations)
    distances = np.arccos((wanted @ known.T).clip(-1, 1))
    nearest = np.argsort(distances, axis=1)[:, : 2 if low == high else 4]
    shares = 1 / (np.take_along_axis(distances, nearest, axis=1) + 1e-9)
    shares /= shares.sum(axis=1, keepdims=True)
    return np.einsum("dn,dnmf->fdm", shares, measured[nearest])


@lru_cache(maxsize=4)
def _rayleigh_terms(sizes: tuple[float, ...]) -> np.ndarray:
    """Return the series (sizes, orders) for the pressure on a sphere of wavenumber x radius."""
    size = np.maximum(sizes, 0.01)
    orders = np.arange(int(size.max()) + 15)
    # Spherical Hankel functions by their recurrence: importing scipy.special takes 0.2 s.
    hankel = [np.exp(-1j * size) / size, 1j * np.exp(-1j * size) / size]
    for order in orders[:-1]:
        hankel.append((2 * order + 1) / size * hankel[-1] - hankel[-2])
    values, size = np.transpose(hankel), size[:, None]
    slope = values[:, :-1] - (orders + 1) / size * values[:, 1:]
    return (2 * orders + 1) * 1j ** (orders - 1) / (size**2 * slope)
