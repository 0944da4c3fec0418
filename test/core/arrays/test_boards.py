"""Arrays that people buy or bring along, and the channels that are picked for them."""

import numpy as np
import pytest
from signals import RATE, assert_near, directions, read_table, speech, write_audio

from speaker_tracking import InputError, MicrophoneArray, Pipeline, load_array
from speaker_tracking.core.arrays.presets import PRESETS
from speaker_tracking.core.stream.channels import arrange, select
from speaker_tracking.core.stream.clock import Chunk
from speaker_tracking.formats.text.array_file import write_array

ODAS = """
raw: { fS = 16000; nChannels = 6; interface: { type = "file"; path = "//host/a#1.raw"; } }
mapping: { map: (2, 4, 3); }
general: {
    samplerate: { mu = 16000; };
    mics = (
        # { mu = (9, 9, 9); },
        { mu = ( +0.040, -0.000, +0.010 ); sigma2 = (0.0, 0.0, 0.0); },  // front
        /* { mu = (8, 8, 8); }, */
        { mu = [-2E-2, .035, 0.0]; direction = (0.0, 0.0, 1.0); },
        { mu : (-0.020,
                -0.035, 0.0); }
    );
};
"""


def ring(count):
    angles = 2 * np.pi * np.arange(count) / count
    return MicrophoneArray(0.06 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]))


@pytest.mark.parametrize(
    ("name", "microphone", "millimetres"),
    [
        ("respeaker_usb", 1, (0, -32, 0)),
        ("respeaker_v1", 1, (-16, 27.7, 0)),
        ("respeaker_4mic", 1, (0, 40.5, 0)),
        ("respeaker_6mic", 2, (-23.2, -40.1, 0)),
        ("matrix_creator", 2, (-48.50, -20.09, 0)),
        ("matrix_voice", 7, (-26.57, -27.58, 0)),
        ("uma8", 2, (37.2, 21.5, 0)),
        ("uma16", 10, (63, 21, 0)),
    ],
)
def test_positions_are_as_published(name, microphone, millimetres):
    assert 1000 * load_array(name).microphones[microphone] == pytest.approx(millimetres, abs=0.06)


@pytest.mark.parametrize("name", ["respeaker_usb", "uma16"])
def test_a_boards_own_recording_is_tracked_without_a_warning(cli, tmp_path, name):
    array = load_array(name)
    audio = np.zeros((2 * RATE, array.source_channels))
    audio[:, array.channels] = speech(array, -130, 1.4)
    path, table = write_audio(tmp_path / "a.wav", audio), tmp_path / "t.csv"
    printed = cli("track", path, "--array", name, "-o", table)[1]
    assert_near(directions(read_table(table)), [-130])
    assert "above its plane" in printed
    assert "warning" not in printed


def test_a_boards_channels():
    board = load_array("respeaker_usb")
    assert arrange(6, (), board, ()) == (board, [1, 2, 3, 4])
    assert arrange(4, (), board, ()) == (board, [0, 1, 2, 3])
    assert "channel 0 does not fit the array" in arrange(6, (), board, (0, 1, 2, 3))[0].caveat
    with pytest.raises(InputError, match="among the 6 channels of its board"):
        arrange(8, (), board, ())
    with pytest.raises(InputError, match="has its microphones on 1,2,3,4"):
        arrange(6, (), board, (0, 1, 2))


def test_channels_pick_from_a_larger_array():
    array, chunk = ring(32), Chunk(np.arange(32.0)[None], RATE, 0)
    picked = select(chunk, array, [8, 0, 20])
    assert picked.samples.tolist() == [[8, 0, 20]]
    np.testing.assert_array_equal(picked.array.microphones, array.microphones[[8, 0, 20]])
    assert select(chunk, array, [8, 0, 20]).array is picked.array
    with pytest.raises(InputError, match="pick 2 to 16"):
        select(chunk, array, [])
    with pytest.raises(InputError, match="3 channels and the array 4"):
        select(chunk, ring(4), [1, 2, 3])


def test_the_users_robot_wins_over_the_channel_map():
    pepper = load_array("pepper")
    array, picked = arrange(4, (0, 2, 1, 4), pepper, ())
    assert (array.microphones.tolist(), picked) == (pepper.microphones.tolist(), [0, 1, 2, 3])
    assert "is not that of pepper" in array.caveat


def test_a_robots_microphone_can_be_left_out_without_naming_the_robot():
    array, picked = arrange(4, (3, 5, 0, 2), None, (0, 2, 3))
    assert (array.names, picked) == (("rear left", "front left", "front right"), [0, 2, 3])


def test_a_configuration_of_odas(tmp_path):
    (tmp_path / "a.CFG").write_text(ODAS)
    write_array(tmp_path / "a.yaml", load_array(tmp_path / "a.CFG"))
    array = load_array(tmp_path / "a.yaml")
    assert array.microphones.tolist() == [[0.04, 0, 0.01], [-0.02, 0.035, 0], [-0.02, -0.035, 0]]
    assert arrange(6, (), array, ())[1] == [1, 3, 2]
    assert arrange(3, (), array, ())[1] == [0, 2, 1]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("(2, 4, 3)", "(0, 1, 2)", "count from 1"),
        ("(2, 4, 3)", "(2, 4)", "2 channels for 3 microphones"),
        ("(2, 4, 3)", "(2, 2, 3)", "not different channels"),
        ("+0.040", "4cm", "plain numbers"),
        ("map:", "plan:", "not a configuration of ODAS"),
    ],
)
def test_a_bad_configuration_is_named(tmp_path, old, new, cause):
    (tmp_path / "a.cfg").write_text(ODAS.replace(old, new))
    with pytest.raises(InputError, match=cause):
        load_array(tmp_path / "a.cfg")


def test_arrays_are_listed_and_drawn(cli, tmp_path):
    assert [line.split()[0] for line in cli("arrays")[1].splitlines()[1:]] == list(PRESETS)
    drawing = cli("arrays", "respeaker_usb", "--plot", tmp_path / "a.png")[1].split("\n\nchannel")[
        0
    ]
    marks = [word for word in drawing.split("^")[1].split() if word in "1234+"]
    assert marks == ["3", "4", "+", "2", "1"]
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert all(cli("arrays", name)[0] == 0 for name in PRESETS)


@pytest.mark.parametrize("count", [4, 6])
def test_the_advice_on_two_microphones_at_one_place_works(cli, tmp_path, count):
    config = ODAS.replace("(2, 4, 3)", "(2, 4, 3, 5)").replace(
        "# { mu = (9, 9, 9)", "{ mu = (0.04, 0, 0.01)"
    )
    (tmp_path / "a.cfg").write_text(config)
    array = load_array(tmp_path / "a.cfg")
    audio = np.zeros((2 * RATE, 6))
    audio[:, array.channels] = speech(array, -130, 1.4)
    path = write_audio(tmp_path / "a.wav", audio if count == 6 else audio[:, 1:5])
    command = "track", path, "--array", tmp_path / "a.cfg", "-o", tmp_path / "t.csv"
    code, printed = cli(*command)
    assert (code, "microphone 1 and microphone 3 are duplicated" in printed) == (2, True)
    assert cli(*command, *printed.rpartition("(")[2].strip(")\n").split())[0] == 0
    assert_near(directions(read_table(tmp_path / "t.csv")), [-130])
    with pytest.raises(InputError, match="duplicated"):
        Pipeline(array, RATE)


def on_the_hat(name, turn, playing=False):
    array, random = load_array(name), np.random.default_rng(0)
    audio = 1e-5 * random.standard_normal((2 * RATE, 8))
    audio[:, array.channels] = speech(array, 50, 1.4)
    audio[:, 6:] += 0.1 * playing * random.standard_normal((2 * RATE, 1))
    return np.roll(audio, turn, axis=1)


@pytest.mark.parametrize("playing", [False, True])
@pytest.mark.parametrize("name", ["respeaker_6mic", "respeaker_4mic_linear"])
def test_every_rotation_of_a_pi_hat_is_named(name, playing):
    array = load_array(name)
    for turn in range(8):
        chunk = Chunk(on_the_hat(name, turn, playing)[:1024], RATE, 0)
        undoing = [(channel + turn) % 8 for channel in array.channels]
        assert (f"rotated by {turn}" in select(chunk, array, []).notice) == bool(turn)
        assert not select(chunk, array, undoing).notice
        assert select(chunk, array, [(channel + 2) % 8 for channel in undoing]).notice


def test_dead_microphones_and_silence_are_no_rotation():
    audio = on_the_hat("respeaker_6mic", 0)
    for samples in (audio * [1, 1, 0, 0, 1, 1, 1, 1], 0 * audio, audio[:0]):
        assert not select(Chunk(samples, RATE, 0), load_array("respeaker_6mic"), []).notice


def test_the_advice_on_a_rotation_works(cli, tmp_path):
    path = write_audio(tmp_path / "a.wav", on_the_hat("respeaker_6mic", 4))
    command = "track", path, "--array", "respeaker_6mic", "-o", tmp_path / "t.csv"
    printed = cli(*command)[1]
    assert ("--channels 4,5,6,7,0,1" in printed, printed.count("warning")) == (True, 1)
    assert "warning" not in cli(*command, "--channels", "4,5,6,7,0,1")[1]
    assert_near(directions(read_table(tmp_path / "t.csv")), [50])
    assert "rotated by 4" in cli("calibrate", *command[1:])[1]
