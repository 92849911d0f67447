"""The jobs that run on one well."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from seisporo.commands.job_file import with_rock_of_job_file
from seisporo.commands.well_summary import ranking_text, well_text
from seisporo.core.errors import InputError, Notes, suggest
from seisporo.core.files import check_output_file
from seisporo.core.location import locate
from seisporo.core.options.parser import parse_options
from seisporo.inversion.recipe import check_rock
from seisporo.io.logs.writer import check_log_name, write_log
from seisporo.models.base import Model
from seisporo.models.registry import get_model, is_built_in
from seisporo.store.reader import open_store
from seisporo.wells.conditioning import condition_logs
from seisporo.wells.extraction import extract
from seisporo.wells.logs import as_well, read_logs
from seisporo.wells.options import Interval, LogOptions, WellJob
from seisporo.wells.porosity import look_up_well, open_profiles
from seisporo.wells.ranking import every_model, rank

Log = str | PathLike[str] | xr.Dataset


def well_porosity(
    log: Log,
    output: str | PathLike[str] | None = None,
    *,
    config: str | PathLike[str] | None = None,
    overwrite: bool = False,
    **options: Any,
) -> xr.Dataset:
    """Porosity down a well, through the same tables as a cube. This is what `seisporo well` runs.

    Args:
        log: A LAS file, a typed table, or a Dataset from `read_well`.
        output: A .csv or .las file to write, if any.
        config: A job file of `map_volume`. Only what it says about the rock is used.
        overwrite: Replace `output` if it exists.
        **options: Every option of `seisporo well --help`, with underscores: ``kb=25``,
            ``water_depth=110``, ``clay="gr"``, ``model="chalk"``, ``upscale=50`` and so on.

    Returns:
        Against measured `depth` in m: `vp`, `clay`, the variables of `porosity`, and
        `porosity_density` if there is a density log. The attribute `summary` is what the command
        prints.
    """
    reading, job = _parse(config, options)
    if output is not None:
        inputs = [*([] if isinstance(log, xr.Dataset) else [log]), *reading.log_files]
        check_log_name(Path(output))
        check_output_file(Path(output), overwrite, map(locate, [*inputs, *job.file_names]))
    notes = Notes()
    well = condition_logs(_read(log, reading, notes), job, notes)
    companions = open_profiles(job, notes)
    result, rock = look_up_well(well, job, companions, notes)
    if job.cube:
        found = extract(open_store(locate(job.cube)), result, notes)
        result = result.assign({f"cube_{name}": values for name, values in found.items()})
    result.attrs["summary"] = well_text(result, rock, companions, output, notes)
    result.attrs["assumptions"] = list(notes.assumptions)
    notes.warn()
    if output is not None:
        write_log(result, Path(output))
    return result


def rank_models(
    log: Log,
    *,
    top: float | None = None,
    base: float | None = None,
    models: Sequence[str | Model] | None = None,
    **options: Any,
) -> xr.Dataset:
    """Rank models by how well their porosity from the sonic meets density porosity.

    This is what `seisporo diagnose` runs. All models face the same samples: those in good hole
    with both logs. Where a model has no solution, the nearest end of its range is scored.

    Args:
        log: As for `well_porosity`.
        top: Of the interval, in m of measured depth. By default the log's.
        base: Likewise.
        models: Names or objects. By default every built-in one, with both branches of those that
            have two. The options ``model`` and ``params`` add one more.
        **options: As for `well_porosity`, without zones.

    Returns:
        Along `model`, best first: `rms` and `bias` of porosity, and the share of samples that are
        `out_of_range`. Models with over a quarter of those come last. The attribute `summary`
        is what the command prints.
    """
    reading, job = _parse(None, options)
    interval = parse_options(Interval, {"top": top, "base": base})
    if job.zones or job.cube or job.calibration:
        raise InputError(
            "Models are ranked as they are, on one interval of a log.",
            "Leave out zones, cube and calibration, and give --top and --base.",
        )
    notes = Notes()
    well = condition_logs(_read(log, reading, notes), job, notes)
    first, last = well["depth"].to_numpy()[[0, -1]]
    well = well.sel(depth=slice(interval.top, interval.base))
    if not well.sizes["depth"]:
        raise InputError(
            f"The interval holds no sample of the log, which runs from {first:g} to {last:g} m.",
            "Give --top above --base, in m of measured depth.",
        )
    listed = [models] if isinstance(models, str | Model) else models
    chosen = every_model() if listed is None else [get_model(model) for model in listed]
    if {"model", "params"} & job.model_fields_set:
        variant = get_model(job.model, job.params)
        chosen += [variant] * (variant not in chosen or not is_built_in(variant))
    companions = open_profiles(job, notes)
    ranking = rank(well, job, companions, chosen, notes)
    own = job.model_copy(update={"model": "bounds", "params": {}})
    logs = look_up_well(well, own, companions, Notes())[0]
    ranking.attrs["summary"] = ranking_text(ranking, logs, job, notes)
    notes.warn()
    return ranking


def _parse(config: Any, options: Mapping[str, Any]) -> tuple[LogOptions, WellJob]:
    known = [*LogOptions.model_fields, *WellJob.model_fields]
    for name in options:
        if name not in known:
            raise InputError(f"There is no option called {name!r}.", suggest(name, known))
    options = with_rock_of_job_file(config, options)
    reading, job = (
        {name: value for name, value in options.items() if name in kind.model_fields}
        for kind in (LogOptions, WellJob)
    )
    return parse_options(LogOptions, reading), check_rock(parse_options(WellJob, job))


def _read(log: Log, reading: LogOptions, notes: Notes) -> xr.Dataset:
    if isinstance(log, str | PathLike):
        return read_logs(Path(log), reading, notes)
    well = as_well(log)
    if given := sorted(reading.model_fields_set):
        raise InputError(f"{given[0]} says how to read a log file.", "Pass it to read_well().")
    notes.assumptions += well.attrs.get("assumptions", [])
    return well
