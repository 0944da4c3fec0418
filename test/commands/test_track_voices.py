"""`track --voices`, with our own tracks."""

import runpy

import numpy as np
import pytest
import soundfile
from signals import RATE, SQUARE, write_audio
from talk import Person, fidelity, heard, laid_out
from test_accuracy import SCENES, needs_scenes

from speaker_tracking import Config, Pipeline, Separator
from speaker_tracking.commands.answers import in_hindsight, live
from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.offline import process
from speaker_tracking.reports.voices import open_voices

PEOPLE = Person(40, 0.6, 3.0), Person(-100, 2.0, 4.4)
# Gains over the first microphone, in SIR and STOI.
TARGETS = {"nao_overlap": (12, 0.14), "real_clean": (10, 0.12), "real_noisy": (4, 0.02)}


@pytest.fixture
def meeting(tmp_path):
    return write_audio(tmp_path / "our meeting.wav", heard(PEOPLE, 4.5)[0], subtype="FLOAT")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_voices_and_turns_are_written_as_the_library_gives_them(cli, meeting, tmp_path):
    folder = tmp_path / "new" / "voices"
    assert cli("track", meeting, "--array=locata", "--voices", folder)[0] == 0
    assert names(folder) == ["1.flac", "2.flac", "turns.rttm"]
    audio, separator = soundfile.read(meeting)[0], Separator(SQUARE, RATE)
    tracks = Pipeline(SQUARE, RATE).step(audio).tracks
    expected = laid_out(separator.step(audio, tracks) + separator.flush(), len(audio))
    lines = [line.split() for line in (folder / "turns.rttm").read_text().splitlines()]
    for track, (person, wanted) in enumerate(zip(PEOPLE, heard(PEOPLE, 4.5)[1], strict=True), 1):
        voice, rate = soundfile.read(folder / f"{track}.flac")
        assert (rate, voice.shape) == (RATE, wanted.shape)
        assert fidelity(voice, wanted) > 10
        assert fidelity(voice, wanted, person.start, person.start + 0.3) > 6
        assert fidelity(voice, expected[track]) > 40
        own = [line for line in lines if line[7] == str(track)]
        assert own[0][:3] == ["SPEAKER", "our_meeting", "1"]
        assert own[0][5:] == ["<NA>", "<NA>", str(track), "<NA>", "<NA>"]
        assert float(own[0][3]) == pytest.approx(person.start, abs=0.7)
        assert float(own[-1][3]) + float(own[-1][4]) == pytest.approx(person.end, abs=0.4)


def test_a_run_replaces_only_an_earlier_runs_files_and_only_if_it_succeeds(cli, meeting, tmp_path):
    folder = tmp_path / "voices"
    cli("track", meeting, "--array=locata", "--voices", folder)
    (folder / "notes.flac").write_text("mine")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert cli("track", meeting, "--array=locata", "--voices", folder, "-o", tmp_path)[0] == 2
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
    silence = write_audio(tmp_path / "silence.wav", np.zeros((RATE, 4)))
    assert cli("track", silence, "--array=locata", "--voices", folder)[0] == 0
    assert names(folder) == ["notes.flac", "turns.rttm"]
    assert (folder / "turns.rttm").read_text() == ""


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["our meeting.wav", "--voices=our meeting.wav"], "is an existing file"),
        (["our meeting.wav", "--voices=."], "7.flac is not from an earlier run"),
        (["7.flac", "--voices=."], "would overwrite the input"),
        (["7.flac", "--voices=out", "-o", "out/turns.rttm"], "would overwrite the other output"),
        (["7.flac", "--voices=out", "-o", "out/1.flac"], "is the name of a voice"),
        (["7.flac", "--voices=7.flac/out"], "cannot write"),
    ],
)
def test_nothing_of_the_users_is_overwritten(cli, meeting, monkeypatch, arguments, cause):
    monkeypatch.chdir(meeting.parent)
    write_audio("7.flac", np.zeros((RATE, 4)))
    code, printed = cli("track", "--array=locata", *arguments)
    assert code == 2
    assert cause in printed
    assert names(meeting.parent) == ["7.flac", "our meeting.wav"]


def test_anothers_turns_are_not_lost(cli, meeting, tmp_path):
    turns, line = tmp_path / "turns.rttm", "SPEAKER a 1 0.500 1.000 <NA> <NA> {} <NA> <NA>\n"
    turns.write_text(line.format("SPEAKER_00"))
    code, printed = cli("track", meeting, "--array=locata", "--voices", tmp_path)
    assert (code, "not from an earlier run" in printed) == (2, True)
    assert turns.read_text() == line.format("SPEAKER_00")
    turns.write_text(line.format(5))
    assert cli("track", meeting, "--array=locata", "--voices", tmp_path)[0] == 0
    assert turns.with_name("turns.rttm.bak").read_text() == line.format(5)


@pytest.mark.parametrize("answers", [live, in_hindsight])
def test_the_voices_keep_the_tables_time_over_lost_audio_and_a_bag_that_loops(tmp_path, answers):
    audio, (wanted,) = heard(PEOPLE[:1], 3)
    starts = [first for first in range(0, len(audio), 1600) if not 1.5 <= first / RATE < 2]
    chunks = [Chunk(audio[at : at + 1600], RATE, at * 62500, array=SQUARE) for at in starts]
    with open_voices(tmp_path, [], [], "loop") as writer:
        for answer in answers(process(2 * chunks, Config()), Config(), voices=True):
            writer.add(answer.voices, answer.tracks, answer.offset)
    for track, offset in (1, 0), (2, answer.offset):
        voice = soundfile.read(tmp_path / f"{track}.flac")[0][round(offset * RATE) :]
        assert min(fidelity(voice, wanted, 0.6, 1.4), fidelity(voice, wanted, 2.1, 2.9)) > 10
        assert not voice[round(1.7 * RATE) : round(1.85 * RATE)].any()


def test_clipping_is_said(cli, tmp_path):
    loud = write_audio(tmp_path / "a.wav", 100 * heard(PEOPLE, 4.5)[0][:32000], subtype="FLOAT")
    assert "were clipped" in cli("track", loud, "--array=locata", "--voices", tmp_path)[1]


@needs_scenes
@pytest.mark.parametrize("name", TARGETS)
def test_gains_on_the_scoring_scenes(cli, tmp_path, name):
    array = "nao_v5" if name.startswith("nao") else SCENES / name / "array.yaml"
    for clip in (SCENES / name).glob("*.flac"):
        assert cli("track", clip, "--array", array, "--voices", tmp_path / clip.stem)[0] == 0
    scorer = runpy.run_path(str(SCENES.parent / "score_voices.py"))
    found = scorer["score_set"](SCENES / name, tmp_path)
    assert found["SIR_gain"] >= TARGETS[name][0]
    assert found["STOI_gain"] >= TARGETS[name][1]
