"""The options that describe the rock, which are the same for a log, a section and a cube."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePath
from typing import Annotated, Any, Literal

from seisporo.core.errors import InputError
from seisporo.core.options.base import (
    Domain,
    HelpSection,
    NumberOrName,
    RepeatedGroup,
    Rule,
    choose,
    option,
    path_as_text,
    rock_or_name,
    split_commas,
)
from seisporo.core.options.fluids import FluidOptions
from seisporo.core.options.parser import parse_options
from seisporo.core.options.volumes import StoredQuantity

MAX_ZONES = 100
BUILT_IN_CALIBRATIONS = ("global", "north-sea")
HORIZON_UNIT_HELP = "unit of tops, bases and contacts, as numbers or in files that state none"
PARAM_HELP = "set a parameter of the model"
_STRESS, _OUTPUT = HelpSection.STRESS, HelpSection.OUTPUT
_RockWord = Annotated[
    Literal["mixture", "sand", "clean-sand", "shale", "carbonate", "none"], Rule(rock_or_name)
]
_PressureZone = Annotated[tuple[float, float, float], Rule(split_commas)]


class ZoneOptions(FluidOptions):
    """The rock between a `top` and a `base`, each in m below sea level or a horizon file."""

    spelling = "{} in the zone"

    name: str | None = option("TEXT", "name of the zone in the summary and the store")
    top: NumberOrName | None = option(
        "M|FILE", "top of the zone, as a depth or a horizon file; default: no limit"
    )
    base: NumberOrName | None = option(
        "M|FILE", "base of the zone, as a depth or a horizon file; default: no limit"
    )
    domain: Domain | None = choose(
        "whether the zone's horizons are in depth or in time, if their files do not say"
    )
    file_unit: Literal["m", "ft"] | None = choose(
        "unit of the zone's horizon files that state none; its numbers are then in m"
    )
    rock: _RockWord | None = choose("the zone's type of rock; default: the job's")
    net_to_gross: NumberOrName | None = option(
        "NUMBER|FILE", "the zone's share of sand; default: the job's"
    )
    model: Any = option("NAME", "the zone's rock-physics model; default: the job's")
    params: dict[str, Any] = option("TABLE", "parameters of the model", {})
    clay: Annotated[float, Rule(ge=0, le=1)] | None = option(
        "NUMBER", "the zone's clay fraction; default: the job's"
    )
    overpressure: Annotated[float, Rule(ge=-100, le=200)] = option(
        "MPA", "pore pressure above hydrostatic", 0.0
    )

    @property
    def has_own_model(self) -> bool:
        return self.model is not None or bool(self.params) or self.clay is not None

    @property
    def curve_name(self) -> str:
        """The curve of a calibration that describes the zone's rock, or its thin sand."""
        return (
            (self.rock or "mixture").replace("-", "_") if self.net_to_gross is None else "thin_sand"
        )

    @property
    def is_reservoir(self) -> bool:
        """Whether the zone says that its rock can hold the job's fluid."""
        is_porous = self.rock in ("sand", "clean-sand", "carbonate") or self.has_own_model
        return is_porous or self.net_to_gross is not None

    @property
    def levels(self) -> list[float | str]:
        """Each depth or horizon that bounds the zone or a fluid in it."""
        levels = self.top, self.base, self.contact, self.gas_contact
        return [level for level in levels if level is not None]

    @property
    def formation(self) -> str:
        """The name under which a calibration knows the zone. It is empty for the background."""
        ends = [
            PurePath(end).name if isinstance(end, str) else end for end in (self.top, self.base)
        ]
        words = (
            f"{word} {end}"
            for word, end in zip(("below", "above"), ends, strict=True)
            if end is not None
        )
        return self.name or " and ".join(words)


def parse_zones(zones: Any) -> tuple[ZoneOptions, ...]:
    if not (isinstance(zones, list | tuple) and all(isinstance(z, Mapping) for z in zones)):
        raise InputError(
            "The zones are not a list of tables.",
            "Start each with [[zones]] in a job file, or give a list of dictionaries in Python.",
        )
    if len(zones) > MAX_ZONES:
        raise InputError(f"There are {len(zones)} zones.", f"Give at most {MAX_ZONES}.")
    parsed = []
    for number, zone in enumerate(zones, 1):
        try:
            parsed.append(parse_options(ZoneOptions, zone))
        except InputError as error:
            raise InputError(f"Zone {number}: {error.cause}", error.remedy) from None
    return tuple(parsed)


def trend_as_table(trend: Any) -> Any:
    """Return the parameters of a `CompactionTrend`, or any other value unchanged."""
    return getattr(trend, "params", trend)


def percent_as_share(value: Any) -> Any:
    return float(value[:-1]) / 100 if isinstance(value, str) and value.endswith("%") else value


def labels_as_text(table: Any) -> Any:
    return {str(key): rock for key, rock in table.items()} if isinstance(table, Mapping) else table


class RockOptions(FluidOptions):
    heading = HelpSection.ROCK

    quantity: StoredQuantity | None = choose("what is turned into porosity; default: velocity")
    model: Any = option(
        "NAME", "rock-physics model, from `seisporo models`; default: bounds", "bounds"
    )
    params: dict[str, Any] = option("KEY=VALUE", PARAM_HELP, {})
    calibration: Annotated[Any, Rule(path_as_text)] = option(
        "NAME|FILE",
        "fitted curves, which add q10 and q90: global, north-sea, or a file from `seisporo "
        "calibrate`",
    )
    velocity_error: Annotated[float, Rule(percent_as_share, ge=0, le=0.3)] = option(
        "SHARE",
        "relative error of the velocity, as one standard deviation such as 0.05; widens q10 and "
        "q90",
        0.0,
    )
    impedance_error: Annotated[float, Rule(percent_as_share, ge=0, le=0.3)] = option(
        "SHARE",
        "relative error of the impedance, as one standard deviation such as 0.05; widens q10 and "
        "q90",
        0.0,
    )
    rock: Annotated[str, Rule(rock_or_name)] | None = option(
        "ROCK|FILE",
        "the type of rock: sand, clean-sand, shale, carbonate, none for no porosity, or a volume "
        "of facies codes",
    )
    facies: Annotated[dict[str, _RockWord], Rule(labels_as_text)] = option(
        "CODE=ROCK", "the rock that a facies code or word stands for, such as 1=sand", {}
    )
    net_to_gross: NumberOrName | None = option(
        "NUMBER|FILE",
        "share of sand, as a number, a map, a depth profile or a volume; adds porosity_sand",
    )
    clay: NumberOrName | None = option(
        "NUMBER|FILE", "clay fraction of the whole rock, as a number, a depth profile or a volume"
    )
    zones: Annotated[Any, Rule(parse_zones)] = option("TABLES", "layers with rock of their own", ())
    horizon_unit: Literal["m", "ft"] | None = choose(HORIZON_UNIT_HELP)
    stress: NumberOrName | None = option(
        "MPA|FILE",
        "net stress, as a number, a depth profile or a volume; default: from burial",
        under=_STRESS,
    )
    overpressure: NumberOrName | None = option(
        "MPA|FILE",
        "pore pressure above hydrostatic, as a number, a depth profile or a volume",
        under=_STRESS,
    )
    overpressure_zone: RepeatedGroup[_PressureZone] = option(
        "TOP,BASE,MPA", "pore pressure above hydrostatic between two depths", (), under=_STRESS
    )
    trend: Annotated[dict[str, Any], Rule(trend_as_table)] = option(
        "KEY=VALUE", "set a parameter of the compaction trend", {}, under=_STRESS
    )
    keep_stress: bool = choose("also write the net stress", False, under=_OUTPUT)
    keep_trend: bool = choose(
        "also write the porosity of the compaction trend", False, under=_OUTPUT
    )
    keep_overpressure: bool = choose(
        "also write the overpressure that porosity implies", False, under=_OUTPUT
    )

    @property
    def on_impedance(self) -> bool:
        return self.quantity == "impedance"

    @property
    def metres_per_unit(self) -> float:
        return 0.3048 if self.horizon_unit == "ft" else 1.0

    def with_zones_in_metres(self) -> "RockOptions":
        """Return the options with the zones' depths in m. A second call changes nothing."""

        def converted(zone: ZoneOptions) -> ZoneOptions:
            levels = {n: getattr(zone, n) for n in ("top", "base", "contact", "gas_contact")}
            numbers: dict[str, Any] = {
                n: v * self.metres_per_unit for n, v in levels.items() if isinstance(v, float)
            }
            return zone if zone.file_unit else replace(zone, file_unit=self.horizon_unit, **numbers)

        return replace(self, zones=tuple(map(converted, self.zones))) if self.horizon_unit else self


FOR_RESULTS = (
    *("calibration", "velocity_error", "impedance_error", "rock", "net_to_gross"),
    *("keep_stress", "keep_trend", "keep_overpressure"),
)
"""The options of the rock that shape a result, and so have no part in fitting or ranking."""


STRESS_OPTIONS = ("stress", "overpressure", "overpressure_zone")
