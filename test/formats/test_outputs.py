"""An earlier run's output is replaced; anything else of that name is never lost."""

import os
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from signals import ROOT, dialogue, write_audio

from speaker_tracking import InputError, load_array
from speaker_tracking.formats.outputs import is_replaceable, writing_text
from speaker_tracking.formats.text.array_file import write_array
from speaker_tracking.formats.text.rttm import earlier_speakers

TURN = "SPEAKER take 1 0.648 1.600 <NA> <NA> 12 <NA> <NA>\n"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_each_stranger_is_kept_under_a_name_of_its_own(capsys):
    for text in ("first", "time_s,speaker,azimuth_deg,active\n", ""):
        Path("t.csv").write_text(text)
        with writing_text(Path("t.csv")) as file:
            file.write("new")
    found = {name: Path(name).read_text()[:5] for name in os.listdir()}
    assert found == {"t.csv": "new", "t.csv.bak": "first", "t.csv.bak1": "time_"}
    assert "t.csv was not from an earlier run: it is kept as t.csv.bak\n" in capsys.readouterr().err


def test_a_failed_run_leaves_a_stranger_in_place():
    Path("t.csv").write_text("notes")
    with pytest.raises(InputError), writing_text(Path("t.csv")):
        raise InputError
    assert os.listdir() == ["t.csv"]


@pytest.mark.parametrize("suffix", ["png", "pdf", "svg", "jpg"])
def test_our_picture_is_replaced_and_another_is_kept(cli, suffix):
    name = f"a.{suffix}"
    Figure().savefig(name)
    theirs = Path(name).read_bytes()
    assert "kept as" in cli("arrays", "pepper", "--plot", name)[1]
    assert "kept as" not in cli("arrays", "pepper", "--plot", name)[1]
    assert (len(os.listdir()), Path(f"{name}.bak").read_bytes()) == (2, theirs)


@pytest.mark.parametrize("inches", [(11, 4.5), (11, 6), (5, 5)])
def test_a_plot_as_earlier_releases_saved_it_is_ours(inches):
    Figure(figsize=inches).savefig("a.png", dpi=130)
    assert is_replaceable(Path("a.png"))


def test_our_tables_and_array_files_are_ours(cli):
    audio = write_audio("a.wav", dialogue()[:16000])
    assert cli("track", audio, "--array=locata", "-ot.csv", "--peaks=p.csv")[0] == 0
    write_array(Path("a.yaml"), load_array("pepper"))
    released = ("0.1/tracks.csv", "0.2/tracks.csv", "0.2/array.yaml")
    ours = "t.csv", "p.csv", "a.yaml", *(ROOT / "test/release/data" / name for name in released)
    assert all(Path(name).is_file() for name in ours)
    assert earlier_speakers(ROOT / "test/release/data/0.2/voices/turns.rttm")
    assert all(is_replaceable(Path(name)) for name in ours)
    assert not is_replaceable(ROOT / "config/array.yaml")


@pytest.mark.parametrize(
    "line", ["notes", TURN.replace("12", "SPEAKER_00"), TURN.replace("00", "")]
)
def test_turns_in_another_form_are_refused(line):
    path = Path("turns.rttm")
    path.write_text(TURN)
    assert earlier_speakers(path) == {"12"}
    path.write_text(TURN + line)
    with pytest.raises(InputError, match="not from an earlier run"):
        earlier_speakers(path)
