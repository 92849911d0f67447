"""Open several wells, to draw them on a map or a section."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.options.parser import parse_options
from seisporo.core.options.wells import LogOptions
from seisporo.io.logs.well_list import FILE_COLUMNS, NUMBER_COLUMNS, is_well_list, read_well_list
from seisporo.models.bounds import Bounds
from seisporo.wells.columns import column, required
from seisporo.wells.logs import read_logs

Well = str | PathLike[str] | xr.Dataset
Wells = Well | Sequence[Well]
_COLUMNS = {*FILE_COLUMNS, *NUMBER_COLUMNS, *LogOptions.described(), "name"}


def open_wells(given: Wells | None, names: Sequence[str], notes: Notes) -> list[xr.Dataset]:
    """Open wells from log files, lists of wells and Datasets.

    If there are `names`, only those wells are returned, in that order. Each well has a map
    position, and `porosity_density` if it has a density log.
    """
    rows: dict[str, Any] = {}
    for each in [given] if isinstance(given, str | PathLike | xr.Dataset) else given or ():
        if not isinstance(each, xr.Dataset) and is_well_list(Path(each)):
            listed = read_well_list(Path(each), _COLUMNS, Notes())
            rows |= {str(row.get("name", Path(str(row["file"])).stem)): row for row in listed}
        else:
            well = each if isinstance(each, xr.Dataset) else _read({"file": each}, notes)
            rows[str(well.attrs.get("name", f"well {len(rows) + 1}"))] = well
    for name in (name for name in names if name not in rows):
        raise InputError(
            f"There is no well {name!r}.", suggest(name, rows) if rows else "Add --wells."
        )
    return [_prepared(name, rows[name], notes) for name in names or rows]


def _read(row: dict[str, Any], notes: Notes) -> xr.Dataset:
    reading = {option: row[option] for option in LogOptions.described() if option in row}
    reading |= {"well_xy": (row["x"], row["y"])} if {"x", "y"} <= row.keys() else {}
    return read_logs(
        Path(row["file"]), parse_options(LogOptions, reading), notes, needs_sonic=False
    )


def _prepared(name: str, given: dict[str, Any] | xr.Dataset, notes: Notes) -> xr.Dataset:
    well = (given if isinstance(given, xr.Dataset) else _read(given, notes)).assign_attrs(name=name)
    required(well, "x", "A picture")
    if "porosity_density" in well or "density" not in well:
        return well
    grains, brine = Bounds().densities
    porosity = (grains - well["density"].to_numpy()) / (grains - brine)
    return well.assign(porosity_density=column("porosity_density", porosity))
