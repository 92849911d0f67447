"""The options of maps and volumes between two horizons."""

from typing import Annotated, Any, Literal

from seisporo.core.options.base import (
    Domain,
    HelpSection,
    NumberOrName,
    Options,
    Rule,
    choose,
    option,
)
from seisporo.core.options.fluids import ConditionOptions
from seisporo.core.options.rock import HORIZON_UNIT_HELP, percent_as_share
from seisporo.core.options.volumes import RESOLUTION_HELP, Resolution

_VolumeFactor = Annotated[float, Rule(ge=0.001, le=5)]
_Metres = Annotated[float, Rule(ge=0, le=300)]


class BetweenOptions(Options):
    """The options that define the rock to sum."""

    heading = HelpSection.INTERVAL

    top: NumberOrName | None = option(
        "M|FILE",
        "top of the interval, as a depth in m or a horizon file; default: sum each zone of the "
        "store",
    )
    base: NumberOrName | None = option(
        "M|FILE", "base of the interval, as a depth in m or a horizon file"
    )
    domain: Domain | None = choose(
        "whether the top and the base are in depth or in time, if their files do not say; a "
        "number for a time is in s"
    )
    horizon_unit: Literal["m", "ft"] | None = choose(HORIZON_UNIT_HELP)
    zone: str | None = option("NAME", "sum only this zone of the store")
    contact: NumberOrName | None = option("M|FILE", "sum only the rock above this depth or horizon")
    polygon: Any = option(
        "FILE", "sum only inside this outline: a table of x and y, GeoJSON, or a shapefile"
    )
    net_to_gross: NumberOrName | None = option(
        "NUMBER|FILE|store", "count only this share of sand: a number, a map, or the store's own"
    )
    cutoff: Annotated[float, Rule(ge=0, lt=1)] | None = option(
        "FRACTION", "count only the beds with at least this porosity"
    )
    wells: Any = option(
        "FILE|none", "a list of wells for the maps to honour; default: those of the calibration"
    )


class RangeOptions(Options):
    """The errors that the range of a volume allows for. Each is one standard deviation."""

    heading = HelpSection.RANGE

    resolution: Resolution | None = option(
        "M", RESOLUTION_HELP + "; default: the store's, or else measured in it"
    )
    velocity_error: Annotated[float, Rule(percent_as_share, ge=0, le=0.3)] | None = option(
        "SHARE", "error of the velocity or impedance; default: the store's, or else 0.06"
    )
    depth_error: _Metres = option(
        "M", "depth error of the horizons, which moves the top and the base together", 0.0
    )
    thickness_error: _Metres = option(
        "M", "error of the thickness, which moves the base alone", 0.0
    )
    contact_error: _Metres = option("M", "depth error of the contact", 0.0)
    net_to_gross_error: Annotated[float, Rule(ge=0, le=0.5)] = option(
        "FRACTION", "error of the net-to-gross", 0.0
    )
    saturation_error: Annotated[float, Rule(ge=0, le=0.5)] | None = option(
        "FRACTION", "error of the saturation; default: 0.1 if the store's was not stated, or else 0"
    )
    correlation_length: Annotated[float, Rule(ge=50, le=1e6)] | None = option(
        "M",
        "distance at which the correlation of errors falls to a half; default: 1500, or as the "
        "wells show",
    )
    realisations: Annotated[int, Rule(ge=100, le=10_000)] = option(
        "N", "number of random realisations behind q10 and q90; default: 500", 500
    )
    seed: Annotated[int, Rule(ge=0)] = option("N", "seed of the random realisations; default: 0", 0)


class ContentOptions(ConditionOptions):
    """The factors that turn a pore volume into a volume in place or a capacity for CO2."""

    volume_factor: _VolumeFactor | None = option(
        "NUMBER",
        "formation volume factor Bo or Bg, in reservoir m3 for each standard m3; default: from "
        "the fluid",
    )
    gas_volume_factor: _VolumeFactor | None = option(
        "NUMBER", "formation volume factor Bg of a gas cap; default: from the gas"
    )
    storage_efficiency: Annotated[float, Rule(gt=0, le=1)] | None = option(
        "FRACTION", "share of the pores that CO2 can fill; adds the capacity in tonnes"
    )
