import csv
import importlib.util
import re
import shutil
from xml.etree import ElementTree

import pytest
import yaml
from signals import ROOT, assert_near, dialogue, directions, write_audio
from speaker_model import write_model

from speaker_tracking import entry_points
from speaker_tracking.core.settings.config import DECLARATIONS
from speaker_tracking.options import NODE_OPTIONS

needs_launch = pytest.mark.skipif(
    not (importlib.util.find_spec("launch_ros") and shutil.which("ros2")),
    reason="needs launch_ros and the ros2 command, which are not on PyPI",
)


def arguments(tree):
    return {arg.get("name") for arg in tree.findall("arg")}


@pytest.mark.parametrize("name", ["tracking", "nao", "replay"])
def test_everything_that_a_launch_file_names_exists(name):
    path = ROOT / f"launch/{name}.launch.xml"
    tree, text = ElementTree.parse(path).getroot(), path.read_text()
    assert all(arg.get("description") for arg in tree.findall("arg"))
    known = arguments(tree) | {let.get("name") for let in tree.iter("let")}
    assert set(re.findall(r"\$\(var (\w+)\)", text)) <= known
    assert all(node.get("pkg") == "speaker_tracking" for node in tree.iter("node"))
    for executable in re.findall(r'(?:exec|value)="(\w+_node)"', text):
        assert hasattr(entry_points, executable)
        assert shutil.which(executable) or not importlib.util.find_spec("rclpy")
    parameters = {item.get("name") for item in [*tree.iter("param"), *tree.iter("set_parameter")]}
    assert parameters <= {*NODE_OPTIONS, *DECLARATIONS}
    for include in tree.iter("include"):
        included = ROOT / include.get("file").removeprefix("$(find-pkg-share speaker_tracking)/")
        assert included.is_file()
        if arguments(include):
            assert arguments(include) <= arguments(ElementTree.parse(included).getroot())


def test_rviz_shows_the_topic_and_frame_that_the_nodes_use():
    config = re.search(r"config/\w+\.rviz", (ROOT / "launch/rviz.launch.py").read_text())[0]
    manager = yaml.safe_load((ROOT / config).read_text())["Visualization Manager"]
    assert manager["Global Options"]["Fixed Frame"] == "Head"
    assert manager["Displays"][-1]["Topic"]["Value"] == "speakers/markers"
    assert manager["Displays"][-2]["Description Topic"]["Value"] == "/robot_description"


def launch(rig, name, *options):
    command = ["ros2", "launch", "speaker_tracking", f"{name}.launch.xml", "rviz:=false"]
    rig.run("launch", [*command, f"namespace:={rig.namespace}", *options])


@needs_launch
@pytest.mark.parametrize(
    ("name", "single"), [("tracking", "false"), ("tracking", "true"), ("nao", "false")]
)
def test_live_launch(rig, name, single):
    from ros_rig import STAGES, audio_buffers

    options = f"single_process:={single}", f"voices:={name == 'nao'}".lower()
    launch(rig, name, *options, f"audio_topic:={rig.namespace}/audio")
    rig.wait_for_nodes([*STAGES, "voices"] if name == "nao" else STAGES)
    assert_near(directions(rig.play(audio_buffers(dialogue("nao_v5")))), [40, -100])
    assert ("no HeadYaw on /joint_states" in rig.log("launch")) == (name == "nao")


@needs_launch
def test_replay_launch_writes_the_table_and_ends(rig, cli, tmp_path):
    clip = write_audio(tmp_path / "my clip.wav", dialogue()[:, ::-1])
    options = {"array": "locata", "channels": "3,2,1,0", "config": "paper"}
    launch(
        rig,
        "replay",
        f"input:={clip}",
        f"output:={tmp_path}/nodes.csv",
        *(f"{key}:={value}" for key, value in options.items()),
    )
    assert rig.finish("launch") == 0, rig.log("launch")
    cli(
        "track",
        clip,
        "-o",
        tmp_path / "cli.csv",
        *(f"--{key}={value}" for key, value in options.items()),
    )
    assert (tmp_path / "nodes.csv").read_text() == (tmp_path / "cli.csv").read_text()


@needs_launch
@pytest.mark.parametrize("single", ["false", "true"])
def test_replay_launch_takes_people_and_sectors(rig, cli, tmp_path, single):
    clip, model = write_audio(tmp_path / "clip.wav", dialogue()), write_model(tmp_path / "m.onnx")
    options = f"input:={clip}", "array:=locata", f"output:={tmp_path}/nodes.csv"
    people = "people:=true", f"people_model:={model}"
    launch(
        rig, "replay", *options, *people, "ignore_sectors:=-120..-80", f"single_process:={single}"
    )
    assert rig.finish("launch") == 0, rig.log("launch")
    (tmp_path / "sectors.yaml").write_text("sectors: {ignore: -120..-80}")
    flags = "--array=locata", f"--config={tmp_path}/sectors.yaml", "--people"
    cli("track", clip, "-o", tmp_path / "cli.csv", *flags, "--people-model", model)
    assert (tmp_path / "nodes.csv").read_text() == (tmp_path / "cli.csv").read_text()
    rows = list(csv.DictReader((tmp_path / "nodes.csv").read_text().splitlines()))
    assert {(row["track_id"], row["person_id"]) for row in rows} - {("1", "0")} == {("1", "1")}


@needs_launch
@pytest.mark.parametrize("bad", ["input", "people_model", "detector_model"])
def test_replay_launch_fails_on_bad_input(rig, tmp_path, bad):
    clip = write_audio(tmp_path / "clip.wav", dialogue())
    people = f"people:={bad == 'people_model'}".lower()
    launch(rig, "replay", f"input:={clip}", "array:=locata", people, f"{bad}:=gone.wav")
    assert rig.finish("launch") != 0
    assert re.search(r"gone\.wav (does not exist|is not a file)", rig.log("launch"))
