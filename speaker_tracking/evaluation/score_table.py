"""The table that `evaluate` prints."""

import math
from collections.abc import Mapping

from .metrics import Score

LOCALIZATION, TRACKING, HINDSIGHT = "localization", "tracking", "hindsight"
# By heading: the measure, its decimals, and whether it needs ids, which peaks do not have.
COLUMNS = {
    "MD %": ("missed", 1, False),
    "FA %": ("false_alarms", 1, False),
    "MAE deg": ("mean_error", 1, False),
    "IDs": ("switches", 0, True),
    "OSPA deg": ("ospa", 1, False),
    "onset s": ("onset", 2, False),
    "EL deg": ("elevation_error", 1, False),
    "lost %": ("lost", 1, False),
    "mixed %": ("mixed", 1, True),
    "DER %": ("diarization_error", 1, True),
}
PEOPLE_COLUMNS = {"wrong %": ("wrong", 1, True), "unnamed %": ("unnamed", 1, True)}
DISTANCE_COLUMNS = {"ranged %": ("ranged", 1, True), "range %": ("range_error", 1, True)}


def score_table(scores: Mapping[tuple[str, str], Score], people: bool) -> str:
    """Return a row for each group and stage, which ends by saying if it is live."""
    ranged = any(result.range_errors for result in scores.values())
    columns = COLUMNS | (PEOPLE_COLUMNS if people else {}) | (DISTANCE_COLUMNS if ranged else {})
    widths = [max(9, len(heading) + 1) for heading in columns]
    margin = max(len(group) for group, _ in scores)
    lines = [" " * (margin + 14) + "".join(map(str.rjust, columns, widths))]
    for (group, stage), result in scores.items():
        cells = [_cell(result, stage, *column) for column in columns.values()]
        figures = "".join(map(str.rjust, cells, widths))
        if not result.speakers:
            figures = f"  nobody speaks; {result.false_seconds:.1f} s of false alarm"
        name, mode = (TRACKING, "with hindsight") if stage == HINDSIGHT else (stage, "live")
        lines.append(f"{group:{margin}}  {name:12}{figures}  {mode}")
    return "\n".join(lines)


def _cell(result: Score, stage: str, measure: str, decimals: int, needs_ids: bool) -> str:
    value = math.nan if needs_ids and stage == LOCALIZATION else getattr(result, measure)
    return "-" if math.isnan(value) else f"{value:.{decimals}f}"
