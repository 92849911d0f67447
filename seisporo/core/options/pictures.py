"""The options of pictures and of the report."""

from typing import Annotated, Any

from seisporo.core.options.base import (
    HelpSection,
    Listed,
    Name,
    Options,
    Pair,
    Repeated,
    Rule,
    option,
)
from seisporo.core.options.rock import PARAM_HELP


class PlaceOptions(Options):
    """Which slice of a cube to draw."""

    heading = HelpSection.PICTURE

    inline: float | None = option("N", "default: the middle one")
    crossline: float | None = option("N", "or this crossline")
    depth: float | None = option("M", "or the nearest depth")
    time: float | None = option("S", "or the nearest time")
    window: Listed[float] | None = option("LEFT,RIGHT,TOP,BOTTOM", "zoom, in the units of the axes")


class PictureOptions(PlaceOptions):
    cdp: float | None = option("N", "the trace of a line, for rms")
    kind: str | None = option(
        "KIND",
        "of a store: slice, section, bounds, quantiles, drift; of an interval's maps: map, "
        "volume-range; of a velocity file: slice, rms; of a well's result: well, against-density, "
        "crossplot, branches, pressure, time-depth; of a model: surfaces, porosity-clay, moduli; "
        "default: the first",
    )
    limits: Pair | None = option("LOW,HIGH", "of the colour scale; default: from the slice")
    zone: str | None = option("NAME", "which zone's map")
    wells: Repeated[Name] = option("FILE", "on a map or a section: a log, or a list of wells", ())
    through: Listed[str] = option("NAMES", "the wells that a section joins; default: all", ())
    path: Listed[float] | None = option("X,Y,X,Y[,...]", "or the corners of a section")
    horizon: Repeated[Name] = option("FILE", "draw this on a section", ())
    tops: Name | None = option("FILE", "formation tops, on a well")
    core: Name | None = option("FILE", "core porosity, on a well")
    depth_range: Pair | None = option("TOP,BOTTOM", "the part of a well to show")
    checkshot: Name | None = option("FILE", "for time-depth")


class CurveOptions(Options):
    """Which curves of which models to draw."""

    heading = HelpSection.ROCK

    model: Repeated[str] = option("NAME", "on a crossplot; default: bounds", ("bounds",))
    params: dict[str, Any] = option("KEY=VALUE", PARAM_HELP, {})
    clay: float | None = option("NUMBER", "on a crossplot; default: the model's")
    stress: float | None = option("MPA", "for the models that take it")
    velocity: Annotated[float, Rule(gt=300, lt=10000)] = option(
        "M/S", "for porosity-clay; default: 3000", 3000.0
    )


class ReportOptions(Options):
    slices: Annotated[int, Rule(ge=1, le=50)] = option(
        "N", "to step through in each direction; default: 9", 9
    )
    wells: Repeated[Name] = option("FILE", "a log or a list of wells, to draw and to honour", ())
