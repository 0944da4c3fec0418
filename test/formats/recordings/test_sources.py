"""Recordings as people have them: in several files, raw, piped, cut short or lossy."""

import io
import os
import re
import signal
import struct
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import soundfile
from signals import RATE, ROOT, assert_near, dialogue, directions, read_table, write_audio

from speaker_tracking import InputError
from speaker_tracking.formats.recordings.file_set import open_audio
from speaker_tracking.formats.recordings.recording import Request, open_recording

SAMPLES = np.random.default_rng(0).integers(-20000, 20000, (9000, 12)).astype(np.int16)
FOUR = SAMPLES[:, :4].copy()


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(*paths, raw=""):
    audio = open_audio([Path(path) for path in paths], raw)
    return np.vstack(list(audio.blocks(0.1))) * 2**15, "; ".join(audio.caveats)


def encoded(samples, container="WAV", subtype="PCM_16"):
    file = io.BytesIO()
    soundfile.write(file, samples, RATE, subtype, format=container)
    return file.getvalue()


def piped(data):
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=(data,), daemon=True).start()
    return "pipe"


def test_a_folder_is_read_in_natural_order():
    os.mkdir("take")
    for index, channel in enumerate(SAMPLES.T, 1):
        write_audio(f"take/Mic{index}.{'wav' if index % 2 else 'flac'}", channel)
    for name in ("notes.txt", "._Mic1.wav"):
        Path("take", name).write_text("not audio")
    audio, caveats = read("take")
    np.testing.assert_array_equal(audio, SAMPLES)
    assert not caveats
    assert "taken as given" in read("take/Mic1.wav", "take/Mic10.flac", "take/Mic2.flac")[1]


def test_files_of_unequal_length_or_rate():
    write_audio("a.wav", FOUR[:, :2])
    audio, caveats = read("a.wav", write_audio("b.wav", FOUR[:8000, 2:]))
    np.testing.assert_array_equal(audio, FOUR[:8000])
    assert "differ in length" in caveats
    with pytest.raises(InputError, match=r"16000 Hz and c\.wav at 48000 Hz"):
        read("a.wav", write_audio("c.wav", FOUR, 48000))
    with pytest.raises(InputError, match="given twice"):
        read("a.wav", "a.wav")


def test_several_arguments_give_the_one_files_table(cli):
    names = [write_audio(f"{index}.wav", one) for index, one in enumerate(dialogue().T)]
    cli("track", write_audio("all.wav", dialogue()), "--array", "locata", "-o", "all.csv")
    code, printed = cli("track", *names, "--array", "locata", "-o", "-")
    assert code == 0
    assert printed.startswith(Path("all.csv").read_text())
    assert "overwrite the input" in cli("track", *names, "--array", "locata", "-o", names[3])[1]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("s16le", FOUR.tobytes()),
        ("S16BE", FOUR.astype(">i2").tobytes()),
        ("s24le", (FOUR.astype("<i4") << 16).view("u1").reshape(-1, 4)[:, 1:].tobytes()),
        ("s32le", (FOUR.astype("<i4") << 16).tobytes()),
        ("f32le", (FOUR / 2**15).astype("<f4").tobytes()),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_raw_samples(name, data):
    Path("a.pcm").write_bytes(data + b"\1")
    audio, caveats = read("a.pcm", raw=f"{name}:16000:4")
    np.testing.assert_array_equal(audio, FOUR)
    assert "within a sample" in caveats
    np.testing.assert_array_equal(read(piped(data), raw=f"{name}:16000:4")[0], FOUR)


@pytest.mark.parametrize("kind", [("WAV",), ("WAVEX", "PCM_24"), ("RF64",), ("FLAC",)], ids=str)
def test_a_pipe_with_a_header(kind):
    np.testing.assert_array_equal(read(piped(encoded(FOUR, *kind)))[0], FOUR)


def test_a_pipe_beside_a_file_is_read_to_its_end():
    others = (write_audio(Path("b.wav"), FOUR[:, 2:]),)
    request = Request(Path(piped(encoded(FOUR[:, :2]))), "locata", more_paths=others)
    audio = np.vstack([chunk.samples for chunk in open_recording(request, 4.0).events])
    np.testing.assert_array_equal(audio * 2**15, FOUR)


def test_a_piped_wav_may_have_a_picture_before_its_samples():
    data = encoded(FOUR).replace(b"data", b"id3 \0\0\x30\0" + bytes(3 * 2**20) + b"data", 1)
    np.testing.assert_array_equal(read(piped(data))[0], FOUR)


@pytest.mark.parametrize("size", [0, 8000, FOUR.nbytes, 0x80000000, 0xFFFFFFFF])
def test_a_piped_wav_ends_with_its_samples_whatever_its_header_says(size):
    data = bytearray(encoded(FOUR))
    struct.pack_into("<I", data, data.index(b"data") + 4, size)
    data += b"LIST\x0c\0\0\0INFOabcdefgh" * (size == FOUR.nbytes)
    np.testing.assert_array_equal(read(piped(data))[0], FOUR)


def test_rows_come_as_the_audio_does_and_ctrl_c_keeps_the_outputs():
    arguments = "track - --raw f32le:16000:4 --array locata -o - --peaks peaks.csv"
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "speaker_tracking", *arguments.split()]
    environment = os.environ | {"SPEAKER_TRACKING_NO_NUMBA": "1", "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, env=environment, **pipes) as process:
        process.stdin.write(dialogue()[: 2 * RATE].astype("<f4").tobytes())
        process.stdin.flush()
        table = b"".join(process.stdout.readline() for _ in range(50))
        process.send_signal(signal.SIGINT)
        Path("t.csv").write_bytes(table + process.stdout.read())
        assert b"spoke for" in process.stderr.read()
    assert process.returncode == 0
    assert_near(directions(read_table("t.csv")), [40])
    assert len(read_table("peaks.csv").times) > 50


@pytest.mark.parametrize("length_known", [True, False])
def test_a_flac_that_a_power_loss_cut(cli, length_known):
    data = bytearray(encoded(dialogue(), "FLAC"))
    data[22:42] = data[22:42] if length_known else bytes(20)
    Path("cut.flac").write_bytes(data[: len(data) * 4 // 5])
    code, printed = cli("track", "cut.flac", "--array", "locata", "-o", "t.csv")
    assert code == 0
    assert "warning: cut.flac: the file is cut short" in printed
    assert_near(directions(read_table("t.csv")), [40, -100])
    assert 3.1 < read_table("t.csv").times[-1] < 3.5


@pytest.mark.parametrize("kind", [("OGG", "VORBIS"), ("MP3", "MPEG_LAYER_III")], ids=str)
def test_lossy_coding_draws_a_warning(kind):
    if not soundfile.check_format(*kind):
        pytest.skip(f"this libsndfile has no {kind[0]}")
    Path("lossy").write_bytes(encoded(FOUR[:, :2], *kind))
    assert read("lossy")[1] == "lossy coding spoils directions: record as WAV or FLAC"


@pytest.mark.parametrize(
    ("data", "raw", "cause"),
    [
        (b"\0\0\0\x20ftypM4A " + bytes(99), "", "M4A or MP4, which cannot .* `ffmpeg -i a "),
        (b"\x1a\x45\xdf\xa3" + bytes(99), "", "WebM"),
        (b"SQLite format 3" + bytes(99), "", r"end its name in \.db3$"),
        (FOUR.tobytes(), "", "--raw s16le:16000:4"),
        (encoded(FOUR, "FLAC")[:200], "", "cut short"),
        (encoded(FOUR), "s16le:16000:4", "leave out --raw"),
        (FOUR.tobytes(), "s16le:16000", "give format, rate and channels"),
        (b"", "s16le:16000:4", "holds no samples"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, raw, cause):
    Path("a").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read("a", raw=raw)


def test_raw_samples_that_begin_like_mp3_get_the_advice_for_raw_ones():
    Path("a.raw").write_bytes(b"\xff\xfb" + bytes(998))
    with pytest.raises(InputError, match="--raw s16le"):
        read("a.raw")


@pytest.mark.parametrize("option", ["-o", "--peaks"])
@pytest.mark.parametrize("name", ["other.wav", "no suffix"])
def test_a_table_never_replaces_a_recording(cli, option, name):
    Path(name).write_bytes(encoded(FOUR))
    code, printed = cli("track", write_audio("a.wav", FOUR), "--array", "locata", option, name)
    assert (code, Path(name).read_bytes()) == (2, encoded(FOUR))
    assert "is a recording" in printed


@pytest.mark.parametrize(
    ("late", "said"),
    [
        ([0, 0, 0, 0], ""),
        (
            [0, 20, 120, 55],
            "in 0.wav, 1.wav is 20 ms late, 2.wav is 120 ms late, 3.wav is 55 ms late",
        ),
        ([0, 40, 40, 40], "in 1.wav, 0.wav is 40 ms early, so"),
    ],
)
def test_recorders_that_started_apart_are_named(cli, late, said):
    channels = [np.roll(one, 16 * ms) for one, ms in zip(dialogue().T, late, strict=True)]
    names = [write_audio(f"{index}.wav", one) for index, one in enumerate(channels)]
    printed = cli("track", *names, "--array", "locata")[1]
    assert (said in printed, printed.count("share one clock")) == (True, bool(said))
    merged = cli("track", write_audio("all.wav", np.transpose(channels)), "--array", "locata")[1]
    assert re.sub(r"(\d)\.wav", r"channel \1", said) in merged
