"""Run `seisporo well`: estimate porosity along a well from its logs."""

from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import xarray as xr

from seisporo.commands.job_file import with_rock_of_job_file
from seisporo.commands.well_summary import well_text
from seisporo.core.errors import InputError, Notes, may_be_strict
from seisporo.core.files import check_output_file
from seisporo.core.location import locate
from seisporo.core.options.jobs import WellJob
from seisporo.core.options.keywords import WellKeywords
from seisporo.core.options.parser import parse_job
from seisporo.inversion.recipe import make_recipe
from seisporo.io.logs.writer import check_log_name, write_log
from seisporo.store.reader import open_store
from seisporo.wells.conditioning import condition_logs
from seisporo.wells.extraction import extract
from seisporo.wells.logs import as_well, read_logs
from seisporo.wells.porosity import WellLookup
from seisporo.wells.site import WellSite

Log = str | PathLike[str] | xr.Dataset


@may_be_strict
def well_porosity(
    log: Log,
    output: str | PathLike[str] | None = None,
    *,
    config: str | PathLike[str] | None = None,
    overwrite: bool = False,
    strict: bool = False,
    **options: Unpack[WellKeywords],
) -> xr.Dataset:
    """Estimate porosity along a well, with the same lookup tables as for a cube.

    This is what `seisporo well` runs.

    Args:
        log: A LAS file, a table of logs, or a Dataset from `read_well`.
        output: A .csv or .las file to write, if any.
        config: A job file of `map_volume`. Only its rock options are used.
        overwrite: Replace `output` if it exists.
        strict: Raise an `InputError` in place of the first warning, before anything is written.
        **options: Every option of `seisporo well --help`, with underscores: ``kb=25``,
            ``water_depth=110``, ``clay="gr"``, ``model="chalk"``, ``upscale=50`` and so on.

    Returns:
        A Dataset against measured `depth` in m. It holds `vp` in m/s, `clay`, the variables that
        `porosity` returns, and `porosity_density` if there is a density log. The attribute
        `summary` is what the command prints.

    Examples:
        >>> well = seisporo.well_porosity("A-3.las", kb=25)
        >>> round(float(well.porosity.sel(depth=slice(2100, 2200)).mean()), 2)
        0.19
    """
    job, notes = parse_job(WellJob, with_rock_of_job_file(config, options)), Notes()
    recipe, cube = make_recipe(job.rock), job.comparison.cube
    if output is not None:
        named = [
            log,
            job.log.survey,
            job.log.tops,
            job.log.lithology,
            *job.log.add_log,
            *recipe.files,
            job.preparation.checkshot,
            cube,
        ]
        files = [locate(name) for name in named if isinstance(name, str | PathLike)]
        check_log_name(Path(output))
        check_output_file(Path(output), overwrite, files)
    well = prepared_well(log, job, job.rock.clay, notes)
    lookup = WellLookup(WellSite(well, notes), job.density, job.preparation.clay_mapping)
    result, rock, inputs, *_ = lookup(recipe, notes)
    if cube:
        found = extract(open_store(locate(cube)), result, notes)
        result = result.assign({f"cube_{name}": values for name, values in found.items()})
    result.attrs["summary"] = well_text(result, rock, inputs, output, notes)
    result.attrs["assumptions"] = list(notes.assumptions)
    notes.issue_warnings()
    if output is not None:
        write_log(result, Path(output))
    return result


def prepared_well(log: Log, job: WellJob, clay: Any, notes: Notes) -> xr.Dataset:
    """Return the logs of a file or a Dataset, conditioned for a model that is given this `clay`."""
    if isinstance(log, str | PathLike):
        well = read_logs(Path(log), job.log, notes)
    else:
        well = as_well(log)
        if given := sorted(job.log.stated):
            raise InputError(f"{given[0]} says how to read a log file.", "Pass it to read_well().")
        notes.assumptions += well.attrs.get("assumptions", [])
    return condition_logs(well, job.preparation, clay == "gr", notes)
