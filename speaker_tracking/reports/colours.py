"""One colour for each id, the same in the plot and in RViz."""

import colorsys

GOLDEN_STEP = 0.381966


def track_colour(track_id: int) -> tuple[float, float, float]:
    """Return red, green and blue from 0 to 1; consecutive ids lie far apart in hue."""
    return colorsys.hsv_to_rgb((0.2 + track_id * GOLDEN_STEP) % 1, 0.85, 0.95)


def person_colour(person_id: int) -> tuple[float, float, float]:
    """The same for a person; grey for one who is not known yet."""
    return track_colour(person_id) if person_id else (0.6, 0.6, 0.6)
