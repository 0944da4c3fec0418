"""An array with its channel numbers and its zero, in characters or as a picture."""

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..core.arrays.geometry import MicrophoneArray
from ..core.errors import InputError
from ..formats.outputs import PICTURE_MARK

if TYPE_CHECKING:
    from matplotlib.figure import Figure

HALF_HEIGHT, HALF_WIDTH = 6, 14
FORMATS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def _view(array: MicrophoneArray) -> tuple[np.ndarray, str, tuple[str, str, str]]:
    """Return millimetres (microphones, 2) to the right and up the page, and what the view is.

    The three labels go above, left and right of the drawing.
    """
    x, y, z = 1000 * (array.microphones - array.microphones.mean(axis=0)).T
    if array.facing is None or array.is_line:
        return np.column_stack([-y, x]), "from above", ("0 deg, +x", "90 deg, +y", "-90 deg")
    facing = round(np.degrees(array.facing))
    across = y * np.cos(array.facing) - x * np.sin(array.facing)
    sides = "up, +z", f"{facing - 90} deg", f"{facing + 90} deg"
    return np.column_stack([across, z]), f"from azimuth {facing} deg", sides


def draw_text(array: MicrophoneArray) -> str:
    """Return a drawing, and a table of the microphones."""
    points, view, (top, left, right) = _view(array)
    cells = np.round(points / np.abs(points).max() * (HALF_WIDTH, -HALF_HEIGHT)).astype(int)
    canvas = [[" "] * (2 * HALF_WIDTH + 8) for _ in range(2 * HALF_HEIGHT + 1)]
    canvas[HALF_HEIGHT][HALF_WIDTH] = "+"
    for cell in np.unique(cells, axis=0):
        label = ",".join(map(str, np.compress((cells == cell).all(axis=1), array.channels)))
        column = HALF_WIDTH + cell[0]
        canvas[HALF_HEIGHT + cell[1]][column : column + len(label)] = label
    margin = len(left) + 4
    rows = [" " * margin + "".join(row) for row in canvas]
    rows[HALF_HEIGHT] = f"{left} <  {rows[HALF_HEIGHT][margin:]}> {right}"
    lines = [f"Seen {view}, with the channels counted from 0:", ""]
    lines += [text.center(2 * (margin + HALF_WIDTH) + 1) for text in (top, "^")]
    drawn = HALF_HEIGHT + np.append(cells[:, 1], 0)
    lines += [*rows[drawn.min() : drawn.max() + 1], "", "channel    x mm    y mm    z mm"]
    for channel, place, name in zip(array.channels, array.microphones, array.names, strict=True):
        lines.append(f"{channel:7d}{''.join(f'{1000 * value:8.1f}' for value in place)}  {name}")
    return "\n".join(line.rstrip() for line in lines)


def draw_picture(array: MicrophoneArray, path: Path, title: str) -> None:
    """Save the same drawing as a picture."""
    from matplotlib.figure import Figure  # slow to import

    points, view, (top, left, right) = _view(array)
    reach = 1.5 * np.abs(points).max()
    figure = Figure(figsize=(5, 5), constrained_layout=True)
    axes = figure.subplots()
    axes.scatter(points[:, 0], points[:, 1], s=320, color="lightsteelblue", edgecolors="black")
    for channel, point in zip(array.channels, points, strict=True):
        axes.text(point[0], point[1], str(channel), ha="center", va="center")
    axes.annotate(top, (0, 0), (0, 0.9 * reach), ha="center", zorder=0, color="firebrick",
                  arrowprops={"arrowstyle": "<-", "color": "firebrick"})  # fmt: skip
    for label, side in ((left, -1), (right, 1)):
        axes.text(0.92 * side * reach, 0, label, ha="center", va="center", rotation=-90 * side)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", xlabel="mm")
    axes.set_title(f"{title}, seen {view}".replace("$", r"\$"))
    save_picture(figure, path)


def check_picture(path: Path) -> None:
    """Refuse a name that is not a picture's."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"the plot {path} needs one of the suffixes {', '.join(FORMATS)}")


def save_picture(figure: "Figure", path: Path) -> None:
    """Save a figure with the mark by which a later run knows that it may replace it."""
    if path.suffix.lower() in (".jpg", ".jpeg"):
        figure.savefig(path, dpi=130, pil_kwargs={"comment": PICTURE_MARK})
    else:
        figure.savefig(path, dpi=130, metadata={"Creator": PICTURE_MARK})
