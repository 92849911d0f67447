"""The options that condition velocity."""

from typing import Annotated, Literal

from seisporo.core.options.base import (
    Domain,
    HelpSection,
    Listed,
    Name,
    NumberOrName,
    Options,
    Pair,
    Repeated,
    RepeatedGroup,
    Rule,
    choose,
    option,
    split_commas,
)
from seisporo.core.options.rock import HORIZON_UNIT_HELP

TieFit = Literal["scale", "delta", "drift"]
TopVelocity = Annotated[float, Rule(ge=300, le=9000)]
_Lines = Annotated[tuple[float, ...], Rule(split_commas, min_length=1, max_length=2)]
COLUMNS_HELP = "the checkshot's columns, if its file does not say, such as tvdss,twt or md_ft,owt"


class DixOptions(Options):
    """The smoothing of RMS or average velocity in its conversion to interval velocity."""

    heading = HelpSection.CONDITIONING

    smoothing: Annotated[float, Rule(ge=0, le=2)] | None = option(
        "S",
        "vertical smoothing in Dix conversion, in s; 0 is plain Dix; default: 0.2 for RMS "
        "velocity, 0 for average",
    )
    lateral_smoothing: Annotated[int, Rule(ge=0, le=50)] = option(
        "N", "before Dix conversion, smooth over N traces to each side", 0
    )


class CorrectionOptions(Options):
    """The datum, the top of the rock, and the corrections to the velocity of the rock."""

    heading = HelpSection.CONDITIONING

    seabed: NumberOrName = option(
        "auto|none|M|FILE",
        "the seabed, as a depth or a horizon file; default: auto, which finds it from the velocity",
        "auto",
    )
    seabed_domain: Domain | None = choose(
        "whether the seabed's horizon is in depth or in time, if its file does not say"
    )
    horizon_unit: Literal["m", "ft"] | None = choose(HORIZON_UNIT_HELP, under=HelpSection.ROCK)
    ground: NumberOrName | None = option(
        "M|FILE",
        "on land, the elevation of the ground above sea level, as a number or a horizon file",
    )
    delta: NumberOrName = option(
        "NUMBER|FILE", "Thomsen delta: a number, a depth profile, or a volume", 0.0
    )
    scale: Annotated[float, Rule(ge=0.5, le=2)] = option(
        "NUMBER", "multiply the velocity of rock by this factor", 1.0
    )
    restretch: bool = choose(
        "in a depth model, keep the travel times, so that corrections move the depths", False
    )
    datum: Annotated[float, Rule(ge=-11000, le=9000)] = option(
        "M", "height above sea level of the file's zero time or depth", 0.0
    )
    top_velocity: TopVelocity | None = option(
        "M/S",
        "velocity between the datum and the first sample, if the traces start below the datum",
    )

    @property
    def finds_water(self) -> bool:
        """Whether the seabed has to be found from the velocity itself."""
        return self.seabed == "auto" and self.ground is None


class CheckshotOptions(Options):
    """The wells to tie the velocity to. Each tuple has one value for all wells, or one for each."""

    heading = HelpSection.CHECKSHOTS

    checkshot: Repeated[Name] = option("FILE", "tie the velocity to the checkshot in this file", ())
    well_xy: RepeatedGroup[Pair] = option("X,Y", "map position of the checkshot's well", ())
    well_lines: RepeatedGroup[_Lines] = option(
        "IL,XL|CDP", "inline and crossline, or CDP, of the checkshot's well", ()
    )
    well_name: Repeated[str] = option(
        "NAME", "the well to read, in a checkshot file of several", ()
    )
    checkshot_columns: Repeated[Listed[str]] = option("NAMES", COLUMNS_HELP, ())
    kb: Repeated[float] = option(
        "M", "height of the rig floor above sea level, for a checkshot in MD or TVD", ()
    )
    survey: Repeated[Name] = option(
        "FILE|none",
        "deviation survey of the checkshot's well; default: the checkshot's own x and y",
        (),
    )
    fit: TieFit = choose("the correction that is fitted to the checkshots; default: scale", "scale")
