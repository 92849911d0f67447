"""A labelled dataset, from a zarr store or a netCDF file, as a source of traces."""

import json
from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Float32, Window
from seisporo.core.crs import GRID_MAPPING, crs_from_text
from seisporo.core.dimensions import (
    VERTICAL_NAMES,
    attribute,
    axis_of,
    is_upward,
    lateral_dimensions,
    role_of,
    survey_of,
    vertical_dimension,
)
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.grid import Axis, require_size
from seisporo.core.location import Location
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.segy.positions import apply_scalar
from seisporo.io.volumes.source import Source, sampled_axis, settle_domain


def open_netcdf(path: Path) -> xr.Dataset:
    try:
        return xr.open_dataset(
            path.absolute(),
            engine="netcdf4",
            cache=False,
            decode_times=False,
            decode_timedelta=False,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} starts like netCDF or HDF5, but cannot be read as netCDF.",
            "Copy it again if it is truncated, or write it with xarray's to_netcdf.",
        ) from error


class LabelledSource(Source):
    options_used = ("variable",)

    def __init__(
        self,
        path: Location,
        encoding: str,
        dataset: xr.Dataset,
        names: tuple[str, ...],
        chosen: str,
        notes: Notes,
    ) -> None:
        """Read the variable `chosen`, or else the only one, or else one of the usual `names`."""
        data = _pick_variable(path, _with_scaled_positions(dataset, notes), names, chosen)
        if others := [
            n for n, v in dataset.data_vars.items() if v.dims == data.dims and n != data.name
        ]:
            notes.assume(f"{path.name}: {data.name}, not {', '.join(map(str, others))}")
        self.path = path
        self.encoding = f"{encoding}, variable {data.name}"
        self.attributes = dict(data.attrs)
        self.unit = attribute(data, "units", "unit")
        self.velocity_type = (attribute(data, "velocity_type") or "").lower() or None
        self._vertical = vertical_dimension(data, str(path))
        self.domain = VERTICAL_NAMES[str(self._vertical).lower()]
        if "seisporo_format" in dataset.attrs and self.domain == "time":
            self.datum = dataset.attrs["job"]["datum"]
        lateral = lateral_dimensions(data)
        require_size(path, data.size // data.sizes[self._vertical], data.sizes[self._vertical])
        self._data = _increasing(path, _positive_down(data, self._vertical, notes))
        self._order = (*lateral, self._vertical)
        self.survey = survey_of(self._data)
        if not self.survey.crs and (text := attribute(dataset, "crs_wkt", "crs", "epsg")):
            self.survey = replace(self.survey, crs=_crs_or_none(path, text, notes))
        self.sample_count = data.sizes[self._vertical]

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        domain = settle_domain(options, self.path, self.domain)
        labelled = self._vertical in self._data.coords
        if options.sample_interval is not None and not labelled:
            return sampled_axis(options, domain, self.sample_count)
        unit = options.depth_unit if domain == "depth" else None
        own = axis_of(self._data, notes, self.path.name, domain, unit).values
        stated = sampled_axis(options, domain, self.sample_count).values
        first = own[0] if options.first_sample is None else stated[0]
        levels = own if options.sample_interval is None else stated
        return Axis(domain, levels + (first - levels[0]))

    def read(self, window: Window) -> Float32:
        block = self._data.variable.isel(dict(zip(self._order, window, strict=False))).compute()
        with np.errstate(over="ignore"):
            return np.array(block.transpose(*self._order).data, np.float32, order="C")


def _with_scaled_positions(dataset: xr.Dataset, notes: Notes) -> xr.Dataset:
    """segysak keeps positions as SEG-Y has them, with their scalar among the attributes."""
    try:
        stated = dataset.attrs | json.loads(dataset.attrs.get("seisnc", "{}"))
    except (TypeError, ValueError):
        return dataset
    if str(stated.get("coord_scaled")).lower() not in ("false", "0") or not stated.get(
        "coord_scalar"
    ):
        return dataset
    scalar = np.asarray(stated["coord_scalar"], np.float64)
    notes.assume(f"map positions with the scalar {scalar:g} of the file's attributes")
    positions = (name for name in ("cdp_x", "cdp_y") if name in dataset.variables)
    return dataset.assign(
        {
            n: dataset[n].variable.copy(data=apply_scalar(dataset[n].to_numpy(), scalar))
            for n in positions
        }
    )


def _crs_or_none(path: Location, text: str, notes: Notes) -> dict[str, Any]:
    try:
        return crs_from_text(text)
    except InputError:
        notes.assume(f"{path.name}: its projection {text[:60]!r} is not kept (--crs)")
        return {}


def _pick_variable(
    path: Location, dataset: xr.Dataset, names: tuple[str, ...], chosen: str
) -> xr.DataArray:
    volumes = [str(name) for name, data in dataset.data_vars.items() if data.ndim in (2, 3)]
    volumes = [name for name in volumes if role_of(name) is None and name != "depth"]
    if chosen:
        if chosen not in volumes:
            raise InputError(
                f"{path} has no 2D or 3D variable {chosen!r}.", suggest(chosen, volumes)
            )
        found = [chosen]
    else:
        found = volumes if len(volumes) == 1 else [v for v in volumes if v.lower() in names]
    if len(found) != 1:
        raise InputError(
            f"{path} has no single 2D or 3D variable of {names[0]}; it holds "
            f"{', '.join(sorted(volumes)) or 'none'}.",
            f"Call the right one {names[0]!r}{', or give --variable' * (names[0] == 'velocity')}.",
        )
    mappings = GRID_MAPPING, attribute(dataset[found[0]], "grid_mapping")
    positions = [name for name in dataset.data_vars if role_of(name) or name in mappings]
    data = dataset.set_coords(positions)[found[0]]
    if data.size == 0:
        raise InputError(f"The variable {found[0]!r} of {path} is empty.", "Write it again.")
    return data


def _positive_down(data: xr.DataArray, vertical: Hashable, notes: Notes) -> xr.DataArray:
    if vertical not in data.coords:
        return data
    level = data[vertical]
    upward = is_upward(level)
    if not (upward or attribute(level, "positive")) and level.max() <= 0 and level.min() < 0:
        notes.assume(f"{vertical} is positive upward, as all its values are negative")
        upward = True
    labels = {name: value for name, value in level.attrs.items() if name.lower() != "positive"}
    flipped = (vertical, 0.0 - level.to_numpy(), labels | {"positive": "down"})
    return data.assign_coords({vertical: flipped}) if upward else data


def _increasing(path: Location, data: xr.DataArray) -> xr.DataArray:
    """Put the vertical axis and a cube's lines in rising order. A line keeps its trace order."""
    for dim in data.dims:
        is_vertical = str(dim).lower() in VERTICAL_NAMES
        if dim not in data.coords or not (is_vertical or data.ndim == 3):
            continue
        index = data.indexes[dim]
        if not index.is_unique or index.hasnans:
            raise InputError(
                f"The coordinate {dim!r} of {path} has repeated or missing values.",
                "Give each position one value of its own.",
            )
        if not index.is_monotonic_increasing:
            backward = index.is_monotonic_decreasing
            data = data.isel({dim: slice(None, None, -1)}) if backward else data.sortby(dim)
    return data
