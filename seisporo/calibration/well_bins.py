"""From a list of wells to their bins."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.api.volumes import open_velocity
from seisporo.calibration.bins import DENSITY_RANGE, Bins, bin_well
from seisporo.core.arrays import Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.flags import Flag
from seisporo.core.location import locate
from seisporo.core.options.parser import parse_options
from seisporo.core.options.wells import (
    DensityOptions,
    FitOptions,
    IntervalOptions,
    LogOptions,
    PreparationOptions,
)
from seisporo.inversion.calibration.agreement import conditioning_of
from seisporo.inversion.recipe import Recipe
from seisporo.io.logs.core_plugs import read_core
from seisporo.io.logs.well_list import FILE_COLUMNS, NUMBER_COLUMNS
from seisporo.store.reader import is_store, open_store
from seisporo.wells.columns import required
from seisporo.wells.conditioning import condition_logs
from seisporo.wells.extraction import extract
from seisporo.wells.gamma import gamma_index
from seisporo.wells.logs import as_well, read_logs
from seisporo.wells.porosity import WellLookup, open_profiles

_SONIC_OPTIONS = ("checkshot", "checkshot_columns")
COLUMNS = {*FILE_COLUMNS, *NUMBER_COLUMNS, *LogOptions.described(), *_SONIC_OPTIONS}
COLUMNS |= {"name", "gr_lines"}
_PLUG_REACH = 1.0


class Well(NamedTuple):
    name: str
    file: str | None
    bins: Bins


def bin_wells(
    rows: list[dict[str, Any]],
    recipe: Recipe,
    densities: DensityOptions,
    length: float,
    cube: xr.DataArray | None,
    notes: Notes,
) -> list[Well]:
    """Each row has some of `COLUMNS`. Its `file` may also be a Dataset from `read_well`."""
    pressures = {name: value for name, value in recipe.quantities.items() if name != "clay"}
    kept = ("stress",) if any(model.stress_range for model in recipe.models) else ()
    recipe = replace(recipe, quantities=pressures, kept=kept)
    wells: list[Well] = []
    for row in rows:
        file = None if isinstance(row["file"], xr.Dataset) else Path(row["file"]).name
        name, own = str(row.get("name") or file or f"well {len(wells) + 1}"), Notes()
        try:
            logs = _logs(row, recipe, densities, cube, own)
        except InputError as error:
            in_table = " In the list of wells, such options are columns." * ("--" in error.remedy)
            raise InputError(f"Well {name}: {error.cause}", error.remedy + in_table) from None
        for text in own.doubts:
            notes.doubt(f"Well {name}: {text}")
        bins = bin_well(len(wells), logs, length)
        if bins.size:
            wells.append(Well(name, file, bins))
        else:
            what = "sonic" if cube is None else "the cube's velocity"
            notes.doubt(f"Well {name} is left out: no bin of {length:g} m has {what} and porosity.")
    _check(wells, length)
    return wells


def open_cube(options: FitOptions) -> tuple[xr.DataArray | None, dict[str, Any]]:
    """Its velocity, and how that was conditioned."""
    if options.cube is None:
        return None, {}
    remedy = "Map it with --keep-velocity first, and give that store."
    if not is_store(locate(options.cube)):
        if options.domain == "time":
            raise InputError("Wells meet a cube in depth.", remedy)
        try:
            return open_velocity(options.cube, domain=options.domain), {}
        except InputError as error:
            if "--" not in error.remedy.replace("--domain", ""):
                raise
            raise InputError(error.cause, remedy) from None  # only `map` has those options
    store = open_store(locate(options.cube))
    if "velocity" not in store or "depth" not in store.dims:
        raise InputError(f"{options.cube} holds no velocity against depth.", remedy)
    return store["velocity"].where((store["flags"] & Flag.WATER) == 0), conditioning_of(
        store.attrs["job"]
    )


def _logs(
    row: Mapping[str, Any],
    recipe: Recipe,
    densities: DensityOptions,
    cube: xr.DataArray | None,
    notes: Notes,
) -> xr.Dataset:
    """With `truth`, and the `gamma_index`, `zone` and `stress` of each sample where they apply."""
    logs = row["file"]
    reading = {name: row[name] for name in LogOptions.described() if name in row}
    if isinstance(logs, xr.Dataset):
        if reading or "x" in row:
            raise InputError(
                "A Dataset comes with options for a file.", "Pass them to read_well()."
            )
        logs = as_well(logs)
    else:
        if "x" in row or "y" in row:
            reading["well_xy"] = [row[name] for name in "xy" if name in row]
        options = parse_options(LogOptions, reading)
        logs = read_logs(Path(logs), options, notes, needs_sonic=cube is None)
    required(logs, "burial", "A calibration")
    sonic = parse_options(PreparationOptions, {name: row.get(name) for name in _SONIC_OPTIONS})
    if cube is None:
        logs = condition_logs(logs, sonic, False, notes)
    else:
        logs = logs.assign(vp=_cube_velocity(cube, logs, notes))
    if "density" in logs:
        logs = logs.assign(
            density=logs["density"].where(logs["density"].clip(*DENSITY_RANGE) == logs["density"])
        )
    result = WellLookup(open_profiles(recipe, notes), densities)(logs, recipe, notes)[0]
    depth = logs["depth"].to_numpy()
    if "gamma_ray" in logs:
        gamma, rock = logs["gamma_ray"].to_numpy(), logs["burial"].to_numpy() >= 0
        lines = parse_options(PreparationOptions, {"gr_lines": row.get("gr_lines")}).gr_lines
        try:
            result["gamma_index"] = "depth", gamma_index(depth, gamma, rock, lines, notes)
        except InputError as error:
            if lines:
                raise
            notes.doubt(error.cause)
    truth = result.get("porosity_density", np.nan * result["vp"]).to_numpy()
    if "core" in row:
        plugs = _plug_porosity(depth, *read_core(Path(row["core"]), notes))
        if np.isnan(plugs).all():
            raise InputError(f"No plug of {row['core']} lies along the log.", "Check its depths.")
        truth = np.where(np.isnan(plugs), truth, plugs)
        if "bad_hole" in result:
            result["bad_hole"] = result["bad_hole"] & np.isnan(plugs)
    interval = parse_options(
        IntervalOptions, {name: row.get(name) for name in IntervalOptions.described()}
    )
    wanted = (depth >= interval.top) & (depth <= interval.base)
    return result.assign(truth=("depth", np.where(wanted, truth, np.nan)))


def _cube_velocity(cube: xr.DataArray, logs: xr.Dataset, notes: Notes) -> tuple[str, Float64]:
    found = extract(xr.Dataset({"vp": cube}), logs, notes, must_meet=False)
    return "depth", found["vp"].to_numpy().astype(np.float64)


def _plug_porosity(depth: Float64, plugs: Float64, porosity: Float64) -> Float64:
    """Linear between plugs, and NaN far from any."""
    below = np.minimum(np.searchsorted(plugs, depth), plugs.size - 1)
    distance = np.minimum(
        np.abs(plugs[below] - depth), np.abs(plugs[np.maximum(below - 1, 0)] - depth)
    )
    return np.where(distance <= _PLUG_REACH, np.interp(depth, plugs, porosity), np.nan)


def _check(wells: list[Well], length: float) -> None:
    if not any(well.bins.in_good_hole().size for well in wells):
        raise InputError(
            f"No well has a bin of {length:g} m with velocity and porosity in good hole.",
            "Give wells with density or core, inside the cube if there is one, or lower --bin.",
        )
    for number, well in enumerate(wells):
        for other in wells[:number]:
            # It would vouch for itself when its twin is left out.
            if other.name == well.name or np.array_equal(other.bins.truth, well.bins.truth):
                raise InputError(
                    f"The wells {other.name} and {well.name} have the same name or the same logs.",
                    "List each well once, under its own name.",
                )
