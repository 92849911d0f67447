"""Write a well's results as CSV or LAS."""

from pathlib import Path
from typing import TextIO

import numpy as np
import xarray as xr

from seisporo.core.errors import InputError
from seisporo.core.files import whole_file
from seisporo.core.impedance import IMPEDANCE_ATTRIBUTES
from seisporo.io.logs.las import write_las

_HEADER = {
    "name": ("WELL", "", "WELL"),
    "kb": ("EKB", "m", "rig floor above sea level"),
    "water_depth": ("WD", "m", "water depth"),
}


def check_log_name(output: Path) -> None:
    if output.suffix.lower() not in (".csv", ".las"):
        raise InputError(f"{output} does not say which format to write.", "End it in .csv or .las.")


def write_log(well: xr.Dataset, output: Path) -> None:
    """Write one column for each variable and coordinate, with `depth` first."""
    names = ["depth", *well.data_vars, *(name for name in well.coords if name != "depth")]
    columns = {str(name): well[name] for name in names}
    with whole_file(output) as partial, partial.open("w", encoding="utf-8", newline="\n") as file:
        if output.suffix.lower() == ".csv":
            _write_csv(file, columns)
            return
        curves = [
            (name, _las_unit(c.attrs.get("units", "")), c.attrs.get("long_name", ""), c.to_numpy())
            for name, c in columns.items()
        ]
        header = [(*item, well.attrs[key]) for key, item in _HEADER.items() if key in well.attrs]
        write_las(file, curves, header, dict(enumerate(map(_format, columns.values()))))


def _write_csv(file: TextIO, columns: dict[str, xr.DataArray]) -> None:
    file.write(",".join(columns) + "\n")
    cells = []
    for column in columns.values():
        values = column.to_numpy().astype(np.float64)
        cells.append(np.where(np.isnan(values), "", np.char.mod(_format(column), values)))
    file.writelines(",".join(row) + "\n" for row in zip(*cells, strict=True))


def _format(column: xr.DataArray) -> str:
    if column.dtype.kind in "biu":
        return "%d"
    return {"m": "%.4f", "m/s": "%.3f"}.get(column.attrs.get("units", ""), "%.6f")


def _las_unit(unit: str) -> str:
    return {"1": "v/v", IMPEDANCE_ATTRIBUTES["units"]: "m/s*g/cm3"}.get(unit, unit)
