"""Run `seisporo interval`: make maps and totals of porosity between two horizons."""

import json
from collections.abc import Callable, Hashable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Unpack

import numpy as np
import xarray as xr

from seisporo.commands.interval_summary import ZoneResult, interval_text, note_losses
from seisporo.commands.interval_wells import IntervalWells, well_files
from seisporo.core.arrays import Float32
from seisporo.core.dimensions import variable_of
from seisporo.core.errors import InputError, Notes, may_be_strict
from seisporo.core.files import check_output_file, whole_file
from seisporo.core.grid import Survey
from seisporo.core.location import locate
from seisporo.core.options.base import flag_of
from seisporo.core.options.jobs import IntervalJob
from seisporo.core.options.keywords import IntervalKeywords
from seisporo.core.options.parser import parse_job
from seisporo.core.tasks import Scheduler
from seisporo.engine.scheduler import open_scheduler
from seisporo.intervals.contents import OF_PAY, check_contents
from seisporo.intervals.details import DETAILS, details_of
from seisporo.intervals.estimate import estimate_interval
from seisporo.intervals.maps import labelled_maps, lazy_map
from seisporo.intervals.plan import IntervalPlan, plan_interval
from seisporo.intervals.provenance import Provenance
from seisporo.intervals.stored_maps import StoredMaps
from seisporo.intervals.sums import WHOLE, Level
from seisporo.io.netcdf import write_netcdf
from seisporo.io.surfaces import gis, writer
from seisporo.store.reader import open_store
from seisporo.version import __version__

_LEAST_PAY, _BELOW_ALL_ROCK = 0.02, 1e5
_Level = float | str | PathLike[str] | None


@may_be_strict
def interval_maps(
    store: str | PathLike[str] | xr.Dataset,
    output: str | PathLike[str] | None = None,
    *,
    top: _Level = None,
    base: _Level = None,
    variable: str | None = None,
    overwrite: bool = False,
    progress: Callable[[int, int], None] | None = None,
    strict: bool = False,
    keep: Literal["maps", "totals", "summary"] = "maps",
    **options: Unpack[IntervalKeywords],
) -> xr.Dataset:
    """Compute maps and totals of porosity between two horizons.

    This is what `seisporo interval` runs. Each trace stands for one cell of the survey, and each
    sample reaches halfway to the next, or to the edge of its zone. Wells are kriged with the
    seismic map as a drift. The totals' q10 and q90 come from seeded realisations of the porosity,
    and of any errors that are stated. q10 is the lower number, which the industry calls P90.

    Args:
        store: The name or URL of a store, or a Dataset such as `porosity` gives.
        output: A file to write, if any. A .nc file holds everything. A .gri, .irap, .zmap, .tif or
            .xyz file holds one map.
        top: The top of the interval, as a depth in m below sea level or a horizon file. With no
            `top` and no `base`, each zone of the store is summed separately, along the dimension
            `zone`.
        base: The base of the interval, as a depth in m below sea level or a horizon file.
        variable: The map to write, if `output` holds only one. By default it is `porosity`.
        overwrite: Replace `output` if it exists.
        progress: A function that is called with the number of finished blocks and the number of all
            blocks.
        strict: Raise an `InputError` in place of the first warning, before anything is written.
        keep: What to return. "maps" returns everything. "totals" returns no maps, so that memory
            use stays low however large the store is. "summary" also leaves out the elastic bounds,
            unless they are printed or written.
        **options: The other options of `seisporo interval --help`, such as ``contact`` in m,
            ``polygon`` as a file or a list of x and y, ``net_to_gross``, ``cutoff``, and ``wells``
            as `calibrate` takes them. ``resolution``, ``depth_error``, ``thickness_error`` and
            ``contact_error`` are in m, and ``velocity_error`` is a fraction of the velocity.

    Returns:
        A Dataset of maps and totals. The maps are `thickness`, `net_thickness` and `pore_thickness`
        in m, the mean `porosity` with any bounds and quantiles, and the fractions that are flagged,
        missing and masked. The totals `gross_volume`, `net_volume` and `pore_volume`, with
        quantiles such as `pore_volume_q10`, are in m3, or for a line in m2. A zone with a fluid
        adds `fluid_volume` in m3 at depth and `in_place` in standard m3, and ``storage_efficiency``
        adds `co2_capacity` in t. The attribute `summary` is what the command prints.
        `volume_details` gives the realisations behind a range.

    Examples:
        >>> maps = seisporo.interval_maps("porosity.zarr", top="top.gri", base="base.gri")
        >>> round(float(maps.mean_porosity), 2), round(float(maps.gross_volume) / 1e9, 1)
        (0.24, 3.1)
    """
    if keep not in ("maps", "totals", "summary"):
        raise InputError(f"There is no {keep!r} to keep.", "Give maps, totals or summary.")
    job, notes = parse_job(IntervalJob, {"top": top, "base": base, **options}), Notes()
    if not isinstance(store, str | PathLike | xr.Dataset):
        raise InputError(f"The store is a {type(store).__name__}.", "Give its name, or a Dataset.")
    named = [] if isinstance(store, xr.Dataset) else [locate(store)]
    given = *vars(job.between).values(), *well_files(job.between.wells)
    files = [*named, *(locate(name) for name in given if isinstance(name, str | PathLike))]
    path = _checked_output(output, variable)
    if path:
        check_output_file(path, overwrite, files)
    data = store if isinstance(store, xr.Dataset) else open_store(named[0])
    origin = Provenance.of(data)
    _check_errors(job, origin)
    wells = IntervalWells(job, origin, notes)
    plan = plan_interval(
        data, job.between, origin, wells.positions, keep != "summary" or bool(path), notes
    )
    if path and path.suffix.lower() != ".nc":
        writer.require_writable(path.suffix.lower(), plan.cells.survey)
        if len(plan.zone_names) > 1:
            raise InputError(f"{path} holds one map.", "Choose its zone with --zone, or write .nc.")
    name = f"interval of {named[0] if named else id(data)}"
    with open_scheduler(job.running.scheduler, job.running.workers, name) as scheduler:
        sums, zones = _sum(plan, scheduler, progress), {}
        for number, label in enumerate(plan.zone_names or [""]):
            pay = _plan_of_pay(plan, sums[0], number)
            zones[label] = _finish(plan, sums.pop(0), label, wells, job, notes)
            if pay:
                above = _finish(pay, _sum(pay, scheduler, None)[0], label, wells, job, Notes())
                zones[label] = zones[label].with_contents_of(above)
    every = [zone.maps for zone in zones.values()]
    if not any("in_place" in maps for maps in every):
        for idle in (job.contents.stated | job.errors.stated) & set(OF_PAY):
            notes.warn(f"{flag_of(idle)} has no effect, since no pay was summed.")
    result, records = every[0], {"": next(iter(zones.values())).details}
    if plan.zone_names and job.between.zone is None:
        result = _stacked(every).assign_coords(zone=plan.zone_names)
        for key in (k for k in result.data_vars if str(k).startswith("in_place")):
            if len({maps[key].long_name for maps in every if key in maps}) > 1:
                result[key].attrs["long_name"] = (
                    "volume in place" + result[key].long_name.partition("in place")[2]
                )
        records = {name: zone.details for name, zone in zones.items()}
    result.attrs = {"Conventions": "CF-1.11", "seisporo_version": __version__}
    result.attrs["summary"] = interval_text(zones, plan, job, notes)
    result.attrs[DETAILS] = json.dumps({} if plan.cells.fault else records)
    notes.issue_warnings()
    if path:
        _write(result, path, variable or "porosity", plan.cells.survey, notes)
    return result.load() if keep == "maps" else result.drop_dims(plan.cells.survey.dims)


def _check_errors(job: IntervalJob, origin: Provenance) -> None:
    check_contents(job, origin)
    for name in ("net_to_gross",) if origin.fluids else ("contact", "net_to_gross"):
        if getattr(job.errors, f"{name}_error") and getattr(job.between, name) is None:
            flag = flag_of(name)
            raise InputError(
                f"There is an error of the {flag[2:]}, but no {flag[2:]}.", f"Add {flag}."
            )


def _plan_of_pay(plan: IntervalPlan, sums: StoredMaps, number: int) -> IntervalPlan | None:
    """Return a plan for the rock above the store's contact, unless that is what was summed.

    The pay has its own porosity and error, which differ from those of the whole interval.
    """
    task, contact = plan.summation, sums.get("fluid_contact")
    if task.contact is not None or contact is None or not (contact < sums["base"]).any():
        return None
    if not plan.origin.legs(_main_zone(sums, "zone")):
        return None
    level = Level(np.fmin(contact, _BELOW_ALL_ROCK), "depth")
    return plan._replace(
        summation=replace(task, contact=level, zones=task.zones[number : number + 1])
    )


def _finish(
    plan: IntervalPlan,
    sums: StoredMaps,
    name: str,
    wells: IntervalWells,
    job: IntervalJob,
    notes: Notes,
) -> ZoneResult:
    """Turn the sums of one zone into maps that honour its wells, and totals with their range."""
    subject, zone = f"the zone {name}" if name else "the interval", _main_zone(sums, "zone")
    of_sand = plan.summation.porosities["porosity"] == "porosity_sand"
    rock = plan.origin.rock(_main_zone(sums, "kin"))
    rock = "thin_sand" if of_sand and rock not in ("sand", "clean_sand") else rock
    _note_fluids(plan, sums, zone, subject, job, notes)
    crossings = wells.crossing(plan, sums, zone, subject)
    estimate = estimate_interval(plan, sums, zone, rock, crossings, job, subject, notes)
    maps, realised, lengths = labelled_maps(plan, sums, estimate)
    note_losses(maps, lengths, subject, plan, notes)
    details = details_of(estimate, realised) if estimate and realised else None
    return ZoneResult(maps, details, estimate.remarks if estimate else [], rock is not None)


def _note_fluids(
    plan: IntervalPlan,
    sums: StoredMaps,
    zone: int | None,
    subject: str,
    job: IntervalJob,
    notes: Notes,
) -> None:
    origin = plan.origin
    if not origin.legs(zone) and np.nansum(sums.get("pay", 0)) > _LEAST_PAY * np.nansum(
        sums["thickness"]
    ):
        notes.warn(
            f"There is no volume in place for {subject}, which spans several zones. "
            "Sum them one by one with --zone."
        )
    elif np.nansum(sums.get("other_pay", 0)) > _LEAST_PAY * np.nansum(
        sums.get("pay", 0)
    ) > 0 and origin.legs(zone):
        notes.warn(
            f"The volume in place of {subject} leaves out the pay of the other zones within it. "
            "Sum them one by one with --zone."
        )
    elif (
        not origin.fluids
        and origin.job
        and job.between.contact is not None
        and not job.contents.storage_efficiency
    ):
        notes.assume(
            "brine above the contact too, so that any oil or gas reads as porosity (map --fluid)"
        )
    share = origin.zone(zone).get("net_to_gross", origin.job.get("net_to_gross"))
    if origin.legs(zone) and share not in (None, 1) and job.between.net_to_gross is None:
        notes.warn(
            f"The volume in place of {subject} counts the pores of its shale too. "
            "Give --net-to-gross store."
        )


def _main_zone(sums: StoredMaps, name: str) -> int | None:
    """Return the zone of the store in which nearly all of the interval lies, if there is one."""
    if "zone" not in sums:
        return 0
    zones = sums[name][sums[WHOLE * ("contact" in sums) + "thickness"] > 0]
    middle = np.median(zones) if zones.size else -1
    return int(middle) if middle >= 0 and np.mean(zones == middle) > 0.9 else None


def _stacked(zones: list[xr.Dataset]) -> xr.Dataset:
    """Join the zones lazily along a new dimension. A variable that a zone lacks is NaN there."""
    every = {name: variable for maps in zones[::-1] for name, variable in maps.data_vars.items()}
    found = {}
    for name in dict.fromkeys(name for maps in zones for name in maps.data_vars):
        variable, dims = every[name], ("zone", *every[name].dims)

        def read(name: Hashable = name, shape: tuple[int, ...] = variable.shape) -> Any:
            empty = np.broadcast_to(np.float32(np.nan), shape)
            return np.stack([m[name].to_numpy() if name in m else empty for m in zones])

        shape = len(zones), *variable.shape
        found[name] = (
            lazy_map(dims, shape, read, variable.attrs)
            if variable.ndim
            else xr.Variable(dims, read(), variable.attrs)
        )
    return xr.Dataset(found, zones[0].coords)


def _checked_output(output: str | PathLike[str] | None, variable: str | None) -> Path | None:
    path = None if output is None else Path(output)
    if path and path.suffix.lower() not in (".nc", *writer.SUFFIXES):
        raise InputError(
            f"{path} does not say which format to write.",
            f"End it in .nc, {', '.join(writer.SUFFIXES)}.",
        )
    if variable and (path is None or path.suffix.lower() == ".nc"):
        raise InputError(
            "Only a grid or an .xyz file holds one map alone.", "Leave out --variable."
        )
    return path


def _sum(
    plan: IntervalPlan, scheduler: Scheduler, progress: Callable[[int, int], None] | None
) -> list[StoredMaps]:
    """Return the sums of each zone in the survey's shape, with NaN in the blocks not read."""
    task, done = plan.summation, 0
    zones = [StoredMaps(task.survey.shape) for _ in task.zones or [0]]

    def collect(result: tuple[int, dict[str, Float32]]) -> None:
        nonlocal done
        for number, sums in enumerate(zones):
            sums.add(task.blocks[result[0]], {n: own[number] for n, own in result[1].items()})
        done += 1
        if progress:
            progress(done, len(task.blocks))

    scheduler(task, range(len(task.blocks)), collect)
    return zones


def _write(maps: xr.Dataset, path: Path, variable: str, survey: Survey, notes: Notes) -> None:
    suffix = path.suffix.lower()
    with whole_file(path) as partial:
        if suffix == ".nc":
            write_netcdf(gis.placed_for_gdal(maps, survey, notes), partial)
            return
        maps = maps.isel(zone=0, drop=True) if "zone" in maps.dims else maps
        one = variable_of(maps[[name for name in maps.data_vars if maps[name].ndim]], variable)
        if one.isnull().all():
            raise InputError(f"The map of {variable} is empty.", "Check --top and --base.")
        title = f"{one.long_name} ({'fraction' if one.units == '1' else one.units})"
        writer.write_surface(
            partial,
            suffix,
            one.to_numpy().astype(np.float64),
            survey,
            title,
            notes,
        )
