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
    """How to read a log, and where its well lies."""

    heading = HelpSection.WELL

    kb: _RigFloor | None = option(
        "M", "height of the rig floor above sea level; default: the header's"
    )
    water_depth: _WaterDepth | None = option(
        "M", "on land, minus the height of the ground; default: the header's"
    )
    survey: Name | None = option("FILE", "deviation survey; default: a vertical well")
    well_xy: Pair | None = option("X,Y", "map position of the wellhead; default: the header's")
    map_unit: Literal["m", "ft"] | None = choose("of that position; default: the header's, or m")
    well_name: str | None = option("NAME", "which well, in a table of several")
    add_log: Repeated[Name] = option("FILE", "take further curves from this file", ())
    bit_size: Annotated[float, Rule(ge=2, le=42)] | None = option(
        "INCHES", "default: its curve, or judged from the caliper"
    )
    washout: Annotated[float, Rule(gt=0, le=30)] = option(
        "INCHES", "over bit size, beyond which the hole is bad; default: 2", 2.0
    )
    tops: Name | None = option("FILE", "formation tops, as a table of name and md")
    lithology: Name | None = option(
        "NAME|FILE|none", "a curve of it, or a table of top, base and lithology", under=_CURVES
    )
    depth_curve: str | None = option("NAME", "measured depth", under=_CURVES)
    depth_unit: Literal["m", "ft"] | None = choose("if the file does not say", under=_CURVES)
    sonic: str | None = option("NAME", "slowness or velocity of the P-wave", under=_CURVES)
    sonic_unit: Literal["us/ft", "us/m", "m/s", "km/s", "ft/s"] | None = option(
        "UNIT", "us/ft, us/m, m/s, km/s or ft/s", under=_CURVES
    )
    density: str | None = option("NAME|none", "bulk density", under=_CURVES)
    gamma_ray: str | None = option("NAME|none", "in any unit", under=_CURVES)
    caliper: str | None = option("NAME|none", "hole diameter", under=_CURVES)
    neutron: str | None = option("NAME|none", "neutron porosity, for gas", under=_CURVES)
    water_saturation: str | None = option("NAME|none", "water saturation, for pay", under=_CURVES)
    porosity_curve: str | None = option(
        "NAME|none",
        "an interpreted porosity such as PHIF, to use in place of density",
        under=_CURVES,
    )


class PreparationOptions(Options):
    """What is done to a well's logs before a model sees them."""

    heading = HelpSection.SCALE

    gr_lines: RepeatedGroup[Listed[float]] = option(
        "[TOP,BASE,]SAND,SHALE", "gamma ray of each; default: picked", (), under=_ROCK
    )
    clay_mapping: Literal["mineral", "linear"] = choose(
        "of the gamma-ray index; default: mineral", "mineral", under=_ROCK
    )
    reject_bad_hole: bool = choose(
        "blank sonic and density in bad hole, which is otherwise only marked",
        False,
        under=HelpSection.WELL,
    )
    checkshot: Name | None = option("FILE", "scale the sonic to its times")
    checkshot_columns: Listed[str] | None = option("NAMES", COLUMNS_HELP)
    top_velocity: TopVelocity | None = option(
        "M/S", "from sea level to the sonic, for two-way time with no checkshot"
    )
    upscale: Annotated[float, Rule(gt=0, le=2000)] | None = option(
        "M", "average the logs over this length"
    )
    upscale_method: Literal["backus", "slowness"] = choose("default: backus", "backus")


class DensityOptions(Options):
    """The densities that turn a density log into porosity."""

    heading = _ROCK

    matrix_density: Annotated[float, Rule(ge=1.8, le=6)] | None = option(
        "G/CM3", "for density porosity; default: the model's"
    )
    fluid_density: Annotated[float, Rule(ge=0.05, le=1.5)] | None = option(
        "G/CM3", "of the pore fluid, for density porosity; default: the model's"
    )

    flushing: Annotated[float, Rule(ge=0, le=1)] | None = option(
        "FRACTION", "share of the oil or gas that mud has driven from the density log; default: 0.5"
    )


class ComparisonOptions(Options):
    cube: Name | None = option("STORE", "add the values of a mapped cube or line along the well")


class IntervalOptions(Options):
    """The part of a log to use, in m of measured depth."""

    heading = HelpSection.WELL

    top: float = option("M", "of the interval, as a measured depth", -math.inf)
    base: float = option("M", "likewise", math.inf)


class FitOptions(Options):
    """How a calibration is made."""

    heading = HelpSection.FITTING

    bin: Annotated[float, Rule(ge=1, le=1000)] = option(
        "M", "length over which logs are averaged; default: 50, for impedance 20", 50.0
    )
    cube: Name | None = option(
        "FILE", "fit its velocity or impedance at the wells: a store with it, or a depth model"
    )
    domain: Domain | None = option("depth", "of such a file, if it cannot say")
    reach: Annotated[float, Rule(ge=0, le=100_000)] | None = option(
        "DISTANCE", "of the correction near wells, in map units; 0 for none; default: chosen"
    )
    tops: Name | None = option(
        "FILE", "formation tops of all wells, as a table of well, name and md"
    )
    credit: str | None = option("TEXT", "whose data this is, to keep in the file")
