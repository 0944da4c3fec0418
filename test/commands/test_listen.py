"""`listen`, on a PulseAudio server of the test's own, through ALSA and PortAudio."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack
from ctypes.util import find_library
from importlib.util import find_spec

import numpy as np
import pytest
from signals import RATE, ROOT, assert_near, directions, read_table, speech, write_audio

from speaker_tracking import load_array

# PortAudio 19.6 aborts unless there is a default, as every real configuration has.
ALSA = """
pcm.board {{ type pulse; server "{server}"; device board.monitor }}
pcm.default {{ type pulse; server "{server}" }}
"""
DEADLINE = 150
MAP = "front-left,front-right,rear-left,rear-right,front-center,lfe"


class Card:
    """A six-channel device that hears what `play` is given."""

    def __init__(self, folder, stack):
        self.folder, self._stack, server = folder, stack, f"unix:{folder}/socket"
        (folder / "asound.conf").write_text(ALSA.format(server=server))
        private = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "PULSE_STATE_PATH"), str(folder))
        self._environment = os.environ | private | {
            "ALSA_CONFIG_PATH": str(folder / "asound.conf"),
            "DBUS_SESSION_BUS_ADDRESS": "disabled:",
            "DBUS_SYSTEM_BUS_ADDRESS": "disabled:",
            "JACK_DEFAULT_SERVER": folder.name,
            "PULSE_SERVER": server,
            "PYTHONPATH": str(ROOT),
        }  # fmt: skip
        self.server = self._start(
            "pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm",
            "-L", f"module-native-protocol-unix auth-anonymous=1 socket={folder}/socket",
            "-L", f"module-null-sink sink_name=board rate={RATE} channel_map={MAP} norewinds=1",
            stderr=subprocess.DEVNULL,
        )  # fmt: skip
        while not (folder / "socket").exists():
            assert self.server.poll() is None, "PulseAudio did not start"
            time.sleep(0.05)

    def _start(self, *command, **pipes):
        process = subprocess.Popen(command, env=self._environment, text=True, **pipes)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        watchdog = threading.Timer(DEADLINE, process.kill)
        watchdog.start()
        self._stack.callback(watchdog.cancel)
        return process

    def listen(self, *arguments):
        command = sys.executable, "-m", "speaker_tracking", "listen", "--array", "respeaker_usb"
        return self._start(*command, *arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)

    def play(self, azimuth):
        board = np.pad(speech(load_array("respeaker_usb"), azimuth, 4, 1), ((0, 0), (1, 1)))
        path = write_audio(self.folder / "a.wav", np.tile(board, (12, 1)))
        return self._start("paplay", "--device=board", f"--channel-map={MAP}", path)


@pytest.fixture
def card(tmp_path_factory):
    # Importing it here would make PortAudio probe the machine's own devices.
    if not (find_spec("sounddevice") and find_library("portaudio")):
        pytest.skip("needs sounddevice and PortAudio: apt install libportaudio2")
    if not (shutil.which("pulseaudio") and shutil.which("paplay")):
        pytest.skip("needs a virtual device: apt install pulseaudio libasound2-plugins")
    with ExitStack() as stack:
        yield Card(tmp_path_factory.mktemp("card"), stack)


def read_until(process, words):
    printed = ""
    while words not in printed:
        line = process.stdout.readline()
        assert line, printed
        printed += line
    return printed


def test_it_lists_the_devices_when_unsure(card):
    process = card.listen()
    printed = process.communicate(timeout=60)[0]
    assert process.returncode == 2
    assert all(words in printed for words in ("--device", "board  (up to", "default  (up to"))


def test_it_shows_the_speaker_reports_an_overrun_and_keeps_its_outputs_on_ctrl_c(card):
    table, plot = card.folder / "t.csv", card.folder / "t.png"
    # At this rate the server's buffer holds under a second.
    process = card.listen("--device", "board", "--rate", "192000", "-o", table, "--plot", plot)
    read_until(process, "Listening to board")
    card.play(70)
    shown = read_until(process, "speaker 1 at azimuth").split("azimuth ")[1]
    assert_near([int(shown.split(",")[0])], [70], 5)
    process.send_signal(signal.SIGSTOP)
    time.sleep(2)
    process.send_signal(signal.SIGCONT)
    read_until(process, "overrun")
    process.send_signal(signal.SIGINT)
    assert "spoke for" in process.stdout.read()
    assert process.wait() == 0
    assert_near(directions(read_table(table)), [70])
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_a_hang_up_keeps_the_table(card):
    process = card.listen("--device", "board", "-o", card.folder / "t.csv")
    read_until(process, "Listening to board")
    card.play(70)
    read_until(process, "speaker 1 at azimuth")
    process.send_signal(signal.SIGHUP)
    assert process.wait(60) == 0
    assert_near(directions(read_table(card.folder / "t.csv")), [70], 5)


def test_a_device_that_goes_away_is_reported_and_loses_nothing(card):
    process = card.listen("--device", "board", "-o", card.folder / "t.csv")
    read_until(process, "Listening to board at 16000 Hz")
    card.play(-100)
    read_until(process, "speaker 1 at azimuth")
    card.server.kill()
    assert "the device board went away" in process.stdout.read()
    assert process.wait() == 2
    assert_near(directions(read_table(card.folder / "t.csv")), [-100], 5)
