"""The paper's figure: the weights as a heat map with the tracks on top, in constant memory."""

from pathlib import Path

import numpy as np

from ..core.arrays.angles import DIRECTIONS
from ..core.errors import InputError
from ..core.localization.localizer import Localization
from ..core.tracks import Tracks
from .colours import track_colour

COLUMNS = 2048
FORMATS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
MAX_LEGEND, LEGEND_COLUMNS = 30, 10


def check_picture(path: Path) -> None:
    """Refuse a name that is not a picture's."""
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"the plot {path} needs one of the suffixes {', '.join(FORMATS)}")


class Plot:
    """Gathers results into a fixed number of columns, which widen as the audio goes on."""

    def __init__(self, path: Path) -> None:
        check_picture(path)
        self._width, self._end = 0.016, 0.0
        self._sums, self._counts = np.zeros((COLUMNS, DIRECTIONS)), np.zeros(COLUMNS)
        self._points: dict[tuple[int, int], tuple[float, float, bool]] = {}

    def add_weights(self, localization: Localization, offset: float) -> None:
        """Take one chunk's weights, `offset` seconds later than its frames say."""
        columns = self._columns(localization.frames.times + offset)
        np.add.at(self._sums, columns, localization.weights.astype(float))
        np.add.at(self._counts, columns, 1)

    def add_tracks(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks, likewise."""
        rows, columns = tracks.rows, self._columns(tracks.times + offset)
        keys = zip(columns.tolist(), rows["id"].tolist(), strict=True)
        azimuths, elevations = np.degrees([rows["azimuth"], rows["elevation"]]).tolist()
        points = zip(azimuths, elevations, rows["active"].tolist(), strict=True)
        self._points.update(zip(keys, points, strict=True))

    def _columns(self, times: np.ndarray) -> np.ndarray:
        self._end = times.max(initial=self._end)
        while self._end / self._width >= COLUMNS:
            self._width *= 2
            for totals in (self._sums, self._counts):
                totals[: COLUMNS // 2] = totals[::2] + totals[1::2]
                totals[COLUMNS // 2 :] = 0
            # A track too brief to show at this scale gives way to one at the same place.
            kept = {(column // 2, round(point[0] / 5)): (track, point)
                    for (column, track), point in self._points.items()}  # fmt: skip
            self._points = {(column, track): point for (column, _), (track, point) in kept.items()}
        return (times / self._width).astype(int)

    def save(self, path: Path, title: str) -> None:
        """Draw the figure, with the elevations below; a silent track is a thin line."""
        from matplotlib.figure import Figure  # slow to import

        used = int(self._end / self._width) + 1
        weights = self._sums[:used] / np.maximum(self._counts[:used, None], 1)
        figure = Figure(figsize=(11, 6), constrained_layout=True)
        upper, lower = figure.subplots(2, sharex=True, gridspec_kw={"height_ratios": (5, 2)})
        image = upper.imshow(
            weights.T, cmap="Greys", vmin=0, vmax=0.3, origin="lower", aspect="auto",
            extent=(0, used * self._width, -177.5, 182.5), interpolation="nearest",
        )  # fmt: skip
        figure.colorbar(image, ax=upper, label="CGMM weight", pad=0.01)
        by_track: dict[int, list[tuple[float, ...]]] = {}
        for (column, track), point in self._points.items():
            by_track.setdefault(track, []).append(((column + 0.5) * self._width, *point))
        for track, points in sorted(by_track.items()):
            times, azimuths, elevations, active = np.transpose(points)
            style = {"s": np.where(active, 7, 0.3), "color": track_colour(track), "lw": 0}
            upper.scatter(times, azimuths, **style)
            lower.scatter(times, elevations, **style)
            lower.plot([], [], "o", color=track_colour(track), label=f"track {track}")
        if 0 < len(by_track) <= MAX_LEGEND:
            lower.legend(
                loc="upper center", bbox_to_anchor=(0.5, -0.35), frameon=False, fontsize=8,
                ncol=min(LEGEND_COLUMNS, len(by_track)),
            )  # fmt: skip
        upper.set(ylabel="azimuth (degrees)", yticks=range(-180, 181, 45))
        upper.set_title(title.replace("$", r"\$"))
        lowest = min([-30.0] + [point[1] for point in self._points.values()])
        lower.set(xlabel="time (s)", ylabel="elevation (degrees)", yticks=range(-90, 91, 30))
        lower.set_ylim(lowest - 5, 95)
        lower.grid(axis="y", color="0.9")
        lower.set_axisbelow(True)
        figure.savefig(path, dpi=130)
