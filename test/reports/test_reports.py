"""The summary and the plot, on tracks made by hand."""

import numpy as np
import pytest
from matplotlib.colors import to_hex

from speaker_tracking.core.arrays.angles import wrap
from speaker_tracking.core.settings.sectors import SectorConfig
from speaker_tracking.core.timeline import Frames
from speaker_tracking.core.tracks import ROW, SOURCE, Tracks
from speaker_tracking.reports.colours import person_colour, track_colour
from speaker_tracking.reports.left_out import LeftOut
from speaker_tracking.reports.plot import Plot
from speaker_tracking.reports.summary import Summary

PERIOD = 0.01


def sound(azimuth, seconds, **fields):
    frames = Frames(0, PERIOD, np.zeros(round(seconds / PERIOD)))
    sources = np.zeros(len(frames), SOURCE)
    sources["frame"], sources["left_out"] = np.arange(len(frames)), True
    sources["fixed_azimuth"] = wrap(np.radians(azimuth + np.linspace(-6, 6, len(frames))))
    for name, value in fields.items():
        sources[name] = value
    return Tracks(frames, np.zeros(0, ROW), sources)


def walk(length=3.0, count=3000):
    """The array goes along x and turns by 90 degrees, past track 1, person 2, at (2, 1.5)."""
    along, rows = np.linspace(0, 1, count), np.zeros(count, ROW)
    frames = Frames(0, PERIOD, along * np.pi / 2, position=np.outer(along, [length, 0, 0]))
    toward = 2 + 1.5j - length * along
    rows["frame"], rows["id"], rows["person_id"], rows["active"] = np.arange(count), 1, 2, True
    rows["fixed_azimuth"], rows["azimuth"] = np.angle(toward), np.angle(toward) - frames.yaw
    rows["distance"], rows["distance_std"] = np.where(along > 0.5, abs(toward), np.nan), 0.2
    return Tracks(frames, rows)


@pytest.fixture
def drawn(monkeypatch, tmp_path):
    def draw(tracks, **options):
        figures, plot = [], Plot(**options)
        monkeypatch.setattr(
            "speaker_tracking.reports.plot.save_picture", lambda figure, _: figures.append(figure)
        )
        plot.add_tracks(tracks, 0.0)
        plot.save(tmp_path / "a.png", "")
        return figures[0].axes

    return draw


def test_sounds_that_were_left_out_are_told_by_place():
    tally = LeftOut()
    for tracks in sound(180, 3), sound(40, 0.3), sound(-60, 1), sound(180, 2):
        tally.add(tracks)
    for tracks in sound(100, 2, ignored=True), sound(0, 2, left_out=False):
        tally.add(tracks)
    (first, longest), second = tally.places()
    assert (abs(first), longest, *second) == pytest.approx((180, 5, -60, 1))
    assert (len(tally.places(within=5)), tally.text(within=3)) == (1, "")


def test_the_summary_says_why_nobody_spoke():
    summary = Summary()
    summary.add(sound(75, 2), 0.0)
    assert summary.text() == "Nobody spoke.\nLeft out for not being speech: 2.0 s at azimuth 75."


def test_the_summary_gives_the_last_distance_and_the_person():
    summary = Summary()
    summary.add(walk(), 0.0)
    assert summary.text().endswith("last 1.8 +- 0.2 m away   person 2")


def test_the_view_from_above_comes_with_a_walk_and_has_people_in_their_place(drawn):
    assert "from above" not in [axes.get_title() for axes in drawn(walk(length=0.1))]
    (label,) = drawn(walk())[-1].texts
    assert label.get_position() == pytest.approx((2, 1.5), abs=0.01)


@pytest.mark.parametrize(("frame", "last"), [("room", -80), ("array", 10)])
def test_a_sector_of_the_room_is_drawn_against_the_heads_turn(drawn, frame, last):
    axes = drawn(walk(), sectors=SectorConfig(ignore="-10..30", frame=frame))[0]
    shaded = axes.images[1].get_array()[..., 3] > 0
    middles = [np.arange(-177, 183)[shaded[:, column]].mean() for column in (0, -1)]
    assert middles == pytest.approx([10, last], abs=1)


@pytest.mark.parametrize(("people", "colour"), [(False, track_colour(1)), (True, person_colour(2))])
def test_the_colour_is_the_tracks_or_the_persons(drawn, people, colour):
    dots = drawn(walk(), people=people)[0].collections[0]
    assert set(map(to_hex, dots.get_facecolors())) == {to_hex(colour)}
