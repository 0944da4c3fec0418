"""The files that an earlier version wrote open, and lose nothing."""

import shutil

import numpy as np
import pytest
import soundfile
from released import DATA, INTERFACES, VERSIONS
from signals import RATE, assert_near, dialogue, directions, read_table, write_audio

import speaker_tracking as package
from speaker_tracking.formats.signature import read_signature
from speaker_tracking.formats.text.config_file import read_parameters
from speaker_tracking.ros.home import NEXT_ID, ROBOT_VOICE, home_path, read_id
from speaker_tracking.simulation.scene import Scene, Talker

pytestmark = pytest.mark.filterwarnings("ignore:retired parameters")
FIRST, SECOND = DATA["0.1"], DATA["0.2"]
CLIP = SECOND / "clip.flac", "--array=nao_v5", "--yaw", SECOND / "clip.yaw.csv"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_HOME", str(tmp_path))
    monkeypatch.setenv("ROS_DOMAIN_ID", "7")
    (folder := tmp_path / "speaker_tracking/7").mkdir(parents=True)
    return folder


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("name", ["default.yaml", "paper.yaml"])
def test_a_parameter_file_still_tracks(cli, tmp_path, version, name):
    path, nodes = DATA[version] / name, INTERFACES[version]["nodes"].values()
    known = {key for node in nodes for key in node["parameters"] if "." in key}
    assert read_parameters(path).keys() <= known
    assert len(read_parameters(path)) > 60
    clip, table = write_audio(tmp_path / "a.wav", dialogue()), tmp_path / "t.csv"
    code, printed = cli("track", clip, "--array", "locata", "--config", path, "-o", table)
    assert code == 0, printed
    assert_near(directions(read_table(table)), [40, -100], 5)


def test_the_array_files_open():
    array = package.load_array(FIRST / "array.yaml")
    assert array.names == ("front", "left", "rear", "right")
    assert array.microphones[1].tolist() == [0, 0.05, 0]
    assert array.model.radius == 0.05
    array = package.load_array(SECOND / "array.yaml")
    assert (array.delays.tolist(), array.polarities.tolist()) == ([0, 0, 2e-5, 0], [1, -1, 1, 1])
    assert (array.board.count, array.board.channels) == (6, (1, 2, 3, 4))
    assert array.model.normals[0] == pytest.approx((-0.44, 0.806, 0.396), abs=1e-3)


@pytest.mark.parametrize(
    ("version", "source"), [("0.1", (FIRST / "locata_bag", "--use-pose")), ("0.2", CLIP)]
)
def test_a_tables_input_gives_it_with_more_columns(cli, tmp_path, version, source):
    old, new = DATA[version] / "tracks.csv", tmp_path / "tracks.csv"
    code, printed = cli("track", *source, "-o", new)
    assert code == 0, printed
    then, now = (np.genfromtxt(one, delimiter=",", names=True) for one in (old, new))
    assert now.dtype.names[: len(then.dtype.names)] == then.dtype.names
    for name in ("time_s", "track_id", "active"):
        assert now[name][-1] == then[name][-1]
    for name in ("azimuth_deg", "fixed_azimuth_deg"):
        assert_near([now[name][-1]], [then[name][-1]])


def test_the_separated_voices_are_known_as_ours_and_keep_their_form(cli, tmp_path):
    old, new = SECOND / "voices", shutil.copytree(SECOND / "voices", tmp_path / "voices")
    (new / "1.flac").rename(new / "9.flac")
    (new / "turns.rttm").write_text((old / "turns.rttm").read_text().replace("> 1 <", "> 9 <"))
    code, printed = cli("track", *CLIP, "--voices", new)
    assert code == 0, printed
    assert sorted(path.name for path in new.iterdir()) == ["1.flac", "turns.rttm"]
    (then, rate), (now, same) = (soundfile.read(folder / "1.flac") for folder in (old, new))
    assert (len(now), same) == (len(then), rate)
    assert np.corrcoef(then, now)[0, 1] > 0.9
    then, now = ((folder / "turns.rttm").read_text().split() for folder in (old, new))
    assert now[:3] + now[5:] == then[:3] + then[5:]


def test_the_id_file_is_read(home):
    shutil.copy(FIRST / "speaker_tracking.next_id", home)
    assert read_id(home_path("/speaker_tracking", NEXT_ID)) == 2


def test_the_robots_voice_is_still_recognised(home):
    shutil.copy(SECOND / "speaker_features.robot_voice.npz", home)
    array = package.load_array("nao_v5")
    extractor = package.FeatureExtractor(array, RATE)
    assert extractor.own_voice.restore(read_signature(home_path("/speaker_features", ROBOT_VOICE)))
    talkers = [Talker(170, [(0.6, 2.0)]), Talker(40, [(3.0, 4.0)])]
    frames = extractor.step(Scene(array, talkers, 4).render()).frames
    assert frames.robot[(frames.times > 1) & (frames.times < 2)].mean() > 0.8
    assert not frames.robot[frames.times > 3.2].any()
