"""Signals and lost terminals, on a process of the test's own."""

import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np
import pytest
from signals import RATE, ROOT, assert_near, dialogue, directions, read_table, write_audio

PIPED = "- --raw f32le:16000:4"


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@contextmanager
def tracking(arguments, screen=subprocess.PIPE, hang_up=signal.SIG_DFL):
    command = [sys.executable, "-m", "speaker_tracking", "track", "--array=locata", "-ot.csv"]
    environment = os.environ | {"SPEAKER_TRACKING_NO_NUMBA": "1", "PYTHONPATH": str(ROOT)}
    before = signal.signal(signal.SIGHUP, hang_up)
    pipes = {"stdin": subprocess.PIPE, "stdout": screen, "stderr": screen, "bufsize": 0}
    with subprocess.Popen(command + arguments.split(), env=environment, **pipes) as process:
        signal.signal(signal.SIGHUP, before)
        try:
            yield process
        finally:
            process.kill()


def send(process, audio):
    with suppress(BrokenPipeError):
        process.stdin.write(audio.astype("<f4").tobytes())


def await_rows(process):
    while not any(path.stat().st_size > 5000 for path in Path().glob(".*/t.csv")):
        assert process.poll() is None
        time.sleep(0.02)


def test_a_hang_up_keeps_a_live_table_though_the_terminal_is_gone():
    ours, terminal = pty.openpty()
    with tracking(PIPED, terminal) as process:
        os.close(terminal)
        send(process, dialogue()[: 2 * RATE])
        await_rows(process)
        os.close(ours)
        send(process, np.full((RATE, 4), np.nan))  # draws a warning before the signal comes
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGHUP)
        assert process.wait(60) == 0
    assert_near(directions(read_table("t.csv")), [40])


def test_a_reader_that_leaves_ends_a_live_run_and_the_table_is_kept():
    with tracking(f"{PIPED} --peaks -") as process:
        send(process, dialogue()[: 2 * RATE])
        await_rows(process)
        process.stdout.close()
        # It learns of that only by writing, so the input goes on as a live one would.
        for _ in range(20):
            send(process, dialogue()[2 * RATE :])
        assert process.wait(60) == 128 + signal.SIGPIPE
    assert_near([directions(read_table("t.csv"))[1]], [40])


def test_under_nohup_it_goes_on():
    with tracking(PIPED, hang_up=signal.SIG_IGN) as process:
        send(process, dialogue()[: 2 * RATE])
        await_rows(process)
        process.send_signal(signal.SIGHUP)
        send(process, dialogue()[2 * RATE :])
        process.stdin.close()
        assert process.wait(60) == 0
    assert_near(directions(read_table("t.csv")), [40, -100])


def test_a_hang_up_on_a_file_leaves_the_earlier_table_and_no_scraps():
    write_audio("long.wav", np.tile(dialogue(), (40, 1)))
    Path("t.csv").write_text("whole")
    with tracking("long.wav") as process:
        await_rows(process)
        process.send_signal(signal.SIGHUP)
        assert process.wait(60) == 130
    assert (sorted(os.listdir()), Path("t.csv").read_text()) == (["long.wav", "t.csv"], "whole")
