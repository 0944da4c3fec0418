import shutil

import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation
from signals import SQUARE, assert_near, directions, read_table

from speaker_tracking import InputError
from speaker_tracking.evaluation.metrics import score
from speaker_tracking.formats.bags.reader import Bag
from speaker_tracking.formats.recordings.locata import LocataFolder


def test_truth_and_geometry_come_out_in_ros_axes(locata):
    folder, scene = locata
    result = score(scene.truth(), LocataFolder(folder).truth())
    assert result.missed + result.false_alarms < 2
    assert result.mean_error < 0.05
    three = LocataFolder(folder, [11, 4, 7]).array().microphones
    np.testing.assert_allclose(three, SQUARE.microphones[[3, 0, 1]], atol=1e-9)


@pytest.mark.parametrize(
    ("channels", "pose"), [([], []), ([], ["--use-pose"]), (["--channels=4,7,10"], [])]
)
def test_folder_and_bag_give_the_same_table(cli, locata, tmp_path, channels, pose):
    folder, scene = locata
    assert cli("locata-to-bag", folder.parent, "-o", tmp_path / "bag", *channels)[0] == 0
    cli("track", folder, "-o", tmp_path / "direct.csv", *channels, *pose)
    cli("track", tmp_path / "bag", "-o", tmp_path / "bag.csv", *pose)
    assert (tmp_path / "direct.csv").read_text() == (tmp_path / "bag.csv").read_text()
    assert score(scene.truth(), read_table(tmp_path / "bag.csv")).missed < 15
    rows = np.genfromtxt(tmp_path / "bag.csv", delimiter=",", names=True)
    turned = rows["fixed_azimuth_deg"] - rows["azimuth_deg"]
    assert_near(turned, (140 + 5 * rows["time_s"]) * bool(pose), 0.1)


def test_the_bag_has_truth_and_the_metadata_that_rosbag2_reads(cli, locata, tmp_path):
    folder, scene = locata
    cli("locata-to-bag", folder, "-o", tmp_path / "bag")
    truth = Bag(tmp_path / "bag").truth(LocataFolder(folder).origin)
    assert score(scene.truth(), truth).missed < 2
    metadata = yaml.safe_load((tmp_path / "bag/metadata.yaml").read_text())[
        "rosbag2_bagfile_information"
    ]
    assert (metadata["version"], metadata["storage_identifier"]) == (8, "sqlite3")
    assert isinstance(metadata["custom_data"], dict)
    assert (tmp_path / "bag" / metadata["relative_file_paths"][0]).is_file()
    topics = {
        t["topic_metadata"]["name"]: t["topic_metadata"]
        for t in metadata["topics_with_message_count"]
    }
    assert set(topics) == {"/audio", "/array_pose", "/speakers/ground_truth"}
    assert all(isinstance(topic["offered_qos_profiles"], str) for topic in topics.values())
    assert topics["/audio"]["type_description_hash"].startswith("RIHS01_74b1fa80d19a087b")
    assert "exists already" in cli("locata-to-bag", folder, "-o", tmp_path / "bag")[1]


@pytest.mark.parametrize("up", [0, 1, 4])
def test_evaluate_and_submission(cli, locata, tmp_path, up):
    code, printed = cli("evaluate", [locata[0], *locata[0].parents][up], "--submission", tmp_path)
    assert code == 0
    group, stage, missed, _, error, switches, *_ = printed.splitlines()[-1].split()
    assert (group, stage, switches) == ("dev/task6", "tracking", "0")
    assert float(missed) < 15
    assert float(error) < 2
    results = tmp_path / "task6/recording1/benchmark2/speaker_tracking"
    assert sorted(path.name for path in results.iterdir()) == [
        "source_1.txt",
        "source_2.txt",
        "telapsed.txt",
    ]
    rows = np.genfromtxt(results / "source_1.txt", names=True, delimiter="\t")
    np.testing.assert_allclose(rows["timestamps"], np.arange(1, 504) / 120, atol=1e-9)
    assert np.isnan(rows["azimuth"][[0, -1]]).all()
    assert_near([np.degrees(rows["azimuth"][180])], [32.5])
    assert 70 < np.degrees(rows["elevation"][180]) < 100, "measured from straight up"


def test_text_from_a_spreadsheet_gives_the_same(cli, locata, tmp_path):
    copy = shutil.copytree(locata[0], tmp_path / "dev/task6/recording1/benchmark2")
    for path in copy.glob("*.txt"):
        text = "Export\n\n" + path.read_text().replace("\t", ";").replace(".", ",")
        path.write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    assert cli("evaluate", copy, "--use-pose") == cli("evaluate", locata[0], "--use-pose")
    assert "overwrite the input" in cli("track", copy, "-o", copy / "required_time.txt")[1]
    cli("track", copy, "-o", copy / "tracks.csv")
    assert cli("track", copy, "-o", copy / "tracks.csv")[0] == 0
    assert len(directions(read_table(copy / "tracks.csv"))) == 2


def test_a_tilted_array(locata, tmp_path):
    """About LOCATA's axes: its +x is to the right, and its +y the front."""
    path = shutil.copytree(locata[0], tmp_path / "copy") / "position_array_benchmark2.txt"
    rows = np.genfromtxt(path, names=True, delimiter="\t")
    tilted = Rotation.from_euler("ZXY", [-90, 20, 5], degrees=True).as_matrix()
    for (row, column), value in np.ndenumerate(tilted):
        rows[f"rotation_{row + 1}{column + 1}"] = value
    np.savetxt(path, rows, delimiter="\t", header="\t".join(rows.dtype.names), comments="")
    folder = LocataFolder(path.parent)
    assert np.degrees(folder.headings()[0][2:5]) == pytest.approx([0, -20, 5], abs=1e-6)
    assert folder.headings()[0][5:] == (1.0, 2.0, 1.2)
    truth = folder.truth()
    np.testing.assert_allclose(truth.distances, 1.0)
    assert not truth.fixed_elevations.any()
    assert np.degrees(truth.elevations).max() > 15, "they are behind a head that looks up"


def test_the_advice_on_an_array_that_is_too_wide_works(locata, tmp_path):
    path = shutil.copytree(locata[0], tmp_path / "copy") / "position_array_benchmark2.txt"
    rows = np.genfromtxt(path, names=True, delimiter="\t")
    rows["mic1_x"] += 2
    np.savetxt(path, rows, delimiter="\t", header="\t".join(rows.dtype.names), comments="")
    with pytest.raises(InputError, match=r"span 2\.0. m: .* with --channels"):
        LocataFolder(path.parent, [0, 4, 7, 10]).array()
    assert LocataFolder(path.parent, [4, 7, 10]).array().aperture < 0.1
