"""The names that tables give to common columns."""

from dataclasses import replace

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.options.base import Domain
from seisporo.core.units import LENGTH_FACTORS, TIME_FACTORS, axis_unit_factor
from seisporo.io.text.table import Table

DEPTH = "depth|dept|z|tvd|tvdss|md|mdr?kb|tvdr?kb|elevation|elev"
FROM_SEABED = "m?bsf|wmsf|burial|(?:below|from) (?:sea ?bed|sea ?floor|mud ?line)"
FROM_RIG_FLOOR = "md|mdr?kb|tvdr?kb|r?kb|measured"
TWO_WAY = "twt|twtt|two ?way|2 ?way"
ONE_WAY = "owt|owtt|one ?way|1 ?way"
TIME = f"time|{TWO_WAY}|{ONE_WAY}"
POSITIONS = {
    "inline": "inline|in line|iline|il|inl",
    "crossline": "crossline|cross line|xline|x line|xl|crl",
    "cdp_x": "x(?! line)|easting|east|utmx|cdpx",
    "cdp_y": "y|northing|north|utmy|cdpy",
    "cdp": "(?:cdp|cmp)(?! [xy]\\b)",
    "trace": "trace",
}


def without_nines(values: Float64) -> Float64:
    """Where 9999 cannot be meant, it is a null."""
    return np.where(np.isin(np.abs(values), (9999, 9999.25, 99999)), np.nan, values)


def one_column(table: Table, *patterns: str) -> int | None:
    """The column that the first matching pattern finds. Two candidates are refused."""
    for pattern in patterns:
        found = table.find(pattern)
        if len(found) > 1 and table.labels:
            names = " and ".join(repr(table.labels[column]) for column in found)
            raise InputError(
                f"The columns {names} of {table.path} could each be the one to use.",
                "Remove or rename all but one.",
            )
        if found:
            return found[0]
    return None


def one_well(table: Table, well: str | None) -> tuple[Table, str | None]:
    """The rows of one well, and its name if the table has a column of them."""
    columns = table.find("well|uwi|wellbore|well ?name", text=True)
    if not columns:
        return table, well
    names = list(dict.fromkeys(row[columns[0]] for row in table.rows if row[columns[0]]))
    if well is None and len(names) > 1:
        raise InputError(
            f"{table.path} holds {len(names)} wells.",
            f"Add --well-name, with one of: {', '.join(names)}.",
        )
    if well is None:
        return table, names[0] if names else None
    if well not in names:
        raise InputError(f"{table.path} has no well called {well!r}.", suggest(well, names))
    kept = [i for i, row in enumerate(table.rows) if row[columns[0]] == well]
    rows, line_numbers = [table.rows[i] for i in kept], [table.line_numbers[i] for i in kept]
    return replace(table, rows=rows, line_numbers=line_numbers), well


def domain_of(table: Table, column: int) -> Domain | None:
    """What a column's label says that it holds. "Z" says nothing: workstations use it for both."""
    if column in table.find(f"{TIME}|t|tnmo") or table.unit(column) in TIME_FACTORS:
        return "time"
    if column in table.find(f"(?!z\\b)(?:{DEPTH})") or table.unit(column) in LENGTH_FACTORS:
        return "depth"
    return None


def levels_below_sea_level(table: Table, column: int, domain: Domain, notes: Notes) -> Float64:
    """Depth in m or two-way time in s, positive down, from a column of either sign and any unit."""
    if column in table.find(FROM_SEABED):
        raise InputError(
            f"{table.path} counts depth from the seabed.", "Give it from sea level instead."
        )
    values = table.values(column) * (2 if column in table.find(ONE_WAY) else 1)
    known = values[np.isfinite(values)]
    if column in table.find(FROM_RIG_FLOOR):
        notes.doubt(f"{table.path.name} gives depth below the rig floor; it is read as sea level.")
    if column in table.find("elevation|elev") or (known.size and np.median(known) < 0):
        notes.assume(f"{table.path.name}: levels are positive upward")
        values = 0.0 - values
    return values * axis_unit_factor(domain, table.unit(column), values, table.path.name, notes)
