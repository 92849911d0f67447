"""The job of `seisporo plot`: choose a picture for a source, and save it."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

import matplotlib
import numpy as np
import xarray as xr
from pydantic import BeforeValidator, Field

from seisporo.errors import InputError, Notes
from seisporo.io.files import check_output_file, require_readable, whole_file
from seisporo.io.location import locate
from seisporo.io.options import Listed, one_or_more, parse_options
from seisporo.io.source import ReadOptions
from seisporo.io.store.reading import is_store
from seisporo.io.text.lines import is_text
from seisporo.labelled.opening import open_velocity
from seisporo.models.registry import MODELS, get_model
from seisporo.plots import models, slices, velocity, wells
from seisporo.wells.reading import read_result

_FORMATS = (".png", ".pdf", ".svg", ".jpg")
_PLACE = ("inline", "crossline", "depth", "time")
_READING = tuple(ReadOptions.model_fields)


class _PlotOptions(ReadOptions):
    kind: (
        Literal[
            "slice",
            "bounds",
            "quantiles",
            "drift",
            "rms",
            "well",
            "density",
            "crossplot",
            "surfaces",
            "curves",
        ]
        | None
    ) = None
    inline: float | None = None
    crossline: float | None = None
    cdp: float | None = None
    depth: float | None = None
    time: float | None = None
    limits: Annotated[tuple[float, float], Listed] | None = None
    model: Annotated[tuple[str, ...], BeforeValidator(one_or_more)] = ("bounds",)
    params: dict[str, Any] = Field(default_factory=dict)
    clay: float | None = None
    stress: float | None = None
    vp: float = Field(default=3000.0, gt=300, lt=10_000, description="m/s")


def save_plot(source: str, output: str, overwrite: bool = False, **given: Any) -> None:
    options, path = parse_options(_PlotOptions, given), Path(output)
    if path.suffix.lower() not in _FORMATS:
        raise InputError(
            f"{path} does not say which format to write.", f"End it in {', '.join(_FORMATS)}."
        )
    check_output_file(path, overwrite, [locate(source)])
    kind = options.kind or _usual_kind(source)
    draw, used = _KINDS[kind]
    for name in sorted(options.model_fields_set - {"kind", *used}):
        option = name.replace("_", "-").replace("params", "param")
        raise InputError(
            f"--{option} has no part in a picture of the kind {kind}.",
            "Leave it out, or change --kind.",
        )
    matplotlib.use("agg")
    import matplotlib.pyplot as plt

    try:
        figure = np.ravel(draw(source, options))[0].figure
        with whole_file(path) as partial:
            figure.savefig(partial, format=path.suffix[1:].lower(), dpi=120)
    finally:
        plt.close("all")


def _usual_kind(source: str) -> str:
    if source in MODELS and not Path(source).exists():
        return "surfaces"
    require_readable(locate(source), "Give a store, a well's result, or the name of a model.")
    return (
        "well"
        if Path(source).suffix.lower() in (".csv", ".las") and is_text(Path(source))
        else "slice"
    )


def _chosen(options: _PlotOptions, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if name in options.model_fields_set}


def _slice(source: str, options: _PlotOptions) -> Any:
    """Of a store, or of a velocity file."""
    where = _chosen(options, (*_PLACE, "limits"))
    if is_store(locate(source)):
        return slices.plot_slice(source, options.variable, **where)
    return slices.plot_slice(open_velocity(source, **_chosen(options, _READING)), **where)


def _bounds(source: str, options: _PlotOptions) -> Any:
    quantiles = options.kind == "quantiles"
    return slices.plot_bounds(source, quantiles=quantiles, **_chosen(options, (*_PLACE, "limits")))


def _rms(source: str, options: _PlotOptions) -> Any:
    kind: dict[str, Any] = {"domain": "time", "velocity_type": "rms"}
    rms = open_velocity(source, **kind | _chosen(options, _READING))
    for name, wanted in _chosen(options, ("inline", "crossline", "cdp")).items():
        if name not in rms.coords or wanted not in rms[name]:
            raise InputError(f"{source} has no {name} {wanted:g}.", "See `seisporo inspect`.")
        rms = rms.isel(dict.fromkeys(rms[name].dims, int(np.argmax(rms[name].data == wanted))))
    return velocity.plot_rms(
        rms.isel({dim: rms.sizes[dim] // 2 for dim in rms.dims if dim != "time"})
    )


def _crossplot(source: str, options: _PlotOptions) -> Any:
    if options.params and len(options.model) > 1:
        raise InputError(
            "It is not clear whose the parameters are.", "Give --param with one --model."
        )
    listed: Any = [get_model(name, options.params) for name in options.model]
    return wells.plot_crossplot(_well(source), listed, clay=options.clay, stress=options.stress)


def _well(source: str) -> xr.Dataset:
    return read_result(Path(source), Notes())


_KINDS: Mapping[str, tuple[Callable[[str, _PlotOptions], Any], tuple[str, ...]]] = {
    "slice": (_slice, (*_PLACE, "limits", *_READING)),
    "bounds": (_bounds, (*_PLACE, "limits")),
    "quantiles": (_bounds, (*_PLACE, "limits")),
    "drift": (lambda source, _: velocity.plot_drift(source), ()),
    "rms": (_rms, ("inline", "crossline", "cdp", *_READING)),
    "well": (lambda source, _: wells.plot_well(_well(source)), ()),
    "density": (lambda source, _: wells.plot_against_density(_well(source)), ()),
    "crossplot": (_crossplot, ("model", "params", "clay", "stress")),
    "surfaces": (
        lambda s, o: models.plot_surfaces(s, o.params, stress=o.stress),
        ("params", "stress"),
    ),
    "curves": (
        lambda s, o: models.plot_porosity_clay(o.vp, s, o.params, stress=o.stress),
        ("params", "stress", "vp"),
    ),
}
"""What draws each kind, and the options that it takes."""
