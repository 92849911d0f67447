"""Record the details behind the range of a volume in the maps, and read them back."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, suggest
from seisporo.core.files import require_readable
from seisporo.intervals.estimate import Estimate
from seisporo.intervals.realisations import Realised

DETAILS = "details"
"""The attribute that holds the records as JSON. As variables, they would add four dimensions."""
BLIND = ("wells_alone", "wells_kriged", "seismic_alone", "both")


def details_of(estimate: Estimate, realised: Realised) -> dict[str, Any]:
    """Return the record of one zone."""
    simulation = estimate.simulation
    levels = (simulation.contents if simulation.contents.fluid else simulation.traces).contact
    contact = simulation.traces.mean(levels) if np.isfinite(levels).all() else None
    depths, volumes = simulation.above_contacts
    record: dict[str, Any] = {"contact_depth": _listed(depths), "contact": contact}
    record["fluid"] = simulation.contents.fluid
    record["totals"] = {
        name: {
            "realisations": _listed(realisations),
            "swings": {source: _listed(ends) for source, ends in realised.swings[name].items()},
            "volume_above": _listed(volumes[name]),
        }
        for name, realisations in realised.totals.items()
        if name not in ("gross_volume", "net_volume")
    }
    blind = estimate.kriged.blind().T if estimate.kriged else ()
    record["wells"] = {
        name: {"x": crossing.x, "y": crossing.y, "logs": crossing.porosity}
        | dict(zip(BLIND, _listed(found), strict=True))
        for (name, crossing), found in zip(estimate.wells.items(), blind, strict=True)
    }
    return record


def volume_details(
    maps: str | PathLike[str] | xr.Dataset, zone: str | None = None, variable: str = "pore_volume"
) -> xr.Dataset:
    """Return the realisations of a volume, the sources of its range, and the blind well tests.

    Args:
        maps: The result of `interval_maps`, or the .nc file that it wrote.
        zone: The name of the zone, if the maps have several.
        variable: The total to describe: "pore_volume" or, if the maps have it, "fluid_volume",
            "in_place", "gas_in_place" or "co2_capacity".

    Returns:
        A Dataset with three variables in the unit of the total. The one named by `variable` is
        the total in each `realisation`. `swing` is its q10 and q90 under each `source` of error
        alone. `volume_above` is the total above each `contact_depth` in m.

        For each `well` that was kriged, the Dataset also has the mean porosity of its `logs`, and
        four predictions made without that well: the mean of the other wells (`wells_alone`),
        their kriging (`wells_kriged`), the seismic map (`seismic_alone`), and the wells and the
        map together (`both`).

    Examples:
        >>> details = seisporo.volume_details("reservoir.nc")
        >>> details.sizes["realisation"]
        500
        >>> details["source"].values.tolist()
        ['porosity between wells', 'mud-filtrate invasion']
    """
    maps = one_zone(opened_maps(maps), zone)
    records = json.loads(maps.attrs.get(DETAILS, "{}"))
    record = records.get(str(maps["zone"].item()) if "zone" in maps.coords else "")
    if record is None:
        raise InputError(
            "The maps have no range of a volume.",
            "Sum a store that was mapped with --rock or --calibration, or give --wells.",
        )
    if variable not in record["totals"]:
        raise InputError(
            f"The maps have no range of {variable!r}.", suggest(variable, record["totals"])
        )
    unit, wells = {"units": maps[variable].units}, record["wells"]
    record |= record["totals"][variable]
    ends = np.reshape(np.array(list(record["swings"].values()), float), (-1, 2))
    variables: dict[str, Any] = {
        variable: ("realisation", np.array(record["realisations"], float), unit),
        "swing": (("source", "quantile"), ends, unit),
        "volume_above": ("contact_depth", np.array(record["volume_above"], float), unit),
    }
    for name in ("x", "y", "logs", *BLIND):
        variables[name] = "well", np.array([own[name] for own in wells.values()], float)
    labels = {"source": list(record["swings"]), "quantile": [0.1, 0.9], "well": list(wells)}
    labels["contact_depth"] = record["contact_depth"]
    contact = {} if record["contact"] is None else {"contact": record["contact"]}
    return xr.Dataset(variables, labels, contact)


def main_total(maps: xr.Dataset) -> str:
    """Return the name of a zone's main total: volume in place, CO2 capacity or pore volume."""
    return next(
        n
        for n in ("in_place", "co2_capacity", "pore_volume")
        if n in maps and (maps[n].notnull() or n == "pore_volume")
    )


def opened_maps(maps: str | PathLike[str] | xr.Dataset) -> xr.Dataset:
    remedy = "Give what `seisporo interval` or interval_maps() made."
    if not isinstance(maps, xr.Dataset):
        require_readable(Path(maps))
        try:
            maps = xr.load_dataset(Path(maps).absolute(), engine="netcdf4")
        except (OSError, ValueError) as error:
            raise InputError(f"{maps} is no netCDF file of maps.", remedy) from error
    if missing := [name for name in ("top", "thickness") if name not in maps]:
        raise InputError(f"This needs maps of {' and '.join(missing)}.", remedy)
    return maps


def one_zone(maps: xr.Dataset, zone: str | None) -> xr.Dataset:
    names = list(map(str, maps["zone"].data)) if "zone" in maps.dims else []
    if zone not in (None, *names) or (zone is None and len(names) > 1):
        raise InputError(
            f"The maps are of {', '.join(names) or 'one interval'}.",
            f"Give --zone. {suggest(zone or '', names)}" if names else "Leave out --zone.",
        )
    return maps.isel(zone=names.index(zone) if zone else 0) if names else maps


def _listed(values: Array) -> list[float | None]:
    return [float(f"{value:.7g}") if np.isfinite(value) else None for value in values]
