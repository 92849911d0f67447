"""Run `seisporo diagnose`: rank the models on one well."""

from collections.abc import Sequence
from typing import Unpack

import numpy as np
import xarray as xr

from seisporo.commands.well import Log, prepared_well
from seisporo.commands.well_summary import describe_logs
from seisporo.core.errors import InputError, Notes, may_be_strict
from seisporo.core.options.jobs import WellJob
from seisporo.core.options.keywords import WellKeywords
from seisporo.core.options.parser import parse_job, parse_options
from seisporo.core.options.wells import IntervalOptions
from seisporo.core.summary_text import format_sections
from seisporo.inversion.recipe import Recipe, make_recipe
from seisporo.models.base import Model
from seisporo.models.registry import get_model, is_built_in
from seisporo.wells.porosity import WellLookup
from seisporo.wells.ranking import comparable, every_model, rank
from seisporo.wells.site import WellSite
from seisporo.wells.trend import fit_trend


@may_be_strict
def rank_models(
    log: Log,
    *,
    top: float | None = None,
    base: float | None = None,
    models: Sequence[str | Model] | None = None,
    strict: bool = False,
    **options: Unpack[WellKeywords],
) -> xr.Dataset:
    """Rank models by how well their porosity from the sonic matches density porosity.

    This is what `seisporo diagnose` runs. All models are scored on the same samples, which are
    those in good hole with both logs. Where a model has no solution, the nearest end of its range
    is scored.

    Args:
        log: A LAS file, a table of logs, or a Dataset from `read_well`.
        top: The top of the interval, in m of measured depth. By default it is the top of the log.
        base: The base of the interval, in m of measured depth. By default it is the end of the log.
        models: The models to rank, as names or `Model` objects. By default every built-in model is
            ranked, with both branches of those that have two. The options ``model`` and ``params``
            add one more.
        strict: Raise an `InputError` in place of the first warning.
        **options: The options of `well_porosity`, except ``zones``, ``cube``, ``rock``, ``fluid``
            and ``calibration``.

    Returns:
        A Dataset along `model`, best first. It holds the `rms` error and the `bias` of porosity,
        and the fraction of samples that are `out_of_range`. Models with over a quarter of their
        samples out of range come last. The attribute `summary` is what the command prints.

    Examples:
        >>> ranking = seisporo.rank_models("A-3.las", top=1500, models=["bounds", "chalk"])
        >>> ranking.model.values.tolist()
        ['bounds', 'chalk']
    """
    job = parse_job(WellJob, options)
    recipe = make_recipe(job.rock)
    interval = parse_options(IntervalOptions, {"top": top, "base": base})
    if (
        job.rock.zones
        or job.comparison.cube
        or recipe.calibration
        or job.rock.rock
        or job.rock.fluid
    ):
        raise InputError(
            "Models are ranked as they are, on one interval of a log.",
            "Leave out zones, cube, rock, fluid and calibration, and give --top and --base.",
        )
    notes = Notes()
    well = prepared_well(log, job, job.rock.clay, notes)
    first, last = well["depth"].to_numpy()[[0, -1]]
    well = well.sel(depth=slice(interval.top, interval.base))
    if not well.sizes["depth"]:
        raise InputError(
            f"The interval holds no sample of the log, which runs from {first:g} to {last:g} m.",
            "Give --top above --base, in m of measured depth.",
        )
    listed = [models] if isinstance(models, str | Model) else models
    chosen = every_model() if listed is None else [get_model(model) for model in listed]
    if {"model", "params"} & job.rock.stated:
        variant = recipe.models[0]
        chosen += [variant] * (variant not in chosen or not is_built_in(variant))
    lookup = WellLookup(WellSite(well, notes), job.density, job.preparation.clay_mapping)
    ranking = rank(lookup, recipe, chosen, notes)
    logs = lookup(recipe.under(get_model("bounds"), recipe.kept), Notes())[0]
    ranking.attrs["summary"] = _ranking_text(ranking, logs, recipe, notes)
    notes.issue_warnings()
    return ranking


def _ranking_text(ranking: xr.Dataset, logs: xr.Dataset, recipe: Recipe, notes: Notes) -> str:
    """Return the command's summary. `logs` holds the interval's results with the default model."""
    columns = (ranking[name].to_numpy() for name in ("model", "rms", "bias", "out_of_range"))
    rows = [
        f"{rms:.3f}  {bias:+.3f}  {outside:>12.0%}  {model}"
        for model, rms, bias, outside in zip(*columns, strict=True)
    ]
    if "clay" not in recipe.quantities:
        notes.assume("each model's default clay (--clay gr)")
    return format_sections(
        {
            "Models": [
                f"against density porosity, on {ranking.attrs['samples']} samples in good hole",
                "  RMS    bias  out of range",
                *rows,
            ],
            "Trend": _trend(logs, recipe) if "burial" in logs.coords else [],
            "Warnings": notes.warnings,
            "Read": describe_logs(logs),
            "Logs": logs.attrs["steps"],
            "Assumed": notes.assumptions,
        }
    )


def _trend(logs: xr.Dataset, recipe: Recipe) -> list[str]:
    good = logs.isel(depth=comparable(logs))
    burial, porosity = good["burial"].to_numpy(), good["porosity_density"].to_numpy()
    clay = None if "clay" not in recipe.quantities else good["clay"].to_numpy()
    try:
        fitted = fit_trend(burial, porosity, clay, trend=recipe.trend)
    except InputError as error:
        return [error.cause]
    after, before = (
        np.sqrt(np.mean((trend.porosity(burial, clay) - porosity) ** 2))
        for trend in (fitted, recipe.trend)
    )
    options = f"--trend r={fitted.r:g} --trend q={fitted.q:g}"
    return [f"{options} fits with RMS {after:.3f} ({before:.3f} before), if hydrostatic"]
