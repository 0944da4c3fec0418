import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from signals import (
    CARDINAL,
    ROOT,
    assert_near,
    cardinal,
    dialogue,
    directions,
    read_table,
    turning_scene,
    write_audio,
)

from speaker_tracking import load_array
from speaker_tracking.commands.main import parse
from speaker_tracking.commands.shared import configure
from speaker_tracking.core.arrays.presets import CHANNEL_MAPS
from speaker_tracking.core.settings.config import DECLARATIONS
from speaker_tracking.evaluation.metrics import score
from speaker_tracking.formats.text.tables import write_table
from speaker_tracking.simulation.scene import Scene, Talker


@pytest.fixture
def clip(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_audio(tmp_path / "clip.wav", dialogue())


def test_table_plot_and_summary(cli, clip):
    code, printed = cli("track", clip, "--array", "locata", "-o", "t.csv", "--plot", "t.png")
    assert code == 0
    assert clip.with_name("t.csv").read_text().startswith("time_s,track_id,azimuth_deg,active,")
    table = read_table("t.csv")
    np.testing.assert_allclose(np.diff(table.times[table.ids == 1]), 0.008, atol=1e-9)
    assert 0.6 < table.times[0] < 0.9
    assert clip.with_name("t.png").read_bytes().startswith(b"\x89PNG")
    assert_near([float(line.split(",")[1]) for line in printed.splitlines()[1:]], [40, -100])


@pytest.mark.parametrize("preset", CHANNEL_MAPS)
def test_front_left_back_right(cli, clip, preset):
    cli("track", write_audio(clip, cardinal(preset)), "--array", preset, "-o", "t.csv")
    assert_near(directions(read_table("t.csv")), CARDINAL)


def test_channels_pick_and_order(cli, clip):
    write_audio(clip, dialogue()[:, [0, 3, 2, 1, 0]])
    cli("track", clip, "--array", "locata", "--channels", "4,3,2,1", "-o", "t.csv")
    assert_near(directions(read_table("t.csv")), [40, -100])


def test_yaw_table_in_track_and_evaluate(cli, clip):
    scene, audio = turning_scene()
    times = np.arange(0, 8, 0.02)
    rows = np.column_stack([times, np.degrees(scene.yaw(times))])
    np.savetxt("clip.yaw.csv", rows, delimiter=",", header="time_s,yaw_deg", comments="")
    cli(
        "track",
        write_audio(clip, audio),
        "--array",
        "nao_v5",
        "--yaw",
        "clip.yaw.csv",
        "-o",
        "t.csv",
    )
    result = score(scene.truth(), read_table("t.csv"))
    assert result.switches == 0
    assert result.missed < 8
    with open("clip.truth.csv", "w") as file:
        file.write("time_s,speaker,azimuth_deg,active\n")
        write_table(file, scene.truth())
    row = cli("evaluate", ".", "--array", "nao_v5")[1].splitlines()[-1].split()
    assert row[1:4] == ["tracking", f"{result.missed:.1f}", f"{result.false_alarms:.1f}"]


def test_evaluate_in_the_fixed_frame_on_one_core_or_several(cli, clip):
    """The head looks 20 degrees down, away from a speaker 30 up; a second turn is never spoken."""
    talker = Talker(180, [(0.6, 2.6)], elevation=10)
    rows = [f"{t:.2f},A,99,{int(0.6 <= t < 2.6 or t > 3.8)},-155,30" for t in np.arange(0, 4, 0.02)]
    for name in ("clip", "copy"):
        write_audio(f"{name}.wav", Scene(load_array("nao_v5"), [talker], 4).render())
        Path(f"{name}.yaw.csv").write_text("time_s,yaw_deg,pitch_deg\n0,25,20\n4,25,20\n")
        Path(f"{name}.robot.csv").write_text("time_s,speaking\n")
        heading = "time_s,speaker,azimuth_deg,active,fixed_azimuth_deg,fixed_elevation_deg"
        Path(f"{name}.truth.csv").write_text("\n".join([heading, *rows]))
    code, printed = cli("evaluate", ".", "--array", "nao_v5", "--jobs", 1)
    parallel = cli("evaluate", ".", "--array", "nao_v5", "--jobs", 2)
    assert (code, parallel[0], printed in parallel[1]) == (0, 0, True)
    error, _, _, _, elevation_error, lost = map(float, printed.splitlines()[-1].split()[4:10])
    assert (error < 2, elevation_error < 5, lost) == (True, True, 50)
    Path("copy.robot.csv").write_text("time_s,speaking\n0,2\n")
    assert "speaking must hold 0 or 1" in cli("evaluate", ".", "--array", "nao_v5", "--jobs", 1)[1]


def test_a_truth_without_rows_means_that_nobody_speaks(cli, clip):
    Path("clip.truth.csv").write_text("time_s,speaker,azimuth_deg,active\n")
    cli("track", clip, "--array", "locata", "-o", "t.csv")
    table = read_table("t.csv")
    code, printed = cli("evaluate", ".", "--array", "locata")
    seconds = float(printed.rpartition("nobody speaks;")[2].split()[0])
    assert (code, seconds > 1) == (0, True)
    assert seconds == pytest.approx(0.008 * table.active.sum(), abs=0.1)


def test_flags_take_the_place_of_a_files_parameters(tmp_path):
    (tmp_path / "c.yaml").write_text("sectors:\n  ignore: 1..2\n  only: 0..180")
    flags = ["--ignore-sector", "-30..-10", "--ignore-sector=170..-170", "--sector-frame=array"]
    options = parse(["track", "a.wav", *flags, "--config", str(tmp_path / "c.yaml")])
    sectors = configure(options).sectors
    assert sectors.spans("ignore") == [(-30, 20), (170, 20)]
    assert (sectors.only, sectors.frame) == ("0..180", "array")


def test_a_retired_parameter_draws_one_plain_warning(cli, clip):
    retired = [name for name, declaration in DECLARATIONS.items() if declaration.retired][:2]
    lines = [f"{name}: {DECLARATIONS[name].default}" for name in retired]
    Path("old.yaml").write_text("\n".join(lines))
    code, printed = cli("track", clip, "--array", "locata", "--config", "old.yaml")
    assert (code, printed.count("warning: old.yaml: retired")) == (0, 1)
    assert all(name in printed for name in retired)
    assert "retired" not in cli("track", clip, "--array", "locata", "--config", "paper")[1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("gone.wav --array locata", "does not exist"),
        ("clip.wav", "--array"),
        ("clip.wav --array nao5", "did you mean 'nao_v5'"),
        ("clip.wav --array uma8 --channels 0,1,2", "3 channels and the array 7"),
        ("clip.wav --array locata --channels 1-4", "no channel 4"),
        ("clip.wav --array locata --channels 0,0,1,2", "different channels"),
        ("clip.wav --array locata --plot t.gif", "suffixes"),
        ("clip.wav --array locata --plot link.png", "would overwrite the input"),
        ("clip.wav --array locata --peaks clip.wav", "would overwrite the input"),
        ("clip.wav --array locata --peaks t.csv", "would overwrite the other output"),
        ("clip.wav --array locata --only-sector -30", "as in 30..60"),
        ("mono.wav --array locata", "mono"),
        ("wide.wav --array locata", "limit is 2 to 64"),
        ("fast.wav --array locata", "8000 to 192000 Hz"),
        ("cut.flac --array locata", "cut short"),
        ("text.wav --array locata", "not audio"),
        (". --array locata", "neither a bag nor"),
    ],
)
def test_bad_input_is_named_and_destroys_nothing(cli, clip, arguments, cause):
    write_audio("mono.wav", np.zeros(99))
    write_audio("wide.wav", np.zeros((99, 65)))
    write_audio("fast.wav", np.zeros((99, 4)), 384000)
    os.truncate(write_audio("cut.flac", dialogue()), 200)
    os.link(clip, "link.png")
    for name in ("text.wav", "t.csv"):
        clip.with_name(name).write_text("precious")
    before = {path: path.read_bytes() for path in clip.parent.iterdir()}
    code, printed = cli("track", *arguments.split(), "-o", "t.csv")
    assert code == 2
    assert cause in printed
    assert {path: path.read_bytes() for path in clip.parent.iterdir()} == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_keeps_the_old_output(clip, number):
    write_audio(clip, np.tile(dialogue(), (40, 1)))
    clip.with_name("t.csv").write_text("precious")
    command = [sys.executable, "-m", "speaker_tracking", "track", clip, "--array=locata", "-ot.csv"]
    environment = os.environ | {"SPEAKER_TRACKING_NO_NUMBA": "1", "PYTHONPATH": str(ROOT)}
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment)
    while process.poll() is None and not any(
        p.stat().st_size for p in clip.parent.glob(".*/t.csv")
    ):
        time.sleep(0.02)
    process.send_signal(number)
    assert process.communicate(timeout=60)[1] == "speaker-tracking: interrupted\n"
    assert clip.with_name("t.csv").read_text() == "precious"
    assert sorted(os.listdir()) == ["clip.wav", "t.csv"]


def test_a_plain_run_imports_no_library_that_it_does_not_need(clip):
    script = (
        "import sys; sys.modules.update(numba=None, yaml=None, tqdm=None, matplotlib=None)\n"
        "from speaker_tracking.entry_points import command_line; sys.exit(command_line())"
    )
    command = [sys.executable, "-c", script, "track", clip, "--array=locata", "-ot.csv"]
    subprocess.run(command, check=True, env=os.environ | {"PYTHONPATH": str(ROOT)})


def test_the_wheel_works_without_checkout_ros_or_numba(clip, tmp_path):
    ignored = shutil.ignore_patterns(".*", "build", "install", "log", "__pycache__")
    shutil.copytree(ROOT, "source", symlinks=True, ignore=ignored)
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "./source"], check=True
    )
    shutil.rmtree("source")
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall("site")
    assert (tmp_path / "site/speaker_tracking/formats/bags/msg/Tracks.msg").is_file()
    script = (
        "import sys; sys.path.insert(0, 'site'); sys.modules.update(numba=None, rclpy=None)\n"
        "from speaker_tracking.entry_points import command_line, features_node\n"
        "assert features_node() == 1; sys.exit(command_line())"
    )
    arguments = ["track", "clip.wav", "--array", "locata", "--config", "paper", "-o", "t.csv"]
    result = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert "source your ROS 2" in result.stderr
    assert_near(directions(read_table("t.csv")), [40, -100], 5)
