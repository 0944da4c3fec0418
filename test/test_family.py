"""The random family that the defaults are chosen on."""

import subprocess
import sys

import numpy as np
import pytest
import soundfile
from scenes import seats
from scenes.member import STEP
from scenes.room import Room
from signals import ROOT, SQUARE


def test_the_rooms_tail_decays_as_told():
    room = Room(np.array([6, 5, 3.0]), np.array([3, 2, 1.0]), 0.6, 1.0)
    power = (room.tail(SQUARE, np.random.default_rng(0)) ** 2).mean(axis=1)
    assert 10 * np.log10(power[1600:3200].sum() / power[6400:8000].sum()) == pytest.approx(
        30, abs=1
    )


def test_a_member_is_written_as_evaluate_reads_it(cli, tmp_path):
    command = [sys.executable, ROOT / "scripts/simulate.py", "family", tmp_path, "--count=1"]
    subprocess.run(command, check=True)
    code, printed = cli("evaluate", tmp_path)
    row = printed.splitlines()[-1].split()
    missed, false_alarms, error = map(float, row[2:5])
    assert (code, row[1]) == (0, "tracking")
    assert (missed < 25, false_alarms < 15, error < 6) == (True, True, True), printed


def test_people_change_seats_between_rounds_and_are_heard_when_active(tmp_path):
    for person, sound in enumerate(np.random.default_rng(0).normal(0, 0.1, (seats.PEOPLE, 16000))):
        (tmp_path / str(person)).mkdir()
        soundfile.write(tmp_path / str(person) / "words.wav", np.pad(sound, 8000), 16000)
    member = seats.draw(1, 1, seats.invite(tmp_path, 1, 1))
    power = (member.audio[:, 0].reshape(-1, STEP) ** 2).mean(axis=1)
    spoken = member.active.any(axis=0)
    assert power[spoken].mean() > 3 * power[~spoken].mean()
    present = member.active.reshape(seats.PEOPLE, seats.ROUNDS, -1).any(axis=2)
    assert present.sum(axis=0).tolist() == [2] * seats.ROUNDS
    first, last = member.directions[:, 0], member.directions[:, -seats.INTERVAL - 1]
    assert np.abs(first - last).max() > 0.3
