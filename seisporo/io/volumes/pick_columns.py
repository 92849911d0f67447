"""Read velocity picks from a table with one row for each pick."""

import re
from pathlib import Path
from typing import NoReturn

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.positions import MAP
from seisporo.core.units import VELOCITY_FACTORS
from seisporo.io.text.columns import (
    DEPTH,
    POSITIONS,
    SHOTPOINT,
    TIME,
    counts_from,
    domain_of,
    is_one_way,
    level_unit,
    one_column,
)
from seisporo.io.text.groups import names_of_rows, naming_column
from seisporo.io.text.numbers import is_number
from seisporo.io.text.table import TextTable, read_table
from seisporo.io.volumes.pick_list import CDP, LINE_NUMBERS, Picks

_VELOCITY = "v|vel|velocity|vp|vnmo|vrms|vstack|vstk|vint|vavg|rms|nmo"
_TYPES = {
    "rms": "t?v?rms|v?nmo|vstack|vstk|stacking",
    "interval": "t?vint|int|interval",
    "average": "t?vavg|avg|average",
}
_LARGEST_LINE_NUMBER = 100_000
_Places = dict[tuple[str, ...], list[int]]
"""The columns for each kind of position in a table: CDP, line numbers or map position."""


def read_columns(path: Path, lines: list[str], options: ReadOptions, notes: Notes) -> Picks:
    table = read_table(path, notes, _with_positions_repeated(lines))
    if table.labels is None:
        *leading, level, velocity = table.numeric if len(table.numeric) > 2 else _refuse(table)
        places = _unnamed_places(table, leading, notes)
    else:
        places, level, velocity = _named_columns(table, options, notes)
    keys = next(keys for keys in (LINE_NUMBERS, CDP, MAP) if keys in places)
    line_names = _line_names(table, options) if keys == CDP else None
    used = [*places[keys], *places.get(MAP, ()), level, velocity, naming_column(table, "line")]
    table.note_unused(used, notes)
    domain, levels = domain_of(table, level), table.values(level)
    if counts_from(table, level) in ("seabed", "rig", "ground") and domain == "depth":
        raise InputError(f"The depths of {path} do not count from the datum.", "Give them so.")
    if table.stated.upward or level in table.find("elevation|elev") or np.nanmedian(levels) < 0:
        notes.assume(f"{path.name}: levels are positive upward")
        levels = 0.0 - levels
    unit = table.unit(velocity)
    return Picks(
        "columns",
        keys,
        _filled(table, places[keys]),
        levels * (2 if is_one_way(table, level) else 1),
        table.values(velocity),
        np.array(table.line_numbers),
        _filled(table, places[MAP]) if MAP in places and keys != MAP else None,
        None if line_names is None else np.array(line_names),
        domain,
        level_unit(table, level, domain or options.domain or "time"),
        unit if unit in VELOCITY_FACTORS else table.stated.velocity_unit,
        velocity_type_of(table, velocity),
        (MAP in places and table.unit(places[MAP][0])) or table.stated.map_unit or "m",
        table.stated.datum or 0.0,
    )


def _with_positions_repeated(lines: list[str]) -> list[str]:
    """Repeat the position on every row, where only the first row of each function has it."""
    rows = {i: f for i, line in enumerate(lines) if (f := line.split()) and is_number(f[-1])}
    rows = {i: fields for i, fields in rows.items() if all(map(is_number, fields[-2:]))}
    short = [i for i, fields in rows.items() if len(fields) == 2 and lines[i][0].isspace()]
    if 2 * len(short) < len(rows):
        return lines
    repeated = list(lines)
    position: list[str] = []
    for index, fields in rows.items():
        position = fields[:-2] or position
        repeated[index] = " ".join([*position, *fields[-2:]])
    return repeated


def _filled(table: TextTable, columns: list[int]) -> Float64:
    """Return the position columns, with empty rows filled from the row above.

    If fewer than half of the rows lack a position, that is an error in the file, and they stay
    empty.
    """
    values = np.column_stack([table.values(column) for column in columns])
    given = np.isfinite(values).any(axis=1)
    rows = np.maximum.accumulate(np.where(given, np.arange(given.size), 0))
    return values[rows] if given.mean() <= 0.5 else values


def _line_names(table: TextTable, options: ReadOptions) -> list[str] | None:
    inline = one_column(table, POSITIONS["inline"])
    if inline is not None and options.cdps_per_inline is None:
        return [row[inline] for row in table.rows]
    return names_of_rows(table, "line", options.line)


def velocity_type_of(table: TextTable, column: int) -> str | None:
    by_label = [kind for kind, names in _TYPES.items() if column in table.find(names)]
    heading = " ".join(text for text in table.stated.remarks if "type" in text)
    by_heading = [kind for kind, names in _TYPES.items() if re.search(rf"\b(?:{names})\b", heading)]
    return next((kinds[0] for kinds in (by_label, by_heading) if len(kinds) == 1), None)


def _unnamed_places(table: TextTable, columns: list[int], notes: Notes) -> _Places:
    """Identify the position columns of a table with no column names.

    x and y are the pair whose values are too large for line numbers, or are not whole.
    """

    def is_on_map(pair: list[int]) -> bool:
        values = np.nan_to_num(_filled(table, pair))
        return bool(np.abs(values).max(axis=0).min() > _LARGEST_LINE_NUMBER or (values % 1).any())

    pairs = [columns[-2:], columns[:2]] if len(columns) > 1 else []
    on_map = next(filter(is_on_map, pairs), [])
    numbers = [column for column in columns if column not in on_map]
    if len(numbers) > 2:
        _refuse(table)
    places = {MAP: on_map, CDP if len(numbers) == 1 else LINE_NUMBERS: numbers}
    places = {keys: own for keys, own in sorted(places.items(), key=lambda p: p[1]) if own}
    names = ", ".join(k.removeprefix("cdp_").replace("cdp", "CDP") for keys in places for k in keys)
    notes.assume(f"{table.path.name}: the columns are {names}, time or depth, and velocity")
    return places


def _named_columns(
    table: TextTable, options: ReadOptions, notes: Notes
) -> tuple[_Places, int, int]:
    found = {
        keys: [one_column(table, POSITIONS[key]) for key in keys] for keys in (LINE_NUMBERS, MAP)
    }
    found[CDP] = [one_column(table, POSITIONS["cdp"], "trace")]
    if found[CDP] == [None] and (shotpoint := one_column(table, SHOTPOINT)) is not None:
        notes.assume(f"{table.path.name}: its shotpoints serve as CDP numbers")
        found[CDP] = [shotpoint]
    places = {
        keys: [c for c in own if c is not None] for keys, own in found.items() if None not in own
    }
    levels = (TIME, "t|tnmo", DEPTH)
    level = one_column(table, *(levels[::-1] if options.domain == "depth" else levels))
    velocity = _velocity_column(table, options)
    if not places or level is None or velocity is None or level == velocity:
        _refuse(table)
    return places, level, velocity


def _velocity_column(table: TextTable, options: ReadOptions) -> int | None:
    kinds = {column: velocity_type_of(table, column) for column in table.find(_VELOCITY)}
    if len(kinds) > 1 and None not in kinds.values() and len(set(kinds.values())) == len(kinds):
        if options.velocity_type in kinds.values():
            return next(c for c, kind in kinds.items() if kind == options.velocity_type)
        raise InputError(
            f"{table.path} holds {' and '.join(map(str, kinds.values()))} velocity.",
            "Choose one with --velocity-type.",
        )
    return one_column(table, _VELOCITY)


def _refuse(table: TextTable) -> NoReturn:
    raise InputError(
        f"{table.path} is not SEG-Y, and as velocity picks it has {table.describe_columns()}.",
        "Give a SEG-Y file, or picks under the names cdp (or inline and crossline, or x and y), "
        "time and velocity.",
    )
