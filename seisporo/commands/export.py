"""Run `seisporo export` for SEG-Y."""

import re
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from seisporo.core.arrays import Float32, Window
from seisporo.core.dimensions import (
    axis_of,
    lateral_dimensions,
    survey_of,
    variable_of,
    vertical_dimension,
)
from seisporo.core.errors import InputError, Notes, may_be_strict, suggest
from seisporo.core.files import check_output_file
from seisporo.core.flags import Flag
from seisporo.core.grid import windows
from seisporo.core.location import SEGY_SUFFIXES, locate
from seisporo.io.volumes.segy.writer import write_segy
from seisporo.store.reader import open_store
from seisporo.version import __version__


@may_be_strict
def export_segy(
    store: str | PathLike[str] | xr.Dataset | xr.DataArray,
    output: str | PathLike[str],
    *,
    variable: str = "porosity",
    null: str | Sequence[str | Flag] = (),
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
    strict: bool = False,
) -> None:
    """Write one variable as SEG-Y for a workstation. This is what `seisporo export` runs.

    The traces are written block by block, and the file appears only once it is complete. NaN
    becomes -999.25.

    Args:
        store: The name or URL of a store, or a Dataset or DataArray of a cube or a line.
        output: The .sgy or .segy file to write.
        variable: The variable to write, from a store or a Dataset.
        null: Flags whose samples become -999.25 too, such as ``"slower_than_model"``.
        overwrite: Replace `output` if it exists.
        progress: A function that is called with the number of finished blocks and the number of all
            blocks.
        strict: Raise an `InputError` in place of the first warning, before anything is written.

    Examples:
        >>> seisporo.export_segy("porosity.zarr", "q10.sgy", variable="porosity_q10")
    """
    path, notes = locate(output), Notes()
    if not isinstance(path, Path) or path.suffix.lower() not in SEGY_SUFFIXES:
        raise InputError(
            f"{output} is no name for a SEG-Y file.", "Give a file that ends in .sgy or .nc."
        )
    named = [locate(store)] if isinstance(store, str | PathLike) else []
    check_output_file(path, overwrite, named)
    data = open_store(named[0]) if named else store
    array = data if isinstance(data, xr.DataArray) else _variable(data, variable)
    order = (*lateral_dimensions(array), vertical_dimension(array))
    if len(order) not in (2, 3):
        raise InputError(f"{array.name} is neither a cube nor a line.", "Give one that is.")
    bits = flag_bits(null)
    flags = _variable(data, "flags") if bits else None
    survey, axis = survey_of(array), axis_of(array, notes)
    stored = dict(zip(array.dims, array.encoding.get("chunks") or (), strict=False))
    block = tuple(stored[dim] for dim in order[:-1]) if stored else survey.tile_shape(axis.size)
    parts = list(windows(survey.shape, block))

    def blocks() -> Iterator[tuple[Window, Float32]]:
        for done, window in enumerate(parts, 1):
            values = array.variable.isel(dict(zip(order, window, strict=False))).compute()
            block = np.asarray(values.transpose(*order).data, np.float32)
            if flags is not None:
                block_flags = flags.variable.isel(dict(zip(order, window, strict=False))).compute()
                block = np.where(
                    block_flags.transpose(*order).data & bits, np.float32(np.nan), block
                )
            yield window, block
            if progress:
                progress(done, len(parts))

    unit = array.attrs.get("units", "")
    description = [
        f"Written by seisporo {__version__}" + (f" from {named[0].name}" if named else ""),
        f"{array.name}: {array.attrs.get('long_name', '')}",
        f"Unit: {'fraction' if unit == '1' else unit or 'none'}",
        *[f"Also null: {' '.join(f.name.lower() for f in Flag if f & bits)}"] * bool(bits),
    ]
    write_segy(path, survey, axis, blocks(), description, notes)


def flag_bits(given: str | Sequence[str | Flag]) -> int:
    known, bits = {flag.name.lower(): flag for flag in Flag}, 0
    for each in given.split(",") if isinstance(given, str) else np.ravel(np.array(given, object)):
        name = re.sub(
            r"\W", "_", (each.name if isinstance(each, Flag) else str(each)).strip().lower()
        )
        if name not in known:
            raise InputError(f"There is no flag {name!r}.", suggest(name, known))
        bits |= int(known[name])
    return bits


def _variable(data: object, name: str) -> xr.DataArray:
    if not isinstance(data, xr.Dataset):
        raise InputError(f"The store is a {type(data).__name__}.", "Give its name, or xarray data.")
    return variable_of(data, name)
