"""The tables that we write, and the side tables as users have them."""

import csv
import io
import math

import numpy as np
import pytest

from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import ROW, Tracks
from speaker_tracking.formats.text.tables import PEOPLE_COLUMNS, TRACK_COLUMNS, write_tracks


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
