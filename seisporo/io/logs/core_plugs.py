"""Porosity measured on core plugs."""

from pathlib import Path

import numpy as np

from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.units import axis_unit_factor
from seisporo.io.logs.index import metres_beside_log
from seisporo.io.text.columns import level_unit, one_column
from seisporo.io.text.groups import names_of_rows, one_well
from seisporo.io.text.table import read_table


def read_core(
    path: Path, well: str, log_depths: Float64, log_unit: str, notes: Notes
) -> tuple[Float64, Float64]:
    """Measured depth in m, increasing, and porosity as a fraction, for the log of a `well`."""
    table = read_table(path, notes)
    if len(set(names_of_rows(table, "well") or ())) > 1:
        table = one_well(table, well, notes)[0]
    columns = [
        one_column(
            table,
            "(?:shifted|log) depth",
            "(?<!orig )(?<!core )(?:depth|dept|md)",
            "depth",
            "(?:interval|sample|plug)depth",
        ),
        one_column(table, "cpor|core por(?:osity)?", "porosity|por|poro|phi|phit"),
    ]
    if table.labels is None and len(table.numeric) == 2:
        columns = list(table.numeric)
    if columns[0] is None or columns[1] is None:
        raise InputError(
            f"{path} is not a table of core porosity: it has {table.describe_columns()}.",
            "Call its columns 'depth' and 'porosity'.",
        )
    depth, porosity = table.values(columns[0]), table.values(columns[1])
    table.note_unused(columns, notes)
    if unit := level_unit(table, columns[0], "depth"):
        depth *= axis_unit_factor("depth", unit, depth, path.name, notes)
    else:
        depth *= metres_beside_log(depth, log_depths, log_unit, path.name, notes)
    known = np.isfinite(depth) & (porosity > 0)
    if known.any() and (table.unit(columns[1]) == "%" or np.median(porosity[known]) > 1):
        porosity /= 100
    if not known.any() or porosity[known].max() >= 1:
        raise InputError(f"{path} holds no possible porosities.", "Give fractions, or percent.")
    order = np.argsort(depth[known])
    return depth[known][order], porosity[known][order]
