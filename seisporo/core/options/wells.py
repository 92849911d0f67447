"""The options for well logs: how to read them, prepare them, and calibrate to them."""

import math
from typing import Annotated, Literal

from seisporo.core.options.base import (
    Domain,
    HelpSection,
    Listed,
    Name,
    Options,
    Pair,
    Repeated,
    RepeatedGroup,
    Rule,
    choose,
    option,
)
from seisporo.core.options.velocity import COLUMNS_HELP, TopVelocity

KB_RANGE, WATER_DEPTH_RANGE = (-500, 6000), (-6000, 11_000)
_CURVES, _ROCK = HelpSection.CURVES, HelpSection.ROCK
_RigFloor = Annotated[float, Rule(ge=KB_RANGE[0], le=KB_RANGE[1])]
_WaterDepth = Annotated[float, Rule(ge=WATER_DEPTH_RANGE[0], le=WATER_DEPTH_RANGE[1])]


class LogOptions(Options):
    """The options for reading a log and for placing its well."""

    heading = HelpSection.WELL

    kb: _RigFloor | None = option(
        "M", "height of the rig floor above sea level; default: the header's"
    )
    water_depth: _WaterDepth | None = option(
        "M", "water depth, or on land minus the elevation of the ground; default: the header's"
    )
    survey: Name | None = option("FILE", "deviation survey; default: a vertical well")
    well_xy: Pair | None = option("X,Y", "map position of the wellhead; default: the header's")
    map_unit: Literal["m", "ft"] | None = choose(
        "unit of the wellhead's position; default: the header's, or m"
    )
    well_name: str | None = option("NAME", "the well to read, in a table of several")
    add_log: Repeated[Name] = option("FILE", "take further curves from this file", ())
    bit_size: Annotated[float, Rule(ge=2, le=42)] | None = option(
        "INCHES", "diameter of the bit; default: its curve, or judged from the caliper"
    )
    washout: Annotated[float, Rule(gt=0, le=30)] = option(
        "INCHES",
        "how far the caliper may exceed the bit size before the hole counts as bad; default: 2",
        2.0,
    )
    tops: Name | None = option("FILE", "formation tops, as a table of name and md")
    lithology: Name | None = option(
        "NAME|FILE|none", "curve of lithology, or a table of top, base and lithology", under=_CURVES
    )
    depth_curve: str | None = option("NAME", "curve of measured depth", under=_CURVES)
    depth_unit: Literal["m", "ft"] | None = choose(
        "unit of the log's depths, if the file does not say", under=_CURVES
    )
    sonic: str | None = option("NAME", "curve of P-wave slowness or velocity", under=_CURVES)
    sonic_unit: Literal["us/ft", "us/m", "m/s", "km/s", "ft/s"] | None = option(
        "UNIT", "unit of the sonic: us/ft, us/m, m/s, km/s or ft/s", under=_CURVES
    )
    density: str | None = option("NAME|none", "curve of bulk density", under=_CURVES)
    gamma_ray: str | None = option("NAME|none", "curve of gamma ray, in any unit", under=_CURVES)
    caliper: str | None = option("NAME|none", "curve of the hole's diameter", under=_CURVES)
    neutron: str | None = option(
        "NAME|none", "curve of neutron porosity, which shows gas", under=_CURVES
    )
    water_saturation: str | None = option(
        "NAME|none", "curve of water saturation, for density porosity in pay", under=_CURVES
    )
    porosity_curve: str | None = option(
        "NAME|none",
        "curve of interpreted porosity, such as PHIF, to use in place of density porosity",
        under=_CURVES,
    )


class PreparationOptions(Options):
    """The steps that prepare a well's logs for a model."""

    heading = HelpSection.SCALE

    gr_lines: RepeatedGroup[Listed[float]] = option(
        "[TOP,BASE,]SAND,SHALE",
        "gamma ray of clean sand and of shale, for all depths or some; default: picked from the "
        "log",
        (),
        under=_ROCK,
    )
    clay_mapping: Literal["mineral", "linear"] = choose(
        "how the gamma-ray index becomes a clay fraction; default: mineral", "mineral", under=_ROCK
    )
    reject_bad_hole: bool = choose(
        "blank sonic and density in bad hole, which is otherwise only marked",
        False,
        under=HelpSection.WELL,
    )
    checkshot: Name | None = option("FILE", "scale the sonic to the times of this checkshot")
    checkshot_columns: Listed[str] | None = option("NAMES", COLUMNS_HELP)
    top_velocity: TopVelocity | None = option(
        "M/S",
        "velocity from sea level to the top of the sonic, for two-way time without a checkshot",
    )
    upscale: Annotated[float, Rule(gt=0, le=2000)] | None = option(
        "M", "average the logs over this length"
    )
    upscale_method: Literal["backus", "slowness"] = choose(
        "the average that --upscale takes; default: backus", "backus"
    )


class DensityOptions(Options):
    """The densities that turn a density log into porosity."""

    heading = _ROCK

    matrix_density: Annotated[float, Rule(ge=1.8, le=6)] | None = option(
        "G/CM3", "density of the grains, for density porosity; default: the model's"
    )
    fluid_density: Annotated[float, Rule(ge=0.05, le=1.5)] | None = option(
        "G/CM3", "density of the pore fluid, for density porosity; default: the model's"
    )

    flushing: Annotated[float, Rule(ge=0, le=1)] | None = option(
        "FRACTION",
        "share of the oil or gas that mud has flushed from the rock that the density log sees; "
        "default: 0.5",
    )


class ComparisonOptions(Options):
    cube: Name | None = option("STORE", "add the values of a mapped cube or line along the well")


class IntervalOptions(Options):
    """The part of a log to use, in m of measured depth."""

    heading = HelpSection.WELL

    top: float = option("M", "top of the part of the log to use, as a measured depth", -math.inf)
    base: float = option("M", "base of the part of the log to use, as a measured depth", math.inf)


class FitOptions(Options):
    """The options for fitting a calibration."""

    heading = HelpSection.FITTING

    bin: Annotated[float, Rule(ge=1, le=1000)] = option(
        "M", "length over which logs are averaged; default: 50, for impedance 20", 50.0
    )
    cube: Name | None = option(
        "FILE",
        "fit to this cube at the wells, and not to the sonic: a store with velocity or impedance,"
        " or a depth model",
    )
    domain: Domain | None = option("depth", "say that the cube is in depth, if its file cannot")
    reach: Annotated[float, Rule(ge=0, le=100_000)] | None = option(
        "DISTANCE",
        "how far the correction near wells reaches, in map units; 0 for none; default: chosen by "
        "validation",
    )
    tops: Name | None = option(
        "FILE", "formation tops of all wells, as a table of well, name and md"
    )
    credit: str | None = option("TEXT", "the source of the data, to keep in the calibration file")
