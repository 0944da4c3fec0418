import pytest

from speaker_tracking.core.timeline import Splicer


def test_a_stream_begins_with_another_id_or_by_going_back_and_time_goes_on():
    splicer = Splicer()
    for stream, first, count, expected in (
        (1, 5, 4, (True, 0, 0.0)),
        (1, 9, 0, (False, 0, 0.0)),
        (1, 9, 1, (False, 0, 0.0)),
        (1, 16, 3, (False, 6, 0.0)),
        (1, 0, 9, (True, 0, 2.0)),
        (2, 50, 9, (True, 0, 3.0)),
    ):
        begins = splicer.step(stream, first, count, 0.1)
        assert (begins, splicer.missed, splicer.offset) == pytest.approx(expected)
