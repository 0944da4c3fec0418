"""The paper's figure: the weights as a heat map with the tracks on top, in constant memory."""

from pathlib import Path
from typing import Any

import numpy as np

from ..core.arrays.angles import DIRECTIONS, GRID_STEP
from ..core.localization.localizer import Localization
from ..core.sectors import ruled_out
from ..core.settings.sectors import SectorConfig
from ..core.timeline import Frames
from ..core.tracks import ROW, Tracks
from .colours import person_colour, track_colour
from .drawing import save_picture
from .from_above import draw_from_above, has_moved

COLUMNS = 2048
MAX_LEGEND, LEGEND_COLUMNS = 30, 6
IGNORED_COLOUR = (0.85, 0.2, 0.2, 0.15)


class Plot:
    """Gathers results into a fixed number of columns, which widen as the audio goes on.

    The ignored `sectors` are shaded. With `people`, a colour is a person's and not a track's.
    """

    def __init__(self, sectors: SectorConfig | None = None, people: bool = False) -> None:
        self._sectors, self._people = sectors or SectorConfig(), people
        self._width, self._end = 0.016, 0.0
        self._sums, self._counts = np.zeros((COLUMNS, DIRECTIONS)), np.zeros(COLUMNS)
        self._yaws, self._path = np.zeros(COLUMNS), np.full((COLUMNS, 2), np.nan)
        self._points: dict[tuple[int, int], np.void] = {}  # a row, by column and track

    def add_weights(self, localization: Localization, offset: float) -> None:
        """Take one chunk's weights, `offset` seconds later than its frames say."""
        columns = self._columns(localization.frames, offset)
        np.add.at(self._sums, columns, localization.weights.astype(float))
        np.add.at(self._counts, columns, 1)

    def add_tracks(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, likewise."""
        frames, rows = tracks.frames, tracks.rows
        columns = self._columns(frames, offset)
        self._yaws[columns] = frames.yaw
        if len(frames.position):
            self._path[columns] = frames.position[:, :2]
        keys = zip(columns[rows["frame"]].tolist(), rows["id"].tolist(), strict=True)
        latest = {key: index for index, key in enumerate(keys)}
        self._points.update(zip(latest, rows[list(latest.values())], strict=True))

    def _columns(self, frames: Frames, offset: float) -> np.ndarray:
        times = frames.times + offset
        self._end = times.max(initial=self._end)
        while self._end / self._width >= COLUMNS:
            self._width *= 2
            for totals in (self._sums, self._counts):
                totals[: COLUMNS // 2] = totals[::2] + totals[1::2]
                totals[COLUMNS // 2 :] = 0
            for poses, unknown in (self._yaws, 0), (self._path, np.nan):
                poses[: COLUMNS // 2], poses[COLUMNS // 2 :] = poses[::2], unknown
            # A track too brief to show at this scale gives way to one at the same place.
            kept = {(column // 2, round(row["azimuth"] / GRID_STEP)): row
                    for (column, _), row in self._points.items()}  # fmt: skip
            self._points = {(column, int(row["id"])): row for (column, _), row in kept.items()}
        return (times / self._width).astype(int)

    def save(self, path: Path, title: str) -> None:
        """Draw the figure, with the elevations below; a silent track is a thin line."""
        from matplotlib.figure import Figure  # slow to import

        moved = has_moved(self._path)
        figure = Figure(figsize=(14 if moved else 11, 6), constrained_layout=True)
        grid = figure.add_gridspec(
            2, 1 + moved, height_ratios=(5, 2), width_ratios=(3, 2)[: 1 + moved]
        )
        upper = figure.add_subplot(grid[0, 0])
        lower = figure.add_subplot(grid[1, 0], sharex=upper)
        figure.colorbar(
            self._draw_background(upper), ax=upper, label="the localizer's weight", pad=0.01
        )

        columns = np.array([column for column, _ in self._points], int)
        rows = np.array(list(self._points.values()), ROW)
        kind, colour = ("person", person_colour) if self._people else ("track", track_colour)
        names = rows["person_id" if self._people else "id"]
        colours = np.reshape([colour(name) for name in names.tolist()], (-1, 3))
        style: dict[str, Any] = {"s": np.where(rows["active"], 7, 0.3), "c": colours, "lw": 0}
        for axes, angle in (upper, "azimuth"), (lower, "elevation"):
            axes.scatter((columns + 0.5) * self._width, np.degrees(rows[angle]), **style)
        if 0 < len(shown := np.unique(names).tolist()) <= MAX_LEGEND:
            for name in shown:
                label = f"{kind} {name}" if name else "not known"
                lower.plot([], [], "o", color=colour(name), label=label)
            lower.legend(
                loc="upper center", bbox_to_anchor=(0.5, -0.35), frameon=False,
                ncol=min(LEGEND_COLUMNS, len(shown)),
            )  # fmt: skip
        upper.set(ylabel="azimuth (degrees)", yticks=range(-180, 181, 45), ylim=(-183, 183))
        upper.tick_params(labelbottom=False)
        upper.set_title(title.replace("$", r"\$"))
        lower.set(xlabel="time (s)", ylabel="elevation (degrees)", yticks=range(-90, 91, 30))
        lower.set_ylim(np.degrees(rows["elevation"]).min(initial=-30) - 5, 95)
        lower.grid(axis="y", color="0.9")
        lower.set_axisbelow(True)
        if moved:
            above = figure.add_subplot(grid[:, 1])
            draw_from_above(above, self._path, rows, columns, names, colours)
        save_picture(figure, path)

    def _draw_background(self, axes: Any) -> Any:
        """Draw the weights and the ignored sectors; return the weights' image."""
        used = int(self._end / self._width) + 1
        layout = {
            "origin": "lower", "aspect": "auto", "interpolation": "nearest",
            "extent": (0, used * self._width, -177.5, 182.5),
        }  # fmt: skip
        weights = self._sums[:used] / np.maximum(self._counts[:used, None], 1)
        image = axes.imshow(weights.T, cmap="Greys", vmin=0, vmax=0.3, **layout)
        yaws = self._yaws[:used] * (self._sectors.frame == "room")
        ignored = ruled_out(self._sectors, np.radians(np.arange(-177, 183))[:, None] + yaws)
        if ignored.any():
            axes.imshow(ignored[..., None] * np.array(IGNORED_COLOUR, np.float32), **layout)
            axes.set_title("shaded: ignored", loc="right", fontsize=8, color=IGNORED_COLOUR[:3])
        return image
