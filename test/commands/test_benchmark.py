import subprocess
import sys

import numpy as np
import pytest
from speaker_model import write_model

from speaker_tracking.commands.main import main

CASES = "speaker_tracking.commands.benchmark.CASES"


def test_the_stages_are_timed_for_every_case(capsys, monkeypatch):
    monkeypatch.setattr(CASES, ((3, 2),))
    assert main(["benchmark", "--seconds", "5"]) == 0
    row = np.loadtxt(capsys.readouterr().out.splitlines()[-1:])
    assert row[:2].tolist() == [3, 10]
    assert row.shape == (11,)
    assert (row > 0).all()


def test_the_flags_of_track_are_timed(capsys, monkeypatch, tmp_path):
    asked = []
    monkeypatch.setattr(
        "speaker_tracking.evaluation.side_by_side.speed_and_memory",
        lambda work, flags: asked.append((work.repeats, flags)) or (1, 1),
    )
    people = f"--people-model={write_model(tmp_path / 'model.onnx')}"
    assert main(["benchmark", "--seconds", "5", "--hindsight", people]) == 0
    assert asked[-4:-2] == [(1, [people]), (1, [people, "--hindsight"])]
    assert asked[-1] == (3 * 3600 / 5, ["--hindsight"])
    assert capsys.readouterr().out.splitlines()[-1].split()[:2] == ["--hindsight", "10800"]


def test_a_peer_gets_the_same_audio_and_array(capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(CASES, ((3, 1),))
    peer = f"cp in.raw microphones.txt {tmp_path}"
    assert main(["benchmark", "--seconds", "5", "--runs", "1", "--peer", peer]) == 0
    *_, row, start_up = capsys.readouterr().out.splitlines()
    assert row.split()[:2] == ["3", "5"]
    assert len(row.split()) == 7
    assert "the first run ever" in start_up
    assert (tmp_path / "in.raw").stat().st_size == 5 * 16000 * 3 * 2
    assert np.loadtxt(tmp_path / "microphones.txt").shape == (3, 3)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--runs", "0"], "use 1 to 100"),
        (["--array", "locata"], "together"),
        (["--array", "locata", "--input", __file__], "is not audio"),
    ],
)
def test_bad_arguments_are_named(capsys, arguments, said):
    assert main(["benchmark", *arguments]) == 2
    assert said in capsys.readouterr().err


def test_only_a_long_first_run_waits_for_the_compiler(monkeypatch, tmp_path):
    pytest.importorskip("numba")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("SPEAKER_TRACKING_NO_NUMBA", raising=False)
    program = """
from speaker_tracking.core.warmup import prepare, switch
for duration in 5, 600, None:
    print(prepare(duration), switch.compiled("features"))
"""
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.splitlines() == ["False False", "True True", "True True"]
