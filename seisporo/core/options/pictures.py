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
    """The slice of a cube to draw."""

    heading = HelpSection.PICTURE

    inline: float | None = option("N", "draw this inline; default: the middle one")
    crossline: float | None = option("N", "draw this crossline")
    depth: float | None = option("M", "draw the slice nearest to this depth")
    time: float | None = option("S", "draw the slice nearest to this two-way time")
    window: Listed[float] | None = option(
        "LEFT,RIGHT,TOP,BOTTOM", "zoom to this window, in the units of the axes"
    )


class PictureOptions(PlaceOptions):
    cdp: float | None = option("N", "the CDP of a 2D line to draw, with --kind rms")
    kind: str | None = option(
        "KIND",
        "the picture to draw. For a store: slice, section, bounds, quantiles or drift. For an "
        "interval's maps: map or volume-range. For a velocity file: slice or rms. For a well's "
        "result: well, against-density, crossplot, branches, pressure or time-depth. For a model:"
        " surfaces, porosity-clay or moduli. The first of each list is the default",
    )
    limits: Pair | None = option(
        "LOW,HIGH", "ends of the colour scale; default: from the values drawn"
    )
    zone: str | None = option("NAME", "the zone whose map is drawn")
    wells: Repeated[Name] = option(
        "FILE", "a log or a list of wells to draw on a map or a section", ()
    )
    through: Listed[str] = option(
        "NAMES", "the wells that a section joins; default: all inside the cube", ()
    )
    path: Listed[float] | None = option(
        "X,Y,X,Y[,...]", "map positions of the corners of a section, in place of wells"
    )
    horizon: Repeated[Name] = option("FILE", "a horizon to draw on a section", ())
    tops: Name | None = option("FILE", "formation tops to draw on a well")
    core: Name | None = option("FILE", "core porosity to draw on a well")
    depth_range: Pair | None = option("TOP,BOTTOM", "the measured depths of a well to show, in m")
    checkshot: Name | None = option("FILE", "a checkshot to draw, with --kind time-depth")


class CurveOptions(Options):
    """The models to draw, and their settings."""

    heading = HelpSection.ROCK

    model: Repeated[str] = option(
        "NAME", "a model to draw on a crossplot; default: bounds", ("bounds",)
    )
    params: dict[str, Any] = option("KEY=VALUE", PARAM_HELP, {})
    clay: float | None = option(
        "NUMBER", "clay fraction of the models on a crossplot; default: each model's"
    )
    stress: float | None = option("MPA", "net stress, for the models that depend on it")
    velocity: Annotated[float, Rule(gt=300, lt=10000)] = option(
        "M/S", "velocity to draw, with --kind porosity-clay; default: 3000", 3000.0
    )


class ReportOptions(Options):
    slices: Annotated[int, Rule(ge=1, le=50)] = option(
        "N", "number of slices to step through in each direction; default: 9", 9
    )
    wells: Repeated[Name] = option("FILE", "a log or a list of wells, to draw and to honour", ())
