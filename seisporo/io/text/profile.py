"""A quantity against depth, from a table of two columns."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from seisporo.arrays import Float64
from seisporo.errors import InputError, Notes
from seisporo.io.text.columns import DEPTH, TIME, levels_below_sea_level, one_column
from seisporo.io.text.table import Table, read_table

_OTHER_QUANTITIES = "porosity|phi[te]?|clay|vcl|vsh|delta|epsilon|eta|gr|gamma|vp|velocity|density"


@dataclass(frozen=True, eq=False)
class Profile:
    depth: Float64
    """In m, never decreasing. A repeated depth is a step."""
    values: Float64

    def at(self, depth: Float64) -> Float64:
        """Linear between rows, and constant beyond the first and the last."""
        return np.interp(depth, self.depth, self.values)


def read_profile(path: Path, name: str, aliases: str, notes: Notes) -> Profile:
    """Read the quantity `name`, whose column may be called anything that matches `aliases`."""
    table = read_table(path)
    depth_column, value_column = _columns(table, name, aliases)
    depth = levels_below_sea_level(table, depth_column, "depth", notes)
    values = table.values(value_column) / (100 if table.unit(value_column) == "%" else 1)
    known = np.isfinite(depth) & np.isfinite(values)
    if not known.any():
        raise InputError(f"{path} has no row with both depth and {name}.", "Fill in its gaps.")
    if not known.all():
        notes.doubt(
            f"{table.place(int(known.argmin()))}: depth or {name} is missing; "
            f"{np.count_nonzero(~known)} such rows were left out."
        )
    depth, values = depth[known], values[known]
    if 0 < depth.max() < 15:
        notes.doubt(
            f"The profile {path.name} ends at {depth.max():g} m. For km, say so in its header."
        )
    if depth[0] > depth[-1]:  # listed upward, so the two sides of each step are swapped too
        depth, values = depth[::-1], values[::-1]
    order = np.argsort(depth, kind="stable")
    return Profile(depth[order], values[order])


def _columns(table: Table, name: str, aliases: str) -> tuple[int, int]:
    depth = one_column(table, "tvd ?ss", DEPTH)
    value = one_column(table, aliases)
    named_otherwise = value is None and table.find(_OTHER_QUANTITIES)
    if len(table.numeric) == 2 and not table.find(TIME) and not named_otherwise:
        first, second = table.numeric
        return (second, first) if depth == second or value == first else (first, second)
    if depth is None or value is None or depth == value:
        raise InputError(
            f"{table.path} is not a profile of {name} against depth: it has "
            f"{table.describe_columns()}.",
            f"Give two columns, or call the right ones 'depth' and {name!r}.",
        )
    return depth, value
