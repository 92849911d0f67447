"""Recognise the survey and the vertical axis in the labels of a DataArray."""

from collections.abc import Hashable

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array
from seisporo.core.crs import GRID_MAPPING, crs_from_attributes
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.grid import Axis, Survey
from seisporo.core.options.base import Domain
from seisporo.core.units import axis_unit_factor, canonical_unit

_ELEVATIONS = ("elevation", "height", "altitude")
VERTICAL_NAMES: dict[str, Domain | None] = {
    "depth": "depth",
    "tvdss": "depth",
    **dict.fromkeys(_ELEVATIONS, "depth"),
    "time": "time",
    "twt": "time",
    "z": None,
    "sample": None,
    "samples": None,
}
_SECOND = ("crossline", "cdp_y")
_LATERAL_NAMES = {
    "inline": ("inline", "iline", "il"),
    "crossline": ("crossline", "xline", "xl"),
    "cdp": ("cdp", "cmp"),
    "cdp_x": ("cdp_x", "x", "easting"),
    "cdp_y": ("cdp_y", "y", "northing"),
    "shotpoint": ("shotpoint", "sp"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
}


def role_of(name: Hashable) -> str | None:
    """Return seisporo's name for a lateral dimension or coordinate, or None if it is unknown."""
    return next((role for role, n in _LATERAL_NAMES.items() if str(name).lower() in n), None)


def attribute(labelled: xr.DataArray | xr.Dataset, *names: str) -> str | None:
    """Return the first of the attributes `names` that is present, ignoring the case of its name."""
    attributes = {str(name).lower(): value for name, value in labelled.attrs.items()}
    return next((str(attributes[name]).strip() for name in names if name in attributes), None)


def is_upward(level: xr.DataArray) -> bool:
    stated = attribute(level, "positive")
    names = {str(level.name).lower(), attribute(level, "standard_name")}
    return stated.lower().startswith("up") if stated else bool(names & set(_ELEVATIONS))


def map_unit_of(coordinate: xr.DataArray) -> tuple[str, float]:
    """Return the survey's map unit for this coordinate, and the factor that converts to it."""
    stated = attribute(coordinate, "units", "unit") or "m"
    unit = "degrees" if stated.lower().startswith("deg") else canonical_unit(stated) or stated
    return ("m", 1000.0) if unit == "km" else (unit, 1.0)


def vertical_dimension(data: xr.DataArray, owner: str = "the array") -> str:
    found = [str(dim) for dim in data.dims if str(dim).lower() in VERTICAL_NAMES]
    found = [dim for dim in found if dim.lower() not in _ELEVATIONS] or found
    if len(found) != 1:
        raise InputError(
            f"No single dimension of {owner} is known to be vertical: it has "
            f"{', '.join(map(str, data.dims)) or 'none'}.",
            "Use a DataArray whose vertical dimension is called 'depth' or 'time'.",
        )
    return found[0]


def lateral_dimensions(data: xr.DataArray) -> list[Hashable]:
    vertical = vertical_dimension(data)
    return sorted(
        (dim for dim in data.dims if dim != vertical), key=lambda dim: role_of(dim) in _SECOND
    )


def axis_of(
    data: xr.DataArray,
    notes: Notes,
    owner: str = "the array",
    domain: Domain | None = None,
    unit: str | None = None,
) -> Axis:
    """Return the vertical axis in m or s. `domain` and `unit` override the array's labels."""
    vertical = vertical_dimension(data, owner)
    domain = domain or VERTICAL_NAMES[vertical.lower()] or ("depth" if vertical == "z" else None)
    if domain is None or vertical not in data.coords:
        raise InputError(
            f"The dimension {vertical!r} of {owner} has no depths or times as its coordinate.",
            "Give it them, or for a file add --sample-interval.",
        )
    values = data[vertical].to_numpy()
    if values.dtype.kind == "m":
        values, unit = values / np.timedelta64(1, "s"), "s"
    elif values.dtype.kind not in "fiu":
        raise InputError(f"The {vertical} of {owner} is not numbers.", "Give it in m or s.")
    values = values.astype(np.float64)
    if not (np.diff(values) > 0).all():
        raise InputError(
            f"The {vertical} of {owner} does not increase from sample to sample.",
            f"Sort it with .sortby({vertical!r}), and remove repeated values.",
        )
    if is_upward(data[vertical]):
        raise InputError(
            f"The {vertical} of {owner} is positive upward.",
            "Negate and sort it, and set its attribute positive to 'down'.",
        )
    unit = unit or attribute(data[vertical], "units", "unit")
    return Axis(domain, values * axis_unit_factor(domain, unit, values, owner, notes))


def survey_of(data: xr.DataArray) -> Survey:
    """Return the array's survey, with its dimensions in the order of `lateral_dimensions`."""
    sizes = {dim: data.sizes[dim] for dim in lateral_dimensions(data)}
    per_trace: dict[str, Array] = {}
    map_unit = "m"
    for name, coordinate in data.coords.items():
        role = role_of(name)
        if role and set(coordinate.dims) <= set(sizes):
            values = coordinate.variable.set_dims(sizes).to_numpy()
            if role.startswith("cdp_"):
                unit, factor = map_unit_of(coordinate)
                values = (
                    np.asarray(values, np.float64)
                    if factor == 1
                    else factor * values.astype(np.float64)
                )
                map_unit = unit if role == "cdp_x" else map_unit
            per_trace[role] = values
    if len(sizes) == 1 and "cdp_x" in per_trace:
        per_trace.setdefault("cdp_y", np.zeros_like(per_trace["cdp_x"]))
    names = {1: ["trace"], 2: ["inline", "crossline"]}.get(len(sizes), list(map(str, sizes)))
    labels = {
        name: data[dim].to_numpy()
        if role_of(dim) == name
        else np.arange(sizes[dim]) + (name != "trace")
        for name, dim in zip(names, sizes, strict=True)
    }
    others = {name: values for name, values in per_trace.items() if name not in labels}
    numbered = bool({"inline", "cdp"} & set(per_trace))
    mapping = data.coords.get(attribute(data, "grid_mapping") or GRID_MAPPING)
    crs = {} if mapping is None else crs_from_attributes(mapping.attrs)
    return Survey(labels, others, map_unit, numbered, crs)


def variable_of(data: xr.Dataset, name: str) -> xr.DataArray:
    if name not in data.data_vars:
        raise InputError(f"There is no variable {name!r}.", suggest(name, sorted(map(str, data))))
    return data[name]
