"""The options that describe the rock, which are the same for a log, a section and a cube."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainSerializer

from seisporo.core.errors import InputError
from seisporo.core.grid import Domain
from seisporo.core.options.parser import (
    Listed,
    NumberOrName,
    Options,
    one_or_more_groups,
    parse_options,
    path_as_text,
)
from seisporo.inversion.calibration.file import BUILT_IN
from seisporo.models.parameters import Parameterised

MAX_ZONES = 100
ModelOption = Annotated[Any, PlainSerializer(lambda model: getattr(model, "name", model))]
"""A model's name, or the model itself."""


class ZoneOptions(Options):
    """Rock from `top` down to `base`. Each is a depth in m below sea level, or a horizon file."""

    spelling = "{} in the zone"

    name: str | None = None
    top: NumberOrName | None = None
    base: NumberOrName | None = None
    domain: Domain | None = None
    """Of horizon files that do not say."""
    model: ModelOption = None
    params: dict[str, Any] = Field(default_factory=dict)
    clay: Annotated[float, Field(ge=0, le=1)] | None = None
    overpressure: Annotated[float, Field(ge=-100, le=200)] = Field(default=0.0, description="MPa")


def _zones(zones: Any) -> Any:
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
    return parsed


def _params(trend: Any) -> Any:
    return trend.params if isinstance(trend, Parameterised) else trend


def _named(calibration: Any) -> str | None:
    return calibration if calibration is None or isinstance(calibration, str) else "(from Python)"


def _share(value: Any) -> Any:
    return float(value[:-1]) / 100 if isinstance(value, str) and value.endswith("%") else value


class RockOptions(Options):
    model: ModelOption = "bounds"
    params: dict[str, Any] = Field(default_factory=dict)
    clay: NumberOrName | None = None
    stress: NumberOrName | None = None
    overpressure: NumberOrName | None = None
    overpressure_zone: Annotated[
        tuple[Annotated[tuple[float, float, float], Listed], ...],
        BeforeValidator(one_or_more_groups),
    ] = Field(default=(), description="m, m and MPa")
    trend: Annotated[dict[str, Any], BeforeValidator(_params)] = Field(default_factory=dict)
    zones: Annotated[tuple[ZoneOptions, ...], BeforeValidator(_zones)] = ()
    calibration: Annotated[Any, BeforeValidator(path_as_text), PlainSerializer(_named)] = None
    """A name, a file, or a `Calibration`."""
    velocity_error: Annotated[float, Field(ge=0, le=0.3), BeforeValidator(_share)] = Field(
        default=0.0, description="parts of the velocity, such as 0.05 or 5%"
    )
    keep_stress: bool = False
    keep_trend: bool = False
    keep_overpressure: bool = False

    @property
    def rock_files(self) -> list[str]:
        levels = [level for zone in self.zones for level in (zone.top, zone.base)]
        calibration = None if self.calibration in BUILT_IN else self.calibration
        given = (self.clay, self.stress, self.overpressure, calibration, *levels)
        return list(dict.fromkeys(value for value in given if isinstance(value, str)))
