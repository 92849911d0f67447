"""Read a list of wells, which has one row for each well and names its files."""

import csv
import os
from collections.abc import Collection
from contextlib import suppress
from difflib import get_close_matches
from itertools import zip_longest
from pathlib import Path

from seisporo.core.errors import InputError, Notes
from seisporo.core.files import require_readable
from seisporo.core.grid import METRES_PER_FOOT
from seisporo.core.units import canonical_unit
from seisporo.io.text.header_rows import is_units_row
from seisporo.io.text.heading import parse_heading
from seisporo.io.text.lines import NUMBERED_NAME, is_comment, read_lines, without_comment_mark
from seisporo.io.text.numbers import decimal_mark, is_gap, parse_number

MAX_WELLS = 1000
FILE_COLUMNS = ("file", "survey", "checkshot", "core", "add_log", "tops")
NUMBER_COLUMNS = ("kb", "water_depth", "x", "y", "top", "base")
_ALIASES = {
    **dict.fromkeys(("well", "well_name", "wellbore", "wellbore_name", "uwi"), "name"),
    **dict.fromkeys(("log", "path", "las", "filename", "file_name", "log_file"), "file"),
    **dict.fromkeys(("easting", "east", "ew", "cdp_x"), "x"),
    **dict.fromkeys(("northing", "north", "ns", "cdp_y"), "y"),
    "deviation": "survey",
    "well_datum_value": "kb",
}
_IGNORED_WORDS = {"wlb", "surface", "wellhead", "utm", "coordinate", "point", "las"}
_EXAMPLE = "Start it with a row such as name,file,kb_m,water_depth_m."


def read_well_list(
    path: Path, known: Collection[str], notes: Notes
) -> list[dict[str, float | str]]:
    """Return each row's filled cells, with lengths in m and paths taken from the table's folder."""
    lines = read_lines(path, notes)
    start, separator = _find_heading(path, lines)
    reader = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True)
    try:
        heading, *rows = [(start + reader.line_num, [c.strip() for c in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path} cannot be read: {error}.", "Save it as CSV.") from None
    labels = heading[1]
    if rows and _is_units(rows[0][1], labels):
        labels = [
            f"{name} {unit}" for name, unit in zip_longest(labels, rows.pop(0)[1], fillvalue="")
        ]
    columns = [_column(label) for label in labels]
    for label in (
        own for own in labels if {"m", "ft"} <= set(map(canonical_unit, parse_heading(own).words))
    ):
        raise InputError(
            f"The column {label!r} of {path} is in both m and ft.", "Correct its unit."
        )
    # If several columns name or number the well, use the one called "name", or else the first.
    spare = [
        n for n, (name, _) in enumerate(columns) if name == "name" and labels[n].lower() != name
    ]
    for column in spare[sum(name == "name" for name, _ in columns) == len(spare) :]:
        columns[column] = "", 1.0
    _check_columns(path, [name for name, _ in columns], known, notes)
    rows = _without_comments(path, rows, [name for name, _ in columns].index("file"), notes)
    if not 0 < len(rows) <= MAX_WELLS:
        raise InputError(f"{path} lists {len(rows)} wells.", f"List 1 to {MAX_WELLS}.")
    wells: list[dict[str, float | str]] = [{} for _ in rows]
    for column, (name, factor) in enumerate(columns):
        cells = [row[column] if column < len(row) else "" for _, row in rows]
        mark = decimal_mark([cells], separator) or ("," if separator == ";" else ".")
        for well, (line, _), cell in zip(wells, rows, cells, strict=True):
            if name not in known or (is_gap(cell) and cell != "none"):
                continue
            file = path.parent / cell.replace("\\", "/")
            # Lithology may name either a file or a curve.
            if name in FILE_COLUMNS or (name == "lithology" and file.is_file()):
                well[name] = str(file)
            elif name not in NUMBER_COLUMNS:
                well[name] = cell
            elif (number := parse_number(cell, mark)) is None:
                raise InputError(
                    f"{path}, line {line}: the {name} is {cell!r}, which is not a number.",
                    "Give it with no unit.",
                )
            elif number == number:
                on_map = name in ("x", "y")  # these stay in the unit of the cube
                well[name] = number if on_map else factor * number
                well |= {"map_unit": "ft"} if on_map and factor != 1 else {}
    for well, (line, row) in zip(wells, rows, strict=True):
        if "file" not in well or (any(row[len(columns) :]) and columns[-1][0] in known):
            raise InputError(
                f"{path}, line {line} names no file, or has more cells than the heading.",
                "Correct it, or put # at the start of the line.",
            )
    return wells


def is_well_list(path: Path) -> bool:
    require_readable(path)
    with suppress(InputError):
        return path.suffix.lower() != ".las" and bool(_find_heading(path, read_lines(path)))
    return False


def _is_units(cells: list[str], labels: list[str]) -> bool:
    pairs = zip(labels, cells, strict=False)
    names_file = any(cell.strip("-") for label, cell in pairs if _column(label)[0] == "file")
    return any(cells) and not names_file and is_units_row([cell.lower() for cell in cells])


def _without_comments(
    path: Path, rows: list[tuple[int, list[str]]], file_column: int, notes: Notes
) -> list[tuple[int, list[str]]]:
    """Drop the rows that are comments, but keep a row that names a well such as "#1 Hill"."""
    kept = []
    for line, row in (each for each in rows if any(each[1])):
        file = without_comment_mark(row[file_column]).strip() if file_column < len(row) else ""
        has_log = bool(file) and os.path.isfile(path.parent / file.replace("\\", "/"))  # noqa: PTH113 - no error for long text
        if not is_comment(row[0]) or (has_log and file_column and NUMBERED_NAME.match(row[0])):
            kept.append((line, row))
        elif has_log:
            notes.assume(f"{path.name}: line {line} is a comment, so {file} is left out")
    return kept


def _find_heading(path: Path, lines: list[str]) -> tuple[int, str]:
    for number, line in enumerate(lines[:50]):
        for separator in ";\t,":
            if any(_column(label)[0] == "file" for label in line.split(separator)):
                return number, separator
    raise InputError(f"{path} has no column called 'file'.", _EXAMPLE)


def _column(label: str) -> tuple[str, float]:
    """Return a column's standard name, and the factor that converts its values to m."""
    heading = parse_heading(label)
    units = {canonical_unit(word) for word in heading.words} & {"m", "ft"}
    words = [word for word in heading.words if canonical_unit(word) not in units]
    name = "_".join([word for word in words if word not in _IGNORED_WORDS] or words)
    if heading.is_datum and set(heading.rest) <= _IGNORED_WORDS and heading.datum == "rig":
        name = "kb"
    return _ALIASES.get(name, name), METRES_PER_FOOT if heading.unit == "ft" else 1.0


def _check_columns(path: Path, names: list[str], known: Collection[str], notes: Notes) -> None:
    for name in filter(None, names):
        if name in known and names.count(name) > 1:
            raise InputError(f"{path} has two columns of {name}.", "Keep one.")
        close = get_close_matches(name, known, 1, 0.75)
        close += [other for other in sorted(known) if f"_{other}_" in f"_{name}_"]
        if name not in known and close:
            notes.warn(f"The column {name!r} of {path.name} is not used. Is it {close[0]!r}?")
        elif name not in known and not name.startswith(("note", "comment")):
            notes.warn(f"The column {name!r} of {path.name} is not used.")
