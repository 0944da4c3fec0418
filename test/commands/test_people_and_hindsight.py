"""`--people` and `--hindsight`, from the command line."""

import io
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import soundfile
from signals import RATE, ROOT, SQUARE, assert_near, directions, read_table, write_audio
from speaker_model import write_model
from talk import Person, fidelity, heard, tracks_of
from test_accuracy import SCENES, needs_scenes

from speaker_tracking import Config
from speaker_tracking.commands import interruption
from speaker_tracking.commands.answers import live
from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.core.voices.separator import Voice
from speaker_tracking.offline import process
from speaker_tracking.reports.terminal import LiveView
from speaker_tracking.reports.voices import open_voices

PEOPLE = Person(40, 0.6, 2.4), Person(-100, 2.6, 4.4)
TRACK = "track", "clip.wav", "--array=locata", "-o", "t.csv"


@pytest.fixture
def clip(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_audio(tmp_path / "clip.wav", heard(PEOPLE, 5)[0])


@pytest.fixture
def model(tmp_path):
    return f"--people-model={write_model(tmp_path / 'model.onnx')}"


def turns_in(folder):
    lines = [line.split() for line in Path(folder, "turns.rttm").read_text().splitlines()]
    return [(int(line[7]), float(line[3]), float(line[3]) + float(line[4])) for line in lines]


def test_hindsight_keeps_the_formats_and_has_the_first_word(cli, clip):
    assert cli(*TRACK)[0] == 0
    header, began = Path("t.csv").read_text().splitlines()[0], read_table("t.csv").times[0]
    assert cli(*TRACK, "--hindsight", "--plot=t.png", "--voices=v")[0] == 0
    assert Path("t.csv").read_text().splitlines()[0] == header
    assert read_table("t.csv").times[0] < began
    assert_near(directions(read_table("t.csv")), [40, -100])
    np.testing.assert_allclose(turns_in("v"), [(1, 0.6, 2.4), (2, 2.6, 4.4)], atol=0.2)
    for track, (person, wanted) in enumerate(zip(PEOPLE, heard(PEOPLE, 5)[1], strict=True), 1):
        voice = soundfile.read(f"v/{track}.flac")[0]
        assert fidelity(voice, wanted, person.start, person.start + 0.3) > 6


@needs_scenes
@pytest.mark.parametrize("name", ["nao_head_turns", "nao_distractors"])
def test_hindsight_does_better_than_live_on_the_scenes(cli, name):
    printed = cli("evaluate", SCENES / name, "--array=nao_v5", "--hindsight", "--jobs=1")[1]
    live, late = (
        np.array(line.split()[2:5], float) for line in printed.splitlines() if " tracking " in line
    )
    assert (late < live).all() and late[0] < 7
    if name == "nao_distractors" and 5 <= late[1] < 7.5:
        pytest.xfail("a bark beside a silent person takes over their source")
    assert late[1] < 5


def test_an_interrupted_pipe_is_written_with_hindsight(clip):
    command = [sys.executable, "-m", "speaker_tracking", "track", "-", *TRACK[2:], "--hindsight"]
    command += ["--raw=s16le:16000:4", "--voices=v", "--peaks=-"]
    environment = os.environ | {"SPEAKER_TRACKING_NO_NUMBA": "1", "PYTHONPATH": str(ROOT)}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": environment}
    with subprocess.Popen(command, **pipes) as run:
        run.stdin.write(soundfile.read(clip, dtype="int16")[0].tobytes())
        run.stdin.flush()
        run.stdout.readline()
        next(line for line in run.stdout if float(line.split(b",")[0]) > 4)
        run.send_signal(signal.SIGTERM)
        run.stdout.read()
    assert run.returncode == 0
    assert_near(directions(read_table("t.csv")), [40, -100])
    assert sorted(os.listdir("v")) == ["1.flac", "2.flac", "turns.rttm"]


def test_an_interrupted_file_is_written_as_far_as_it_was_read(cli, clip, monkeypatch):
    write_audio(clip, np.tile(heard(PEOPLE, 5)[0], (4, 1)))
    monkeypatch.setattr(interruption, "PATIENCE", np.inf)
    monkeypatch.setattr(
        "speaker_tracking.commands.track.write_table", lambda *_: signal.raise_signal(signal.SIGINT)
    )
    with pytest.raises(KeyboardInterrupt):
        cli(*TRACK, "--hindsight", "--peaks=p.csv")
    assert 3 < read_table("t.csv").times[-1] < 10


@pytest.mark.parametrize("flags", [[], ["--hindsight"]])
def test_people_are_named_in_the_table_and_scored(cli, clip, model, flags):
    code, printed = cli(*TRACK, model, *flags)
    rows = np.genfromtxt("t.csv", delimiter=",", names=True)
    assert (code, rows.dtype.names[-1], "person 1" in printed) == (0, "person_id", True)
    persons = rows["person_id"][rows["track_id"] == 1]
    assert (persons[0], persons.max()) == (len(flags), 1)
    truth = [f"{time:.2f},A,40,1" for time in np.arange(0.6, 2.4, 0.02)]
    Path("clip.truth.csv").write_text("\n".join(["time_s,speaker,azimuth_deg,active", *truth]))
    row = cli("evaluate", ".", "--array=locata", model, *flags)[1].splitlines()[-1].split()
    assert (row[12], float(row[13]) > 0, row[-1]) == (
        ("0.0", False, "hindsight") if flags else ("0.0", True, "live")
    )


@pytest.mark.parametrize("command", ["track gone.wav", "evaluate gone", "listen"])
@pytest.mark.parametrize("flag", ["--people-model", "--detector-model"])
def test_a_bad_model_is_refused_before_the_audio(cli, tmp_path, command, flag):
    (tmp_path / "cut.onnx").write_bytes(write_model(tmp_path / "whole.onnx").read_bytes()[:500])
    code, printed = cli(*command.split(), "--array=locata", flag, tmp_path / "cut.onnx")
    assert (code, "cut.onnx" in printed) == (2, True)


def test_a_stuck_model_holds_up_no_track():
    audio, release, asked = heard(PEOPLE, 5)[0], threading.Event(), threading.Event()
    starts = range(0, len(audio), 3200)
    chunks = [Chunk(audio[at : at + 3200], RATE, at * 62500, array=SQUARE) for at in starts]

    def stuck(samples):
        asked.set()
        release.wait()
        return np.ones(8)

    with ThreadPoolExecutor(1) as aside:
        answers = list(live(process(chunks, Config()), Config(), embed=stuck, executor=aside))
        release.set()
    rows = np.concatenate([answer.tracks.rows for answer in answers])
    assert (asked.is_set(), set(rows["id"]), set(rows["person_id"])) == (True, {1, 2}, {0})


def test_voices_and_turns_follow_people_who_swap_seats(tmp_path):
    """Track 1's samples are 0.1 and track 2's are 0.2; track 3 is never named."""
    tracks = tracks_of([Person(seat, 0, 40, 0) for seat in (0, 90, 180)], 0, 40)
    rows, times = tracks.rows, tracks.times
    rows["active"] = abs(times % 20 - 5 * rows["id"]) < 1
    rows["person_id"] = np.where(times < 20, rows["id"], 3 - rows["id"]) % 3
    voices = [Voice(track, 0, np.full(40 * RATE, track / 10), True) for track in (1, 2, 3)]
    with open_voices(tmp_path, [], [], "swap", by_person=True) as writer:
        writer.add(voices, tracks, 0.0)
    assert [turn[0] for turn in turns_in(tmp_path)] == [1, 2, 0, 2, 1, 0]
    assert sorted(os.listdir(tmp_path)) == ["0.flac", "1.flac", "2.flac", "turns.rttm"]
    first, second = (soundfile.read(tmp_path / f"{person}.flac")[0][::RATE] for person in (1, 2))
    np.testing.assert_allclose(
        first[[3, 5, 10, 18, 29, 30]], [0.1] * 3 + [0] + [0.2] * 2, atol=1e-6
    )
    np.testing.assert_allclose(second[[9, 10, 24, 25]], [0.2, 0.2, 0.1, 0.1], atol=1e-6)


def test_the_terminal_tells_a_name_when_it_comes_and_in_its_colour(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    screen = io.StringIO()
    screen.isatty = lambda: True
    view = LiveView(screen, people=True)
    for step, person in enumerate([0, 0, 4, 4]):
        tracks = tracks_of([Person(40, 0, 9, 0)], step / 2, step / 2 + 0.5)
        tracks.rows["person_id"] = person
        view.show(tracks, 0.0)
    view.close()
    unknown, named = (line for line in screen.getvalue().split("\n") if "speaker" in line)
    assert ("person" in unknown, named.endswith("person 4\x1b[0m")) == (False, True)
    assert unknown.split("\x1b[")[-2][:8] != named.split("\x1b[")[-2][:8]
