"""Read named columns of numbers from delimited text."""

import csv
import math
import re
import unicodedata
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain, groupby, islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.errors import InputError
from .encoding import open_text
from .headings import NO_UNIT, Match, match_headings

DELIMITERS = "\t;,| "
MAX_TITLE_LINES = 50
WORDS = {"true": 1.0, "false": 0.0, "yes": 1.0, "no": 0.0}


class _Header(NamedTuple):
    line: int
    delimiter: str
    headings: list[str]
    matches: list[Match]


def read_columns(
    path: Path,
    required: Sequence[str],
    *,
    optional: Sequence[str] = (),
    labels: Collection[str] = (),
    gaps: Collection[str] = (),
    may_be_empty: bool = False,
    notes: list[str] | None = None,
) -> dict[str, np.ndarray]:
    """Return the `required` columns and the `optional` ones that are there, in our own units.

    Those in `labels` hold any text, and get numbered; those in `gaps` may hold NaN. What was left
    out or taken for granted is added to `notes`.
    Title lines, blank rows, any usual separator and decimal commas are accepted.
    """
    with open_text(path) as file:
        lines = (line.strip(" \n\x1a") for line in file)
        try:
            start = list(islice(lines, MAX_TITLE_LINES))
            header = _find_header(path, start, required, optional)
            chosen = _choose(path, header)
            numbers = {name: array("d") for name in (*required, *optional) if name in chosen}
            numbering: dict[str, int] = {}
            needed = max(match.place for match in chosen.values()) + 1
            rows, counts = _rows(path, chain(start[header.line :], lines), header, needed), []
            for line, row, count in rows:
                counts.append(count)
                for name, values in numbers.items():
                    cell = row[chosen[name].place].strip()
                    if name in labels:
                        label = unicodedata.normalize("NFKC", cell).casefold().rstrip(".\0")
                        values.append(numbering.setdefault(label, len(numbering) + 1))
                    else:
                        values.append(_number(cell, name in gaps, path, line, name))
        except csv.Error as error:
            raise InputError(f"{path} is not a table: {error}") from None
    if not (counts or may_be_empty):
        raise InputError(f"{path} has no rows under its header")
    columns = {name: np.repeat(numbers[name], counts) * chosen[name].scale for name in numbers}
    bare = {name: header.headings[m.place] for name, m in chosen.items() if m.sureness == NO_UNIT}
    angles = [name for name in bare if name.endswith("_deg")]
    # Without a unit, only angles of over a turn in radians are surely degrees.
    if 0 < max((np.abs(columns[name]).max(initial=0) for name in angles), default=0) < 7:
        for name in angles:
            if name in required:
                raise InputError(
                    f"{path}: '{bare[name]}' could be in degrees or in radians: "
                    f"add the unit, as in {name} or {name.removesuffix('deg')}rad"
                )
            del columns[name], chosen[name], bare[name]
    if notes is not None:
        used = {match.place for match in chosen.values()}
        if unused := [f"'{h}'" for place, h in enumerate(header.headings) if place not in used]:
            known = ", ".join((*required, *optional))
            notes.append(f"{path.name}: not used: {', '.join(unused)}. The columns are {known}")
        if taken := [f"'{bare[name]}' as {name}" for name in bare]:
            notes.append(f"{path.name}: no unit is given: took {', '.join(taken)}")
    return columns


def _find_header(
    path: Path, lines: Sequence[str], required: Sequence[str], optional: Sequence[str]
) -> _Header:
    """Return the line that names the columns best, since a title may name some too."""
    headers = [_Header(0, "", [], [])]
    for count, line in enumerate(lines, 1):
        line = re.sub(
            r" +(?=[\[(])", "\N{NO-BREAK SPACE}", line.lstrip("#%")
        )  # a unit is no column
        for delimiter in DELIMITERS:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            headings = [" ".join(cell.split()) for cell in cells]
            while headings and not headings[-1]:
                headings.pop()
            matches = match_headings(headings, (*required, *optional))
            headers.append(_Header(count, delimiter, headings, matches))
    best = max(headers, key=lambda header: sum(match.sureness for match in header.matches))
    if missing := set(required) - {match.name for match in best.matches}:
        has = f"; line {best.line} has {', '.join(best.headings)}" if best.matches else ""
        raise InputError(
            f"{path} has no column {', '.join(sorted(missing))}: "
            f"it needs a header row that names {', '.join(required)}{has}"
        )
    return best


def _choose(path: Path, header: _Header) -> dict[str, Match]:
    chosen: dict[str, Match] = {}
    for match in header.matches:
        first = chosen.setdefault(match.name, match)
        if first != match and first.sureness == match.sureness:
            both = " and ".join(f"'{header.headings[one.place]}'" for one in (first, match))
            raise InputError(f"{path} has two columns for {match.name}, {both}: remove one")
    return chosen


def _rows(
    path: Path, lines: Iterable[str], header: _Header, needed: int
) -> Iterator[tuple[int, list[str], int]]:
    """Yield each row that holds anything, after its line's number and before its count.

    Equal rows in a run are read once: LOCATA's activity has a row for every sample.
    """
    width = len(header.headings)
    rows = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True)
    for row, run in groupby(rows):
        if not "".join(row).strip() or row[0].split(" ")[0] == "#":
            continue
        line = header.line + rows.line_num
        if len(row) < needed or "".join(row[width:]).strip():
            raise InputError(
                f"{path}, line {line}: {len(row)} values under {width} names. "
                "Complete the row; with decimal commas, separate the columns by ;"
            )
        yield line, row, sum(1 for _ in run)


def _number(cell: str, gap: bool, path: Path, line: int, name: str) -> float:
    text = cell.lower().replace(",", ".").replace("\N{MINUS SIGN}", "-")
    try:
        value = WORDS[text] if text in WORDS else float(text or "nan")
        if math.isfinite(value) or gap:
            return value
    except ValueError:
        pass
    raise InputError(f"{path}, line {line}: {name} is '{cell}', and must be a plain number")
