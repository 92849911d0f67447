"""Read traces from a labelled dataset, such as a zarr store or a netCDF file."""

import json
import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Float32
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
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Axis, require_size
from seisporo.core.location import Location
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.packing import valid_range, within
from seisporo.io.volumes.chunked import Box, ChunkedSource
from seisporo.io.volumes.segy.positions import apply_scalar
from seisporo.io.volumes.source import choose_variable, restated, sampled_axis, settle_domain


class LabelledSource(ChunkedSource):
    options_used = ("variable", "vertical_axis")

    def __init__(
        self,
        path: Location,
        encoding: str,
        dataset: xr.Dataset,
        names: tuple[str, ...],
        options: ReadOptions,
        notes: Notes,
    ) -> None:
        """Open the variable that the options name, or else the only one, or one of `names`."""
        data = _pick_variable(
            path, _with_scaled_positions(dataset, notes), names, options.variable or ""
        )
        if others := [
            n for n, v in dataset.data_vars.items() if v.dims == data.dims and n != data.name
        ]:
            notes.assume(f"{path.name}: {data.name}, not {', '.join(map(str, others))}")
        self.path = path
        self.encoding = f"{encoding}, variable {data.name}"
        self.attributes = dict(data.attrs)
        self.unit = attribute(data, "units", "unit")
        self.velocity_type = (attribute(data, "velocity_type") or "").lower() or None
        self._valid = valid_range(data.attrs, data.encoding)
        chunks = data.encoding.get("chunks") or data.encoding.get("chunksizes")
        data = _with_vertical_named(path, data, options, notes)
        self._vertical = vertical_dimension(data, str(path))
        self.domain = VERTICAL_NAMES[str(self._vertical).lower()]
        if "seisporo_format" in dataset.attrs and self.domain == "time":
            self.datum = dataset.attrs["job"]["datum"]
        lateral = lateral_dimensions(data)
        require_size(path, data.size // data.sizes[self._vertical], data.sizes[self._vertical])
        self._data = _increasing(path, _positive_down(data, self._vertical, notes))
        self._order = (*lateral, self._vertical)
        if chunks and len(chunks) == data.ndim:
            self.chunks = tuple(chunks[data.dims.index(dim)] for dim in self._order)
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
        return restated(axis_of(self._data, notes, self.path.name, domain, unit), options)

    def read_box(self, box: Box) -> Float32:
        block = self._data.variable.isel(dict(zip(self._order, box, strict=True))).compute()
        with np.errstate(over="ignore"):
            values = np.array(block.transpose(*self._order).data, np.float32, order="C")
        return within(values, self._valid)


def _with_scaled_positions(dataset: xr.Dataset, notes: Notes) -> xr.Dataset:
    """Apply the coordinate scalar, which segysak keeps among the attributes, to x and y."""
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
    chosen = choose_variable(path, volumes, chosen, names)
    mappings = GRID_MAPPING, attribute(dataset[chosen], "grid_mapping")
    positions = [name for name in dataset.data_vars if role_of(name) or name in mappings]
    data = dataset.set_coords(positions)[chosen]
    if data.size == 0:
        raise InputError(f"The variable {chosen!r} of {path} is empty.", "Write it again.")
    return data


def _with_vertical_named(
    path: Location, data: xr.DataArray, options: ReadOptions, notes: Notes
) -> xr.DataArray:
    """Rename a vertical dimension of unknown name to z, such as the y of a GMT section."""
    dims, given = list(map(str, data.dims)), options.vertical_axis
    known = [dim for dim in dims if dim.lower() in VERTICAL_NAMES]
    places = {"first": dims[0], "last": dims[-1]} | ({"middle": dims[1]} if len(dims) == 3 else {})
    chosen = given if given in dims else places.get(given or "")
    if given and (chosen is None or (known and chosen not in known)):
        raise InputError(
            f"The vertical dimension of {path} cannot be {given}: it has {', '.join(dims)}.",
            "Correct --vertical-axis, or leave it out.",
        )
    if known:
        return data
    if chosen is None:
        telling = [dim for dim in dims if _says_vertical(data[dim])]
        if len(telling) != 1 and sorted(dims) != ["x", "y"]:
            raise InputError(
                f"No single dimension of {path} is known to be vertical: it has {', '.join(dims)}.",
                "Name it with --vertical-axis.",
            )
        chosen = telling[0] if len(telling) == 1 else "y"
        notes.assume(f"{path.name}: {chosen} is vertical (--vertical-axis)")
    data = (
        data.rename(None).rename({chosen: "z"}).rename(data.name if data.name != "z" else "values")
    )
    for dim in (dim for dim in data.dims if dim in data.coords):
        if bracket := re.search(r"[(\[](\w+)[)\]]", attribute(data[dim], "long_name") or ""):
            data[dim].attrs.setdefault("units", bracket[1])
    if "z" in data.coords and options.domain != "time" and not attribute(data["z"], "units"):
        span = np.ptp(data["z"].to_numpy())
        if span < 60 and span / data.sizes["z"] < 0.5 and not options.depth_unit:
            notes.assume(f"{path.name}: lengths in km, as its depths span only {span:g}")
            for dim in (
                dim for dim in data.dims if dim == "z" or role_of(dim) in ("cdp_x", "cdp_y")
            ):
                data[dim].attrs.setdefault("units", "km")
    return data


def _says_vertical(level: xr.DataArray) -> bool:
    words = attribute(level, "long_name", "standard_name") or ""
    marked = attribute(level, "positive") or attribute(level, "axis") == "Z"
    return bool(marked or re.search("depth|elevation|two.way", words, re.IGNORECASE))


def _positive_down(data: xr.DataArray, vertical: Hashable, notes: Notes) -> xr.DataArray:
    if vertical not in data.coords:
        return data
    level = data[vertical]
    upward = is_upward(level)
    # On land the top depths may be negative too, but only over a small part of the axis.
    highest = -level.min() / 2 if str(vertical).lower() == "z" else 0
    if not (upward or attribute(level, "positive")) and level.min() < 0 and level.max() <= highest:
        notes.assume(f"{vertical} is positive upward, as most of its values are negative")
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
