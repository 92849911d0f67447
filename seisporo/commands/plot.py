"""Run `seisporo plot`: choose a picture for a source, and save it."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np

from seisporo.api.interval import dix
from seisporo.api.volumes import open_velocity
from seisporo.core.errors import InputError, suggest
from seisporo.core.files import check_output_file, require_readable, whole_file
from seisporo.core.location import locate
from seisporo.core.options.base import flag_of
from seisporo.core.options.jobs import PlotJob
from seisporo.core.options.parser import parse_job
from seisporo.core.options.velocity import DixOptions
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.netcdf import open_netcdf
from seisporo.io.surfaces.formats import is_netcdf
from seisporo.io.text.lines import is_text
from seisporo.models.registry import MODELS, get_model
from seisporo.plots import (
    maps,
    models,
    sections,
    slices,
    theory,
    velocity,
    volumes,
    well_logs,
    well_panels,
)
from seisporo.store.reader import is_store

_FORMATS = (".png", ".pdf", ".svg", ".jpg")
_SLICING = ("inline", "crossline", "depth", "time", "window", "limits")
_OF_MAP = ("variable", "zone", "wells", "window", "limits")
_OF_SECTION = ("variable", "path", "wells", "through", "window", "limits")
_OF_WELL = ("tops", "core", "depth_range")
_TRACE, _SMOOTHING = ("inline", "crossline", "cdp"), tuple(DixOptions.described())
_READING = tuple(ReadOptions.described())


def save_plot(source: str, output: str, overwrite: bool = False, **given: Any) -> None:
    job, path = parse_job(PlotJob, given), Path(output)
    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            f"{path} does not say which format to write.", f"End it in {', '.join(_FORMATS)}."
        )
    check_output_file(path, overwrite, [locate(source)])
    kind = job.picture.kind or _usual_kind(source, job)
    if kind not in _KINDS:
        raise InputError(f"There is no picture of the kind {kind!r}.", suggest(kind, _KINDS))
    draw, used = _KINDS[kind]
    _refuse_all_but(job, used, f"a picture of the kind {kind}")
    matplotlib.use("agg")
    import matplotlib.pyplot as plt

    try:
        figure = np.ravel(draw(source, job))[0].figure
        with whole_file(path) as partial:
            figure.savefig(partial, format=path.suffix[1:].lower(), dpi=120)
    finally:
        plt.close("all")


def _refuse_all_but(job: PlotJob, used: tuple[str, ...], picture: str) -> None:
    for name in sorted(_stated(job).keys() - {"kind", *used}):
        raise InputError(
            f"{flag_of(name)} has no part in {picture}.",
            "Leave it out, or change --kind.",
        )


def _usual_kind(source: str, job: PlotJob) -> str:
    if source in MODELS and not Path(source).exists():
        return "surfaces"
    require_readable(locate(source), "Give a store, a well's result, or the name of a model.")
    if _holds_maps(Path(source)):
        return "map"
    if job.picture.path or job.picture.wells:
        return "section"
    return (
        "well"
        if Path(source).suffix.lower() in (".csv", ".las") and is_text(Path(source))
        else "slice"
    )


def _holds_maps(path: Path) -> bool:
    if not is_netcdf(path):
        return False
    with open_netcdf(path) as data:
        return "pore_thickness" in data


def _stated(job: PlotJob) -> dict[str, Any]:
    return {name: getattr(group, name) for group in vars(job).values() for name in group.stated}


def _chosen(job: PlotJob, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: value for name, value in _stated(job).items() if name in names}


def _slice(source: str, job: PlotJob) -> Any:
    """Draw a slice of a store or of a velocity file."""
    where = _chosen(job, _SLICING)
    if is_store(locate(source)):
        _refuse_all_but(job, (*_SLICING, "variable"), "a picture of a store")
        return slices.plot_slice(source, job.reading.variable, **where)
    return slices.plot_slice(open_velocity(source, **_chosen(job, _READING)), **where)


def _rms(source: str, job: PlotJob) -> Any:
    if (
        is_store(locate(source))
        or job.reading.domain == "depth"
        or job.reading.velocity_type not in (None, "rms")
    ):
        raise InputError("This picture is of RMS velocity in time.", "Give a file of that.")
    reading = _chosen(job, _READING)
    reading["velocity_type"] = "rms"
    rms = open_velocity(source, **reading)
    trace = {dim: rms.sizes[dim] // 2 for dim in rms.dims if dim != "time"}
    for name, wanted in _chosen(job, _TRACE).items():
        if name not in rms.coords or wanted not in rms[name]:
            raise InputError(f"{source} has no {name} {wanted:g}.", "See `seisporo inspect`.")
        trace[rms[name].dims[0]] = int(np.argmax(rms[name].data == wanted))
    interval = dix(rms, **_chosen(job, _SMOOTHING))
    return velocity.plot_rms(rms.isel(trace), interval.isel(trace))


def _crossplot(source: str, job: PlotJob) -> Any:
    options = job.curves
    if options.params and len(options.model) > 1:
        raise InputError(
            "It is not clear whose the parameters are.", "Give --param with one --model."
        )
    listed: Any = [get_model(name, options.params) for name in options.model]
    return well_logs.plot_crossplot(source, listed, clay=options.clay, stress=options.stress)


def _time_depth(source: str, job: PlotJob) -> Any:
    """Draw the time-depth curves of a well's result and its checkshot, or of a checkshot alone."""
    if job.picture.checkshot is None:
        return theory.plot_time_depth(source)
    return theory.plot_time_depth(job.picture.checkshot, source)


Kind = tuple[Callable[[str, PlotJob], Any], tuple[str, ...]]


def _taking(draw: Callable[..., Any], *names: str) -> Kind:
    """Return a `Kind` that calls `draw` with the options `names` as keywords."""
    return lambda source, job: draw(source, **_chosen(job, names)), names


def _section(source: str, job: PlotJob) -> Any:
    return sections.plot_section(source, horizons=job.picture.horizon, **_chosen(job, _OF_SECTION))


def _porosity_clay(source: str, job: PlotJob) -> Any:
    given = job.curves
    return models.plot_porosity_clay(given.velocity, source, given.params, stress=given.stress)


_KINDS: Mapping[str, Kind] = {
    "slice": (_slice, (*_SLICING, *_READING)),
    "bounds": _taking(slices.plot_bounds, *_SLICING),
    "quantiles": _taking(slices.plot_quantiles, *_SLICING),
    "drift": _taking(velocity.plot_drift),
    "rms": (_rms, (*_TRACE, *_SMOOTHING, *_READING)),
    "section": (_section, (*_OF_SECTION, "horizon")),
    "map": _taking(maps.plot_map, *_OF_MAP),
    "volume-range": _taking(volumes.plot_volume_range, "variable", "zone"),
    "well": _taking(well_panels.plot_well, *_OF_WELL),
    "branches": _taking(theory.plot_branches),
    "pressure": _taking(theory.plot_pressure),
    "time-depth": (_time_depth, ("checkshot",)),
    "moduli": _taking(theory.plot_moduli, "params", "clay", "stress"),
    "against-density": _taking(well_logs.plot_against_density),
    "crossplot": (_crossplot, ("model", "params", "clay", "stress")),
    "surfaces": _taking(models.plot_surfaces, "params", "stress"),
    "porosity-clay": (_porosity_clay, ("params", "stress", "velocity")),
}
"""The function that draws each kind of picture, after which the kind is named, and its options."""
