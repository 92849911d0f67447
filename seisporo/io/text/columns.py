"""The names that tables give to common columns."""

from typing import cast

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError
from seisporo.core.options.base import Domain
from seisporo.core.units import LENGTH_FACTORS, TIME_FACTORS
from seisporo.io.text.table import Table

ELEVATION = "elevation|elev|altitude|height"
DEPTH = f"depth|dept|z|tvd|tvdss|sstvd|md|mdr?kb|tvdr?kb|{ELEVATION}"
FROM_SEA_LEVEL = "tvd ?ss|ss ?tvd|tvd ?msl|subsea"
FROM_SEABED = "m?bsf|wmsf|burial|(?:below|from) (?:sea ?bed|sea ?floor|mud ?line)"
FROM_RIG_FLOOR = "md|mdr?kb|tvdr?kb|r?kb|measured"
TWO_WAY = "twt|twtt|two ?way|2 ?way"
ONE_WAY = "owt|owtt|one ?way|1 ?way"
TIME = f"time|{TWO_WAY}|{ONE_WAY}"
SHOTPOINT = "shot ?point|shot|sp|spnt"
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
        found = [column for column in found if column not in table.find("attribute")] or found
        if len(found) > 1 and table.labels:
            names = " and ".join(repr(table.labels[column]) for column in found)
            raise InputError(
                f"The columns {names} of {table.path} could each be the one to use.",
                "Remove or rename all but one.",
            )
        if found:
            return found[0]
    return None


def level_unit(table: Table, column: int, domain: Domain) -> str | None:
    """The unit of a column of depths or times: in its own label, or else in the heading."""
    stated, factors = table.stated, LENGTH_FACTORS if domain == "depth" else TIME_FACTORS
    said = stated.z_unit, stated.depth_unit, stated.time_unit
    return table.unit(column) or next((unit for unit in said if unit in factors), None)


def is_one_way(table: Table, column: int) -> bool:
    by_heading = bool(table.stated.one_way) and column not in table.find(TWO_WAY)
    return by_heading or column in table.find(ONE_WAY)


def counts_from(table: Table, column: int) -> str | None:
    """Where a column of depths counts from, "msl", "kb" or "bsf", if the file says."""
    words = {"bsf": FROM_SEABED, "msl": FROM_SEA_LEVEL, "kb": FROM_RIG_FLOOR}
    return next((k for k in words if column in table.find(words[k])), table.stated.reference)


def domain_of(table: Table, column: int) -> Domain | None:
    """What the file says that a column holds. "Z" says nothing: workstations use it for both."""
    if column in table.find(f"{TIME}|t|tnmo") or table.unit(column) in TIME_FACTORS:
        return "time"
    if column in table.find(f"(?!z\\b)(?:{DEPTH})") or table.unit(column) in LENGTH_FACTORS:
        return "depth"
    stated = table.stated
    if stated.domain or not stated.z_unit:
        return cast("Domain | None", stated.domain)
    return "time" if stated.z_unit in TIME_FACTORS else "depth"
