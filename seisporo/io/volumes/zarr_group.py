"""Read volumes from zarr groups, as xarray or MDIO writes them."""

import json
import warnings
from typing import Any

import xarray as xr
import zarr

from seisporo.core.errors import InputError, Notes
from seisporo.core.lazy_variable import lazy_variable
from seisporo.core.location import Location
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.dataset import LabelledSource
from seisporo.io.volumes.source import Source
from seisporo.store.backends import open_folder
from seisporo.store.folder import Folder
from seisporo.store.reader import open_zarr


def open_volume(
    path: Location, options: ReadOptions, notes: Notes, names: tuple[str, ...]
) -> Source:
    folder = open_folder(path)
    stated = _json(folder, "zarr.json").get("attributes") or _json(folder, ".zattrs")
    if "api_version" in stated and "dimension" in stated:
        raise InputError(f"{path} is MDIO of version 0.", "Convert it to version 1, or to SEG-Y.")
    if "apiVersion" not in stated or not _json(folder, "zarr.json"):
        return LabelledSource(path, "zarr", open_zarr(path), names, options, notes)
    default = str(stated.get("attributes", {}).get("defaultVariableName", "amplitude"))
    dataset = _open_mdio(path, folder, options.variable or default, options, notes)
    return LabelledSource(path, "MDIO", dataset, names, options, notes)


def _json(folder: Folder, key: str) -> dict[str, Any]:
    try:
        return dict(json.loads(folder.read(key) or b"{}"))
    except (TypeError, ValueError):
        return {}


def _open_mdio(
    path: Location, folder: Folder, name: str, options: ReadOptions, notes: Notes
) -> xr.Dataset:
    """Open MDIO one array at a time, since zarr cannot open its array of SEG-Y headers."""
    if not (dims := _json(folder, f"{name}/zarr.json").get("dimension_names")):
        raise InputError(f"{path} has no variable {name!r}.", "Name the right one with --variable.")
    variables = {}
    for key in (name, *dims, "cdp_x", "cdp_y"):
        if metadata := _json(folder, f"{key}/zarr.json"):
            with warnings.catch_warnings(action="ignore"):
                array: Any = zarr.open_array(folder.for_zarr(), path=key, mode="r")
            units = metadata.get("attributes", {}).get("unitsV1") or {}
            labels = (
                {"units": next(iter(units.values()))} if isinstance(units, dict) and units else {}
            )
            variable = lazy_variable(
                metadata["dimension_names"], array.__getitem__, array.shape, array.dtype, labels
            )
            variable.encoding["chunks"] = array.chunks
            variables[key] = variable if key == name else variable.load()
    dataset = xr.Dataset(variables)
    in_feet = "cdp_x" in dataset and dataset["cdp_x"].attrs.get("units") == "ft"
    if in_feet and "depth" in dataset.coords and not (dataset["depth"].attrs or options.depth_unit):
        raise InputError(
            f"{path} has its map positions in feet, and gives no unit for its depths.",
            "Add --depth-unit ft or --depth-unit m.",
        )
    return dataset
