"""Read depths and times from a table, whatever their unit and sign convention."""

import re

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import Domain
from seisporo.core.units import axis_unit_factor
from seisporo.io.text.columns import DEPTH, check_level_heading, counts_from, is_one_way, level_unit
from seisporo.io.text.table import TextTable

_BEYOND_ANY_LEVEL = 32_000
_HIGHEST_RIG_FLOOR = 100.0
"""The greatest height of an offshore rig floor, in m. Data that start higher are from land."""


def levels_below_sea_level(
    table: TextTable,
    column: int,
    domain: Domain,
    notes: Notes,
    top: float | None = 0.0,
    values: Float64 | None = None,
    unit: str | None = None,
) -> Float64:
    """Return a column as depth in m below sea level or as two-way time in s, positive down.

    `top` is the depth of the top of the data that these levels belong to. It is None for the ground
    surface, whose level is taken as an elevation unless it is called a depth. `values` replace the
    column's own values. `unit` is the unit of depth if the file states none.
    """
    name, reference = table.path.name, counts_from(table, column)
    if reference in ("seabed", "ground") and domain == "depth":
        raise InputError(
            f"{table.path} counts depth from the {reference}.", "Give it from sea level instead."
        )
    values = table.values(column) if values is None else values
    values = values * (2 if domain == "time" and is_one_way(table, column) else 1)
    check_level_heading(table, column, "", "Call it depth_m, depth_ft or twt_ms.", notes)
    unit = level_unit(table, column, domain) or (unit if domain == "depth" else None)
    values = values * axis_unit_factor(domain, unit, np.abs(values), name, notes)
    if _is_upward(
        table, column, values[np.isfinite(values)], top if domain == "depth" else 0, notes
    ):
        notes.assume(f"{name}: levels are positive upward")
        values = 0.0 - values
    if reference == "rig" and domain == "depth":
        if table.stated.kb is None:
            notes.warn(f"{name} gives depth below the rig floor; it is read as sea level.")
        else:
            notes.assume(f"{name}: a vertical well, with its rig floor at {table.stated.kb:g} m")
        values = values - (table.stated.kb or 0)
    return values


def signs_alike(middle: float, top: float, other_top: float) -> bool:
    """Return whether levels with this median get one sign for data with either of these tops."""
    on_land = top < -_HIGHEST_RIG_FLOOR, other_top < -_HIGHEST_RIG_FLOOR
    return top == other_top or (on_land[0] == on_land[1] and abs(middle) > -min(top, other_top))


def without_stray_null(values: Float64, name: str, notes: Notes) -> Float64:
    """Set an outlier to NaN if it looks like a null, and warn of any other outlier that repeats."""
    for end in (np.nanmin, np.nanmax) if np.isfinite(values).any() else ():
        level = end(values)
        others = values[np.isfinite(values) & (values != level)]
        if not others.size:
            break
        gap, size = abs(end(others) - level), abs(np.median(others))
        is_null = (
            level in (0, -1)
            or abs(level) > _BEYOND_ANY_LEVEL
            or bool(re.fullmatch(r"9{3,}(\.(9+|25))?", f"{abs(level):g}"))
        )
        is_far = gap > size / 2 and gap > (1 if is_null else 10) * np.ptp(others)
        count = np.count_nonzero(values == level)
        if is_far and is_null:
            notes.assume(f"{name}: the level {level:g} lies far from all others, and is a null")
            values = np.where(values == level, np.nan, values)
        elif is_far and count > 1 and np.ptp(others):
            notes.warn(
                f"{name} has the level {level:g} {count} times, far from all others. If that is a "
                f"null, put the line '# null: {level:g}' first."
            )
    return values


def _is_upward(
    table: TextTable, column: int, values: Float64, top: float | None, notes: Notes
) -> bool:
    if table.heading(column).is_upward:
        return True
    if table.stated.upward is not None or not values.size:
        return bool(table.stated.upward)
    says_depth = column in table.find(f"(?!z\\b)(?:{DEPTH})")
    if top is None:
        return not says_depth
    # Workstations may write depth as negative, so pick the sign that puts the levels in the data.
    middle, on_land = float(np.median(values)), top < -_HIGHEST_RIG_FLOOR
    if table.stated.is_petrel and not says_depth and -middle >= top:
        return True
    if middle >= 0 or (says_depth and middle >= top):
        return False
    if on_land and (says_depth or middle >= top):
        notes.warn(
            f"The levels of {table.path.name} are negative, and are read as below sea level. If "
            'they lie above it, put the line "# positive down" first, or else "# positive up".'
        )
    return True
