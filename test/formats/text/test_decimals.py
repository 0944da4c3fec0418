import numpy as np
import pytest

from speaker_tracking.formats.text.decimals import decimal_lines


@pytest.mark.parametrize("rows", [0, 1, 500])
def test_the_lines_are_those_of_pythons_own_formatting(rows):
    random = np.random.default_rng(rows)
    numbers = random.standard_normal((3, rows)) * 10.0 ** random.integers(-6, 8, (3, rows))
    numbers[1, ::7], numbers[2, ::5] = np.nan, 0
    columns = *numbers, random.integers(0, 2**32, rows), random.random(rows) < 0.5
    expected = [
        f"{a:.4f},{b:.2f},{c:.1f},{d:d},{e:d}\n"
        for a, b, c, d, e in zip(*(column.tolist() for column in columns), strict=True)
    ]
    assert decimal_lines(columns, (4, 2, 1, 0, 0)) == "".join(expected)
