"""Audio files as users have them: the clean file's result, or a message that names the cause."""

import struct

import numpy as np
import pytest
from scipy.signal import resample_poly
from signals import RATE, assert_near, dialogue, directions, read_table, write_audio

from speaker_tracking.formats.recordings.file_set import open_audio


def read(*paths):
    audio = open_audio(paths, "")
    return np.vstack(list(audio.blocks(1))), audio.duration, audio.caveats


def tracked(cli, path):
    code, printed = cli("track", path, "--array", "locata", "-o", path.with_name("out.csv"))
    assert code == 0, printed
    return directions(read_table(path.with_name("out.csv")))


@pytest.mark.parametrize(
    ("name", "container", "subtype", "rate"),
    [
        ("a.wav", "WAV", "PCM_U8", 16000),
        ("A.WAV", "WAV", "PCM_16", 44100),
        ("a.wav", "WAVEX", "PCM_24", 48000),
        ("a.wav", "WAV", "PCM_32", 22050),
        ("a.wav", "RF64", "FLOAT", 96000),
        ("a.wav", "WAV", "DOUBLE", 32000),
        ("A.FLAC", "FLAC", "PCM_24", 88200),
    ],
)
def test_audio_formats(cli, tmp_path, name, container, subtype, rate):
    audio = resample_poly(dialogue(), rate, RATE)
    path = write_audio(tmp_path / name, audio, rate, format=container, subtype=subtype)
    assert_near(tracked(cli, path), [40, -100])


@pytest.mark.parametrize("container", ["WAV", "WAVEX"])
@pytest.mark.parametrize("size", [0, 8000, 0x7FFFFFFF, 0xFFFFFFFF])
def test_an_unfinished_wav_header_loses_nothing(tmp_path, container, size):
    path = write_audio(tmp_path / "a.wav", dialogue(), format=container)
    clean, data = read(path)[0], bytearray(path.read_bytes())
    struct.pack_into("<I", data, 4, min(size + 36, 0xFFFFFFFF))
    struct.pack_into("<I", data, data.index(b"data") + 4, size)
    path.write_bytes(data + b"\1")
    audio, duration, (caveat,) = read(path, write_audio(tmp_path / "whole.wav", dialogue()))
    np.testing.assert_array_equal(audio, np.hstack([clean, clean]))
    assert (duration, "unfinished" in caveat) == (4.2, True)


def test_metadata_after_the_samples_is_not_audio(tmp_path):
    path = write_audio(tmp_path / "a.wav", dialogue())
    path.write_bytes(path.read_bytes() + b"LIST\x0c\0\0\0INFOabcdefgh")
    assert read(path)[1:] == (4.2, [])


def test_a_flac_of_unknown_length(cli, tmp_path):
    path = write_audio(tmp_path / "a.flac", dialogue())
    data = bytearray(path.read_bytes())
    data[22:42] = bytes(20)
    path.write_bytes(data)
    assert_near(tracked(cli, path), [40, -100])
