"""Label the variables that a well has in addition to those of a store."""

from typing import Any

import xarray as xr

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError
from seisporo.core.impedance import IMPEDANCE_ATTRIBUTES

_LABELS = {
    "depth": ("measured depth", "m"),
    "tvdss": ("true vertical depth below sea level", "m"),
    "burial": ("true vertical depth below the seabed", "m"),
    "x": ("map x (easting)", "m"),
    "y": ("map y (northing)", "m"),
    "vp": ("P-wave velocity", "m/s"),
    "impedance": (IMPEDANCE_ATTRIBUTES["long_name"], IMPEDANCE_ATTRIBUTES["units"]),
    "density": ("bulk density", "g/cm3"),
    "gamma_ray": ("gamma ray", "API"),
    "neutron": ("neutron porosity", "1"),
    "water_saturation": ("water saturation", "1"),
    "porosity_log": ("interpreted porosity", "1"),
    "caliper": ("hole diameter", "m"),
    "bad_hole": ("washed out, with a large density correction, or with a cycle skip", ""),
    "clay": ("clay in the whole rock", "1"),
    "gamma_index": ("gamma-ray index", "1"),
    "porosity_density": ("porosity from the density log", "1"),
    "sonic_time": ("two-way time from the first sonic sample", "s"),
    "twt": ("two-way time", "s"),
}
_REMEDIES = {
    "tvdss": ("depth below sea level", "Add --kb (or, for depths from the seabed, --water-depth)."),
    "burial": ("depth below the seabed", "Add --kb and --water-depth."),
    "x": ("a map position", "Add --well-xy X,Y."),
    "gamma_ray": ("a gamma-ray log", "Name the curve with --gamma-ray, or add one with --add-log."),
    "density": ("a density log", "Name the curve with --density, or add one with --add-log."),
    "twt": ("two-way time", "Add --checkshot or --top-velocity."),
}


def column(name: str, values: Array) -> tuple[str, Array, dict[str, Any]]:
    long_name, unit = _LABELS[name]
    return "depth", values, {"long_name": long_name} | ({"units": unit} if unit else {})


def required(well: xr.Dataset, name: str, subject: str) -> Array:
    if name not in well.variables:
        what, remedy = _REMEDIES[name]
        owner = well.attrs.get("name", "")
        raise InputError(f"{subject} needs {what}, which the well {owner} lacks.", remedy)
    return well[name].to_numpy()
