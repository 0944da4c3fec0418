"""The tables that we write, and the side tables as users have them."""

import csv
import io
import math
from pathlib import Path

import numpy as np
import pytest
from signals import dialogue, write_audio

from speaker_tracking import InputError
from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import ROW, Tracks
from speaker_tracking.formats.text.tables import (
    PEOPLE_COLUMNS,
    TRACK_COLUMNS,
    read_robot_speech,
    read_truth,
    read_yaw,
    write_tracks,
)


@pytest.mark.parametrize("people", [False, True])
def test_the_track_table_ends_in_distances_and_on_request_the_person(people):
    rows = np.zeros(2, ROW)
    rows["distance"], rows["distance_std"], rows["person_id"] = (np.nan, 2.5), (np.nan, 0.25), 7
    file = io.StringIO()
    write_tracks(file, Tracks(Frames(0, 0.008, np.zeros(1)), rows), 0.0, people)
    names = (PEOPLE_COLUMNS if people else TRACK_COLUMNS).split(",")
    unknown, known = (
        dict(zip(names, map(float, row), strict=True))
        for row in csv.reader(file.getvalue().splitlines())
    )
    assert names[10:] == ["distance_m", "distance_std_m", "person_id"][: 2 + people]
    assert math.isnan(unknown["distance_m"]) and math.isnan(unknown["distance_std_m"])
    assert [known[name] for name in names[10:]] == [2.5, 0.25, 7][: 2 + people]


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(text, encoding="utf-8", name="side.csv"):
        Path(name).write_text(text, encoding)
        return Path(name)

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "time_s,yaw_deg,pitch_deg,x_m,y_m\n1.5,90,-45,2,-0.5",
        "Time [s];Yaw [deg];Pitch [deg];X [m];Y [m]\n1,5;90;-45;2;-0,5",
        "Time (ms) Yaw (\u00b0) Pitch (\u00b0) x (cm) y (mm)\n1500 90 -45 200 -500",
        "t/\u00b5s\tHeadYaw_rad\tHeadPitch/rad\tpos_x_m\tpos_y_m\n1.5e6\t1.5707963\t-.7853982\t2\t-.5",
        "Time, yaw\nTIMESTAMP_NS|yaw in degrees|PitchDeg|x-metres|Y Meters\n15e8|90|-45|2|-.5",
    ],
)
def test_the_usual_spellings_of_names_and_units(saved, text, encoding):
    notes = []
    (heading,) = read_yaw(saved(text, encoding), notes)
    assert (heading.stamp, notes) == (1_500_000_000, [])
    expected = (math.pi / 2, -math.pi / 4, 0, 2, -0.5, math.nan)
    assert heading[2:] == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("time_s,yaw_deg,Tilt,pitch_grad\n1,90,5,5", "not used: 'Tilt', 'pitch_grad'"),
        ("stamp,yaw_rad,time_s,yaw_deg\n7,7,1,90", "not used: 'stamp', 'yaw_rad'"),
        ("time_s,yaw_deg,x_m,y_m\n1,90,5,", "not used: x_m"),
        ("time_s,yaw_deg,pitch\n1,90,0.3", "not used: 'pitch'"),
        ("Time,Yaw\n1,90", "took 'Time' as time_s, 'Yaw' as yaw_deg"),
    ],
)
def test_what_is_left_out_or_taken_for_granted_is_named(saved, text, note):
    notes = []
    assert read_yaw(saved(text), notes)[0][1:4] == (10**9, math.pi / 2, 0)
    assert note in notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,yaw\n0,1.2", "degrees or in radians: add the unit, as in yaw_deg or yaw_rad"),
        ("time_s,heading\n0,90", "no column yaw_deg: .* line 1 has time_s, heading"),
        ("t_ms,time_us,yaw_deg\n0,0,0", "two columns for time_s, 't_ms' and 'time_us'"),
        ("time_s,yaw_deg\n1797846623.5,0", "from 1797846624 .* Unix time"),
    ],
)
def test_an_ambiguous_table_is_refused(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_yaw(saved(text))


def test_the_truth_and_the_robots_speech_are_read_likewise(saved):
    rows = "0;J\u00f6rg;90;yes;150\n20;J\u00fcrg;-90;no;\n40;J\u00d6RG;90;TRUE;150"
    path = saved(f"Time [ms];Talker;Azimuth [\u00b0];Active;Distance [cm]\n{rows}", "cp1252")
    truth = read_truth(path, 1.0)
    assert (truth.times.tolist(), truth.ids.tolist()) == ([0, 0.02, 0.04], [1, 2, 1])
    assert truth.active.tolist() == [True, False, True]
    np.testing.assert_allclose(truth.distances, [1.5, np.nan, 1.5])
    rows = "0,J\u00f6rg,0,1\n1,Jo\u0308rg.,0,1\n1,Jorg,0,1"
    assert read_truth(saved(f"time_s,speaker,azimuth_deg,active\n{rows}")).ids.tolist() == [1, 1, 2]
    with pytest.raises(InputError, match="do not suit the audio's 5"):
        read_truth(saved("time_s,speaker,azimuth_deg,active\n7200,1,0,1"), 5.0)
    assert read_robot_speech(saved("t (ms),Is Speaking\n250,1"))[0][:2] == (250_000_000, True)


@pytest.mark.parametrize(
    ("times", "suits"),
    [
        (np.arange(0, 1000, 20), False),
        (7200 + np.arange(0, 1, 0.02), False),
        (np.arange(-9, -8, 0.02), False),
        (np.arange(-100, 600, 0.2), True),
        ([0, 0.5, 1, 99999], True),
    ],
)
def test_times_that_are_not_the_audios_are_noticed(cli, saved, times, suits):
    command = "track", write_audio("a.wav", dialogue()[:16000]), "--array=locata"
    rows = "".join(f"{time:.2f},0,1\n" for time in times)
    for option, column, code in (("--yaw", "yaw_deg", 2), ("--robot-speech", "speaking", 0)):
        found, printed = cli(*command, option, saved(f"time_s,{column},battery\n{rows}"))
        assert (found, "head the column time_ms" in printed) == (0 if suits else code, not suits)
        assert found or "side.csv: not used: 'battery'" in printed
