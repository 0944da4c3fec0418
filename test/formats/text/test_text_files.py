"""Text files as users have them: the clean file's result, or a message that names the cause."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from signals import ROOT, SQUARE, assert_near, dialogue, directions, read_table, write_audio

from speaker_tracking import Config, InputError, load_array, load_config
from speaker_tracking.core.settings.config import DECLARATIONS
from speaker_tracking.formats.text.array_file import write_array
from speaker_tracking.formats.text.config_file import read_parameters
from speaker_tracking.formats.text.tables import read_yaw

ARRAY = "# gr\u00f6\u00dfe\nmicrophones:\n  - [0.05, 0, 0]\n  - [0, 5e-2, 0]\n  - [-.05, 0, 0]\n"
YAW = "time_s,yaw_deg\n0.0,1.5\n0.5,-90.25\n"
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, newline):
    def saved(text):
        (tmp_path / "file").write_bytes(text.replace("\n", newline).encode(encoding))
        return tmp_path / "file"

    assert load_array(saved(ARRAY)).microphones.tolist() == [
        [0.05, 0, 0],
        [0, 0.05, 0],
        [-0.05, 0, 0],
    ]
    assert load_config(saved("tracking:\n  lifetime: 7\n")).tracking.lifetime == 7
    assert read_yaw(saved(YAW))[1][1:3] == (500_000_000, np.radians(-90.25))


@pytest.mark.parametrize(
    "text",
    [
        YAW.replace(",", ";").replace(".", ","),
        YAW.replace(",", "\t"),
        YAW.replace(",", "   "),
        YAW.replace(",", " , "),
        "Head yaw, run 3\n\n" + YAW.replace("\n", "\n\n") + ",\n",
        '"Yaw_Deg","note","TIME_S"\n"1,5",a,0\n"-90,25",,"0,5"',
    ],
)
def test_table_dialects(tmp_path, text):
    (tmp_path / "yaw.csv").write_text(text)
    found = [reading[1:3] for reading in read_yaw(tmp_path / "yaw.csv")]
    assert found == [(0, np.radians(1.5)), (500_000_000, np.radians(-90.25))]


def test_a_table_may_come_through_a_pipe_and_repeat_its_rows():
    reader, writer = os.pipe()
    with open(reader), open(writer, "w") as file:
        file.write(YAW + "0.5,-90.25\n1,0\n")
        file.close()
        readings = read_yaw(Path(f"/dev/fd/{reader}"))
    assert [reading.stamp / 1e9 for reading in readings] == [0, 0.5, 0.5, 1]


def test_damaged_responses_are_named(tmp_path):
    np.savez_compressed(tmp_path / "r.npz", impulse_responses=np.arange(999.0))
    data = (tmp_path / "r.npz").read_bytes()
    (tmp_path / "r.npz").write_bytes(data[:71] + 99 * b"\xff" + data[170:])
    (tmp_path / "a.yaml").write_text(ARRAY + "responses: r.npz")
    with pytest.raises(InputError, match=r"cannot read .*r\.npz"):
        load_array(tmp_path / "a.yaml")


def test_pitch_and_roll_are_optional(tmp_path):
    (tmp_path / "yaw.csv").write_text("pitch_deg,time_s,yaw_deg\n-25,0,10\n")
    assert np.degrees(read_yaw(tmp_path / "yaw.csv")[0][2:5]) == pytest.approx([10, -25, 0])
    (tmp_path / "yaw.csv").write_text("time_s,yaw_deg,roll_deg\n0,10,5\n")
    assert np.degrees(read_yaw(tmp_path / "yaw.csv")[0][2:5]) == pytest.approx([10, 0, 5])


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (read_yaw, YAW.replace(".", ","), "line 2.*decimal commas"),
        (read_yaw, YAW.replace("1.5", "left"), "line 2: yaw_deg is 'left'"),
        (read_yaw, YAW + "1,0\n1,0\n1,x\n1,x\n", "line 6: yaw_deg is 'x'"),
        (read_yaw, YAW.replace("1.5", "nan"), "line 2: yaw_deg is 'nan'"),
        (read_yaw, YAW.replace("0.0", "#DIV/0!"), "line 2: time_s is '#DIV/0!'"),
        (read_yaw, "time_s,yaw_deg\n", "no rows"),
        (load_config, "\n", "is empty"),
        (read_yaw, YAW + "0.1,0\n", "goes back"),
        (load_array, "microphones: [[3, 2, 0], [-3, 2, 0]]", "divide centimetres by 100"),
        (load_array, "microphones: [[30, 20, 0], [-30, 20, 0]]", "millimetres by 1000"),
        (load_array, "microphones: [[0, 0, 0], [0, 0.001, 0]]", "duplicated"),
        (load_array, "microphones: [[0, 0, 0], [0, 0, 0.1]]", "collinear"),
        (load_array, "microphones: [[0,05, 0, 0], [0, 0,05, 0]]", "decimal point"),
        (load_array, "microphones: [[0, 0, 0]]", "list 2 to 16"),
        (load_array, ARRAY.replace("microphones", "microfones"), "did you mean 'microphones'"),
        (load_array, ARRAY + "sphere: {radius: 5}", "metres"),
        (load_array, ARRAY + "sphere: 0.05", "write the sphere as"),
        (load_array, ARRAY + "responses: gone.npz", "cannot read .*gone.npz"),
        (load_array, ARRAY + "delays: [0, 1, 0]", "delays are in seconds"),
        (load_array, ARRAY + "delays: [0, 0]", "list of 3 numbers"),
        (load_array, ARRAY + "delays: 0", "list of 3 numbers"),
        (load_array, ARRAY + "polarities: [1, 0, 1]", "1 or -1"),
        (load_array, ARRAY + "sphere: {radius: 0.05, normals: [[0, 0, 0]]}", "a direction"),
        (load_array, ARRAY + ARRAY, "given twice"),
        (load_array, "My array\n" + ARRAY, "# before a title"),
        (load_array, "microphones: " + "[" * 5000, "nested too deeply"),
        (load_config, "tracking: {lifetim: 3}", "did you mean 'tracking.lifetime'"),
        (load_config, "tracking:\n  lifetime: 0,5", "must be a number"),
        (load_config, "tracking: {lifetime: -1}", "use 0.1 to 3600 s"),
        (load_config, "tracking: {lifetime: .nan}", "use 0.1 to 3600 s"),
        (load_config, "features: {ctf_length: 2.5}", "whole number"),
        (load_config, "features: {whitening: 1}", "true or false"),
        (load_config, "a: &a {b: *a}", "nested"),
    ],
)
def test_bad_text_is_named(tmp_path, reader, text, cause):
    (tmp_path / "file.txt").write_text(text)
    with pytest.raises(InputError, match=cause):
        reader(tmp_path / "file.txt")


def test_a_text_parameter_left_blank_is_empty(tmp_path):
    (tmp_path / "a.yaml").write_text("sectors:\n  ignore:\n")
    assert load_config(tmp_path / "a.yaml") == Config()


def test_an_array_is_written_whole(tmp_path):
    array = replace(load_array("nao_v5"), delays=[0, 6.25e-5, 0, -1e-6], polarities=[1, 1, -1, 1])
    write_array(tmp_path / "a.yaml", array)
    again = load_array(tmp_path / "a.yaml")
    assert (again.names, again.model) == (array.names, array.model)
    for name in ("microphones", "delays", "polarities"):
        np.testing.assert_array_equal(getattr(again, name), getattr(array, name))


def test_measured_responses_are_used(cli, tmp_path):
    """These responses say that the array is mounted 30 degrees off its listed positions."""
    azimuths = np.arange(0, 360, 10)
    toward = np.array([np.cos(np.radians(azimuths + 30)), np.sin(np.radians(azimuths + 30))])
    lead = (SQUARE.microphones[:, :2] @ toward).T / 343 * 48000
    responses = np.sinc(np.arange(128) - 64 + lead[..., None])
    np.savez(
        tmp_path / "r.npz", impulse_responses=responses, azimuths_deg=azimuths, sample_rate=48000
    )
    (tmp_path / "a.yaml").write_text(
        f"microphones: {SQUARE.microphones.tolist()}\nresponses: r.npz"
    )
    audio = write_audio(tmp_path / "a.wav", dialogue())
    assert cli("track", audio, "--array", tmp_path / "a.yaml", "-o", tmp_path / "t.csv")[0] == 0
    assert_near(directions(read_table(tmp_path / "t.csv")), [10, -130])


def test_shipped_parameter_files(cli):
    assert (ROOT / "config/default.yaml").read_text() == cli("defaults")[1]
    assert load_config(ROOT / "config/default.yaml") == Config()
    paper = load_config(ROOT / "config/paper.yaml")
    assert (paper.features.ctf_length, paper.localization.step_size) == (8, 0.07)
    assert np.radians(paper.tracking.spread) ** 2 == pytest.approx(0.03, rel=1e-3)
    assert load_array(ROOT / "config/array.yaml").model.radius == 0.05


def test_the_papers_settings_do_not_lean_on_a_default():
    in_use = {name for name, declaration in DECLARATIONS.items() if not declaration.retired}
    stages = {name for name in in_use if name.startswith(("features", "localization", "tracking"))}
    assert stages - read_parameters("paper").keys() <= {"features.detector_model"}
