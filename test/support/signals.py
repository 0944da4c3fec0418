"""Test audio, and ways to look at tracks."""

from functools import cache
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import resample_poly

from speaker_tracking import Pipeline, load_array
from speaker_tracking.core.table import TrackTable
from speaker_tracking.simulation.scene import Scene, Talker
from speaker_tracking.simulation.voices import speak

ROOT = Path(__file__).parents[2]
RATE = 16000
SQUARE = load_array("locata")
CARDINAL = (0, 90, 180, -90)


def plane_wave(array, azimuth, signal, elevation=0):
    """Delay a signal to each microphone, with none of the product's acoustics."""
    toward = np.array([np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth)), 0])
    toward = toward * np.cos(np.radians(elevation)) + [0, 0, np.sin(np.radians(elevation))]
    lead = array.microphones @ toward / 343
    shifts = np.exp(2j * np.pi * np.outer(np.fft.rfftfreq(len(signal), 1 / RATE), lead))
    return np.fft.irfft(np.fft.rfft(signal)[:, None] * shifts, len(signal), axis=0)


def speech(array, azimuth, seconds=2.0, lead_in=0.6, elevation=0):
    random = np.random.default_rng(0)
    dry = np.append(np.zeros(round(lead_in * RATE)), speak(0, seconds, random))
    wet = plane_wave(array, azimuth, dry, elevation)
    return 0.05 * wet + 0.002 * random.standard_normal(wet.shape)


@cache
def cardinal(preset):
    """Four people speak in turn, for 1.2 s each: front, left, back and right."""
    talkers = [Talker(a, [(0.6 + 1.5 * i, 1.8 + 1.5 * i)]) for i, a in enumerate(CARDINAL)]
    return Scene(load_array(preset), talkers, 6.6).render()


@cache
def dialogue(preset="locata"):
    """Someone at 40 degrees, then someone at -100."""
    talkers = [Talker(40, [(0.6, 2.2)]), Talker(-100, [(2.4, 4.0)])]
    return Scene(load_array(preset), talkers, 4.2).render()


def head_turns(times):
    """Two turns at 120 degrees a second."""
    return np.radians(np.interp(times, [1.6, 2.1, 4.2, 5.2], [0, 60, 60, -60]))


@cache
def turning_scene():
    talkers = [Talker(60, [(0.6, 3.0), (6.2, 7.8)]), Talker(-60, [(3.4, 6.0)])]
    scene = Scene(load_array("nao_v5"), talkers, 8, yaw=head_turns)
    return scene, scene.render()


def as_driver(audio):
    """int16 at 48 kHz."""
    return np.round(resample_poly(audio, 3, 1) * 2**15).astype(np.int16)


def track(array, audio, config=None, rate=RATE, yaw=None):
    return TrackTable.of(Pipeline(array, rate, config).step(audio, yaw).tracks)


def read_table(path):
    rows = np.atleast_1d(np.genfromtxt(path, delimiter=",", names=True))
    ids, azimuths = rows["track_id"].astype(int), np.radians(rows["azimuth_deg"])
    return TrackTable(rows["time_s"], ids, azimuths, rows["active"] > 0)


def directions(table, start=0.0, end=np.inf):
    """Each id's mean azimuth in degrees while it speaks, in order of id."""
    chosen = table.active & (table.times >= start) & (table.times < end)
    return {
        int(i): np.angle(np.exp(1j * table.azimuths[chosen & (table.ids == i)]).sum(), deg=True)
        for i in np.unique(table.ids[chosen])
    }


def assert_near(found, expected, tolerance=3.0):
    found = list(found.values() if isinstance(found, dict) else found)
    assert len(found) == len(expected), found
    errors = (np.subtract(found, expected) + 180) % 360 - 180
    assert np.abs(errors).max(initial=0) <= tolerance, found


def assert_same_tracks(first, second, degrees=0.02):
    assert len(first.times) == len(second.times) > 0
    np.testing.assert_allclose(first.times, second.times, atol=1e-4)
    np.testing.assert_array_equal(first.ids, second.ids)
    np.testing.assert_array_equal(first.active, second.active)
    assert_near(np.degrees(first.azimuths), np.degrees(second.azimuths), degrees)


def write_audio(path, audio, rate=RATE, **options):
    soundfile.write(path, audio, rate, **options)
    return path
