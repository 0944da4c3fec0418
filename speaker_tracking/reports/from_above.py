"""The plot's view from above: the array's path, and where the people were."""

from typing import Any

import numpy as np

from ..core.arrays.angles import unit_vectors

LEAST_MOVE = 0.3  # metres; a head that sways or turns stays within it
RAY_LENGTH = 0.7
MAX_NAMED = 30
BAND = {"lw": 6, "alpha": 0.3, "solid_capstyle": "round"}


def has_moved(path: np.ndarray) -> bool:
    """Whether a path (points, 2) in metres, NaN where unknown, goes anywhere."""
    known = path[np.isfinite(path[:, 0])]
    return bool(len(known) and np.hypot(*np.ptp(known, axis=0)) > LEAST_MOVE)


def draw_from_above(
    axes: Any,
    path: np.ndarray,
    rows: np.ndarray,
    points: np.ndarray,
    names: np.ndarray,
    colours: np.ndarray,
) -> None:
    """Draw tracks' `rows`, each heard at one of the path's `points`, with its name and colour.

    A name stands at its surest place, with two deviations either way. One that never had a
    distance gets an arrow from the path.
    """
    known = path[np.isfinite(path[:, 0])]
    axes.plot(*known.T, color="0.3", label="the array's path")
    axes.plot(*known[0], "s", color="0.3", label="its start")
    axes.plot([], [], color="0.3", label="distance, 95 %", **BAND)
    axes.plot([], [], " ", marker=r"$\rightarrow$", ms=14, color="0.3", label="no distance")
    origins = path[points]
    toward = unit_vectors(rows["fixed_azimuth"], rows["fixed_elevation"])[:, :2]
    places = origins + rows["distance"][:, None] * toward
    heard = rows["active"] & np.isfinite(origins[:, 0])
    placed = heard & np.isfinite(rows["distance"])
    axes.scatter(*places[placed].T, s=5, c=colours[placed], lw=0, alpha=0.4)
    for name in np.unique(names[heard & (names > 0)])[:MAX_NAMED]:
        if len(own := np.flatnonzero(placed & (names == name))):
            row = own[np.argmin(rows["distance_std"][own] / rows["distance"][own])]
            place, spread = places[row], 2 * rows["distance_std"][row] * toward[row]
            axes.plot(*np.transpose([place - spread, place + spread]), color=colours[row], **BAND)
            axes.plot(*place, "o", color=colours[row], markersize=18)
        else:
            own = np.flatnonzero(heard & (names == name))
            row = own[len(own) // 2]
            ray = RAY_LENGTH * toward[row] / np.hypot(*toward[row])
            axes.arrow(*origins[row], *ray, color=colours[row], head_width=0.06)
            place = origins[row] + 1.3 * ray
        axes.text(*place, str(name), ha="center", va="center", weight="bold")
    axes.set(xlabel="x (m)", ylabel="y (m)", title="from above")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.1)
    axes.grid(color="0.9")
    axes.set_axisbelow(True)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.1), frameon=False, ncol=2)
