"""Depths and times from a table, in whichever unit and direction it has them."""

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import Domain
from seisporo.core.units import axis_unit_factor
from seisporo.io.text.columns import DEPTH, ELEVATION, counts_from, is_one_way, level_unit
from seisporo.io.text.table import Table

_HIGHEST_RIG_FLOOR = 100.0
"""In m. Data that start higher above sea level than this are from land."""


def levels_below_sea_level(
    table: Table,
    column: int,
    domain: Domain,
    notes: Notes,
    top: float | None = 0.0,
    values: Float64 | None = None,
) -> Float64:
    """Depth in m or two-way time in s, positive down.

    `top` is the depth at which the data start that these levels are for. It is None for the
    ground, whose unnamed level is an elevation. `values` stand in for those of the column.
    """
    name, reference = table.path.name, counts_from(table, column)
    if reference == "bsf":
        raise InputError(
            f"{table.path} counts depth from the seabed.", "Give it from sea level instead."
        )
    values = table.values(column) if values is None else values
    values = values * (2 if domain == "time" and is_one_way(table, column) else 1)
    unit = level_unit(table, column, domain)
    values = values * axis_unit_factor(domain, unit, np.abs(values), name, notes)
    if _is_upward(
        table, column, values[np.isfinite(values)], top if domain == "depth" else 0, notes
    ):
        notes.assume(f"{name}: levels are positive upward")
        values = 0.0 - values
    if reference == "kb" and domain == "depth":
        if table.stated.kb is None:
            notes.doubt(f"{name} gives depth below the rig floor; it is read as sea level.")
        else:
            notes.assume(f"{name}: a vertical well, with its rig floor at {table.stated.kb:g} m")
        values = values - (table.stated.kb or 0)
    return values


def _is_upward(table: Table, column: int, values: Float64, top: float | None, notes: Notes) -> bool:
    if column in table.find(ELEVATION):
        return True
    if table.stated.upward is not None or not values.size:
        return bool(table.stated.upward)
    says_depth = column in table.find(f"(?!z\\b)(?:{DEPTH})")
    if top is None:
        return not says_depth
    # Workstations write depth negative too, so the sign is what puts the levels among the data.
    middle, on_land = float(np.median(values)), top < -_HIGHEST_RIG_FLOOR
    if table.stated.is_petrel and not says_depth and -middle >= top:
        return True
    if middle >= 0 or (says_depth and middle >= top):
        return False
    if on_land and (says_depth or middle >= top):
        notes.doubt(
            f"The levels of {table.path.name} are negative, and are read as below sea level. If "
            'they lie above it, put the line "# positive down" first, or else "# positive up".'
        )
    return True
