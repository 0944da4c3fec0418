"""The table, plot and summary of one run, for the command line and the replay node alike."""

from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

from ..core.localization.localizer import Localization
from ..core.settings.sectors import SectorConfig
from ..core.tracks import Tracks
from ..formats.outputs import check_outputs, writing, writing_text
from ..formats.text.tables import PEOPLE_COLUMNS, TRACK_COLUMNS, write_tracks
from .drawing import check_picture
from .plot import Plot
from .summary import Summary


class Report:
    """Takes results chunk by chunk, each `offset` seconds later than its frames say."""

    def __init__(self, table: TextIO | None, plot: Plot | None, people: bool) -> None:
        self._table, self._plot, self._people = table, plot, people
        self.summary = Summary()

    def add_weights(self, localization: Localization, offset: float) -> None:
        """Take one chunk's weights."""
        if self._plot:
            self._plot.add_weights(localization, offset)

    def add_tracks(self, tracks: Tracks, offset: float) -> None:
        """Take one chunk's tracks."""
        self.summary.add(tracks, offset)
        if self._table:
            write_tracks(self._table, tracks, offset, self._people)
        if self._plot:
            self._plot.add_tracks(tracks, offset)


def open_table(stack: ExitStack, path: Path, columns: str) -> TextIO:
    """Start a table that takes its place when `stack` closes without an error."""
    file = stack.enter_context(writing_text(path))
    file.write(columns + "\n")
    return file


@contextmanager
def open_report(
    table_path: Path | None,
    plot_path: Path | None,
    inputs: Iterable[Path],
    title: str,
    *,
    sectors: SectorConfig | None = None,
    people: bool = False,
) -> Iterator[Report]:
    """Yield a report whose files appear only if the run succeeds; with `people`, by person."""
    check_outputs(filter(None, (table_path, plot_path)), inputs)
    if plot_path:
        check_picture(plot_path)
    plot = Plot(sectors, people) if plot_path else None
    with ExitStack() as stack:
        picture = stack.enter_context(writing(plot_path)) if plot_path else None
        columns = PEOPLE_COLUMNS if people else TRACK_COLUMNS
        yield Report(open_table(stack, table_path, columns) if table_path else None, plot, people)
        if plot and picture:
            plot.save(picture, title)
