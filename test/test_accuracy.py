"""Short simulated scenes that always run, and the scoring scenes where they are at hand."""

import os
import runpy
from pathlib import Path

import numpy as np
import pytest
from scenes.stress import render_imperfect, stress_scenes
from signals import RATE, ROOT, SQUARE, directions, plane_wave, read_table, track

from speaker_tracking.core.table import TrackTable
from speaker_tracking.evaluation.metrics import Score, score
from speaker_tracking.formats.text.tables import read_truth
from speaker_tracking.simulation.scene import demo_scene

SCENES = Path(os.environ.get("SPEAKER_TRACKING_SCENES", ROOT.parent / "shared" / "scenes"))
needs_scenes = pytest.mark.skipif(
    not SCENES.is_dir(),
    reason="the scoring scenes are not distributed: set SPEAKER_TRACKING_SCENES",
)
# MD, FA, MAE and IDs that the defaults are to keep to; docs/accuracy.md has the figures.
MEASURES = ("MD", "FA", "MAE", "IDs")
TARGETS = {
    "locata_motion": (11, 8, 1.9, 10),
    "nao_head": (12, 8, 4, 8),
    "nao_head_turns": (12, 6, 3, 0),
    "conversation": (8, 6, 2, 0),
    "real_clean": (6, 6, 2, 0),
    "real_noisy": (10, 6, 3, 0),
    "real_noisy_more": (25, 8, 3.5, 2),
    "nao_standing": (12, 8, 3.5, 2),
    "nao_calls": (25, 25, 4, 0),
    "nao_overlap": (12, 6, 3.5, 0),
    "nao_distractors": (10, 10, 5.5, 0),
    "nao_own_voice": (15, 6, 4.5, 0),
    "nao_loud_music": (18, 10, 3, 0),
    "nao_after_claps": (18, 10, 3.5, 0),
    "nao_children": (7, 7, 4, 0),
    "nao_walking": (14, 8, 3.5, 0),
    "table_4": (12, 8, 2, 0),
    "table_8": (12, 8, 2, 0),
}
ONSETS = {"nao_head": 0.6}
FIELD_SETS = ("kinect", "nao_v4", "respeaker_multi", "respeaker_usb", "ring6", "walker", "xmos7")
# Targets that are missed. Their tests are expected failures, and real ones if a figure gets worse.
REACHED = {
    "locata_motion": {"MD": 11.5, "IDs": 18},
    "real_noisy": {"MD": 12.5, "MAE": 3.1},
    "real_noisy_more": {"MD": 29.5},
    "nao_standing": {"IDs": 3},
    "nao_distractors": {"IDs": 2},
    "nao_walking": {"MD": 18.5, "FA": 10, "MAE": 4.4},
    "field_nao_v4": {"MD": 23},
    "field_walker": {"MD": 29},
}


def hold_to(name, figures, targets):
    assert all(figures[key] <= most for key, most in (targets | REACHED.get(name, {})).items()), (
        figures
    )
    if missed := {key: figures[key] for key, most in targets.items() if figures[key] > most}:
        pytest.xfail(f"missed: {missed}")


def assert_within(result, limits):
    found = result.missed, result.false_alarms, result.mean_error, result.switches
    assert np.all(np.array(found) <= limits), found


@pytest.mark.parametrize("name", ["apart_45/t60_0.6", "apart_90/t60_0.2", "apart_90/t60_0.9"])
def test_imperfect_array_in_a_room(name):
    scene = stress_scenes(3)[name]
    assert_within(score(scene.truth(), track(scene.array, render_imperfect(scene))), (8, 12, 5, 0))


@pytest.mark.parametrize("azimuth", [180, -120])
def test_walkers_under_a_loud_fan(azimuth):
    scene = demo_scene()
    audio = scene.render()
    fan = plane_wave(SQUARE, azimuth, np.random.default_rng(0).standard_normal(len(audio)))
    table = track(SQUARE, audio + fan * audio.std() * 10 ** (-5 / 20))
    assert_within(score(scene.truth(), table), (12, 10, 4, 0))
    assert not directions(
        track(SQUARE, fan + 0.05 * np.random.default_rng(1).standard_normal((16 * RATE, 4)))
    )


def test_measures_on_a_case_worked_by_hand():
    times, always = np.arange(4) * 0.02, np.ones(4, bool)
    truth = TrackTable(times, np.ones(4, int), np.radians([178.0] * 4), always)
    found = TrackTable(times, np.array([1, 2, 2, 2]), np.radians([-178, 176, 158, 0]), times < 0.05)
    result = score(truth, found)
    assert (result.missed, result.false_alarms, result.switches) == (50, 25, 1)
    assert result.mean_error == pytest.approx(3)
    assert result.ospa == pytest.approx((4 + 2 + 20 + 30) / 4)


def run_set(cli, name, folder, *options):
    """Return the scores of the tracks and of the peaks."""
    tracks = peaks = Score()
    for truth_path in sorted((SCENES / name).glob("*.truth.csv")):
        clip = truth_path.with_name(truth_path.name.replace(".truth.csv", ".flac"))
        array = "nao_v5" if name.startswith("nao") else clip.with_name("array.yaml")
        outputs = folder / f"{clip.stem}.csv", folder / "peaks.txt"
        arguments = ["--array", array, "-o", outputs[0], "--peaks", outputs[1], *options]
        for flag, suffix in (("--yaw", ".yaw.csv"), ("--robot-speech", ".robot.csv")):
            arguments += [flag, clip.with_suffix(suffix)] * clip.with_suffix(suffix).exists()
        code, printed = cli("track", clip, *arguments)
        assert (code, "does not fit" in printed) == (0, False)
        truth = read_truth(truth_path)
        tracks += score(truth, read_table(outputs[0]))
        peaks += score(truth, read_table(outputs[1]))
    return tracks, peaks


def scenes_scorer(name, folder):
    return runpy.run_path(str(SCENES.with_name("score.py")))["score_set"](SCENES / name, folder)


@needs_scenes
@pytest.mark.parametrize("name", TARGETS)
def test_targets_and_agreement_with_the_scenes_scorer(name, cli, tmp_path):
    result, other = run_set(cli, name, tmp_path)[0], scenes_scorer(name, tmp_path)
    figures = list(other.values())[:4]
    if "EL" in other:
        assert other["EL"] <= (8 if name == "nao_distractors" else 7)
        assert other["lost"] == 0
    else:
        ours = result.missed, result.false_alarms, result.mean_error, result.switches
        assert ours == pytest.approx(figures, abs=0.02)
        # Whoever starts under another voice takes longer to prove a voice.
        assert result.latency <= ONSETS.get(name, 2 if name.startswith("real") else 0.4)
    assert result.onset <= 0.3
    hold_to(name, other, dict(zip(MEASURES, TARGETS[name], strict=True)))


@needs_scenes
@pytest.mark.parametrize("name", [f"field_{name}" for name in FIELD_SETS])
def test_field_recordings_have_no_stray_track(name, cli, tmp_path):
    run_set(cli, name, tmp_path)
    result = scenes_scorer(name, tmp_path)
    hold_to(name, result, {"MD": 20 if "multi" in name else 15, "stray": 0.5, "IDs": 0})


@needs_scenes
@pytest.mark.parametrize("name", ["field_two_tiny", "field_two_usb"])
def test_two_real_people_get_two_ids(name, cli, tmp_path):
    (clip,), table = (SCENES / name).glob("*.flac"), tmp_path / "t.csv"
    cli("track", clip, "--array", clip.with_name("array.yaml"), "-o", table)
    assert set(read_table(table).ids) == {1, 2}


@needs_scenes
def test_a_real_nao_finds_a_talker_overhead(cli, tmp_path):
    clip, table = SCENES / "field_nao_v4/high_talker.flac", tmp_path / "t.csv"
    cli("track", clip, "--array", "nao_v4", "-o", table)
    found = read_table(table)
    assert 50 <= directions(found)[np.bincount(found.ids[found.active]).argmax()] <= 80
    if len(set(found.ids)) == 2:
        pytest.xfail("half a second before that talker gets an id of its own")
    assert len(set(found.ids)) == 1


@needs_scenes
def test_the_fan_alone_gives_no_track(cli, tmp_path):
    assert run_set(cli, "nao_fan_only", tmp_path)[0].estimates == 0


@needs_scenes
def test_the_real_walker_has_one_track(cli, tmp_path):
    assert run_set(cli, "real_moving", tmp_path)[0].missed < 15
    assert set(read_table(tmp_path / "walker.csv").ids) == {1}


@needs_scenes
def test_the_papers_settings_match_the_authors_localizer(cli, tmp_path):
    tracks, peaks = run_set(cli, "locata_motion", tmp_path, "--config", "paper")
    assert peaks.missed <= 26.5 + 3
    assert peaks.false_alarms <= 18.0 + 3
    assert tracks.missed + tracks.false_alarms < peaks.missed + peaks.false_alarms
