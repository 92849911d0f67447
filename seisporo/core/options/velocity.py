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
COLUMNS_HELP = "if the file does not say, such as tvdss,twt or md_ft,owt"


class DixOptions(Options):
    """How RMS or average velocity is smoothed on its way to interval velocity."""

    heading = HelpSection.CONDITIONING

    smoothing: Annotated[float, Rule(ge=0, le=2)] | None = option(
        "S", "in s; 0 is plain Dix; default: 0.2 for rms, 0 for average"
    )
    lateral_smoothing: Annotated[int, Rule(ge=0, le=50)] = option(
        "N", "before Dix, smooth over N traces to each side", 0
    )


class CorrectionOptions(Options):
    """Where the traces and the rock start, and how the velocity of the rock is corrected."""

    heading = HelpSection.CONDITIONING

    seabed: NumberOrName = option(
        "auto|none|M|FILE", "where water ends: a depth or a horizon; default: auto", "auto"
    )
    seabed_domain: Domain | None = choose("of a horizon file that does not say")
    horizon_unit: Literal["m", "ft"] | None = choose(HORIZON_UNIT_HELP, under=HelpSection.ROCK)
    ground: NumberOrName | None = option(
        "M|FILE", "on land: its elevation above sea level, as a number or a horizon"
    )
    delta: NumberOrName = option(
        "NUMBER|FILE", "Thomsen delta: a number, a depth profile, or a volume", 0.0
    )
    scale: Annotated[float, Rule(ge=0.5, le=2)] = option(
        "NUMBER", "multiply the velocity of rock", 1.0
    )
    restretch: bool = choose(
        "in a depth model, keep travel times and let corrections move depths", False
    )
    datum: Annotated[float, Rule(ge=-11000, le=9000)] = option(
        "M", "height above sea level of the file's zero time or depth", 0.0
    )
    top_velocity: TopVelocity | None = option(
        "M/S", "velocity between the datum and the first sample"
    )

    @property
    def finds_water(self) -> bool:
        """Whether the velocity itself has to show where the rock starts."""
        return self.seabed == "auto" and self.ground is None


class CheckshotOptions(Options):
    """The wells to tie the velocity to. Each tuple has one value for all wells, or one for each."""

    heading = HelpSection.CHECKSHOTS

    checkshot: Repeated[Name] = option("FILE", "tie the velocity to this well", ())
    well_xy: RepeatedGroup[Pair] = option("X,Y", "the well's map position", ())
    well_lines: RepeatedGroup[_Lines] = option("IL,XL|CDP", "or its line numbers", ())
    well_name: Repeated[str] = option("NAME", "which well, in a file of several", ())
    checkshot_columns: Repeated[Listed[str]] = option("NAMES", COLUMNS_HELP, ())
    kb: Repeated[float] = option("M", "height of the rig floor, for md and tvd", ())
    survey: Repeated[Name] = option(
        "FILE|none", "its deviation survey; default: its columns x and y", ()
    )
    fit: TieFit = choose("what to fit; default: scale", "scale")
