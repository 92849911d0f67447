"""The names that tables give to common columns."""

import numpy as np

from seisporo.arrays import Float64
from seisporo.errors import InputError, Notes
from seisporo.io.text.table import Table
from seisporo.io.units import axis_unit_factor

DEPTH = "depth|dept|z|tvd|tvdss|md|elevation|elev"
TIME = "time|twt|owt|twtt"
POSITIONS = {
    "inline": "inline|in line|iline|il|inl",
    "crossline": "crossline|cross line|xline|x line|xl|crl",
    "cdp_x": "x(?! line)|easting|east|utmx|cdpx",
    "cdp_y": "y|northing|north|utmy|cdpy",
    "cdp": "(?:cdp|cmp)(?! [xy]\\b)",
    "trace": "trace",
}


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


def depths_below_sea_level(table: Table, column: int, notes: Notes) -> Float64:
    """In m and positive down, from a column of depths or elevations in any unit of length."""
    values = table.values(column)
    known = values[np.isfinite(values)]
    if column in table.find("md|mdrkb|rkb|kb"):
        notes.doubt(f"{table.path.name} gives depth below the rig floor; it is read as sea level.")
    if column in table.find("elevation|elev") or (known.size and np.median(known) < 0):
        notes.assume(f"{table.path.name}: depths are positive upward")
        values = 0.0 - values
    return values * axis_unit_factor("depth", table.unit(column), values, table.path.name, notes)
