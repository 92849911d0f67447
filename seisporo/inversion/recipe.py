"""The options that describe the rock, checked and completed once for a whole job."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from seisporo.core.errors import InputError
from seisporo.core.options.file_names import FROM_PYTHON, is_file_name
from seisporo.core.options.parser import as_record
from seisporo.core.options.rock import RockOptions, ZoneOptions
from seisporo.inversion.calibration.agreement import completed_by, require_same_rock
from seisporo.inversion.calibration.file import Calibration, load_calibration
from seisporo.inversion.zones import check_zones
from seisporo.models.registry import AnyModel, get_model
from seisporo.models.trend import CompactionTrend
from seisporo.velocity.companions import CLAY, OVERPRESSURE, STRESS

QUANTITIES = {quantity.name: quantity for quantity in (CLAY, STRESS, OVERPRESSURE)}
_KEPT = {
    "keep_stress": "stress",
    "keep_trend": "porosity_trend",
    "keep_overpressure": "overpressure",
}


@dataclass(frozen=True, eq=False)
class Recipe:
    """All that is known of the rock before any velocity or companion is read."""

    zones: tuple[ZoneOptions, ...]
    """Each has its model as an object. The first has no limits, and holds where no other does."""
    quantities: Mapping[str, float | str]
    """Those of clay, stress and overpressure that were given, as a number or a file."""
    pressure_zones: tuple[tuple[float, float, float], ...]
    trend: CompactionTrend
    kept: tuple[str, ...]
    """Which of stress, porosity_trend and overpressure to return as well."""
    calibration: Calibration | None
    calibration_name: str | None
    velocity_error: float

    @property
    def models(self) -> list[AnyModel]:
        return [zone.model for zone in self.zones]

    @property
    def horizon_files(self) -> list[str]:
        levels = (level for zone in self.zones for level in (zone.top, zone.base))
        return [level for level in levels if isinstance(level, str)]

    @property
    def files(self) -> list[str]:
        given = (*self.quantities.values(), self.calibration_name, *self.horizon_files)
        return list(dict.fromkeys(str(name) for name in given if is_file_name(name)))

    def under(self, model: AnyModel, kept: tuple[str, ...]) -> "Recipe":
        """The same clay and stress, with one `model` in place of all zones."""
        return replace(self, zones=(ZoneOptions(model=model),), kept=kept)

    def record(self) -> dict[str, Any]:
        """The options as a store records them: with the defaults, which a release may change."""
        background, *others = (
            as_record(zone) | {"model": zone.model.name, "params": zone.model.params}
            for zone in self.zones
        )
        # Stated, the default clay would also reach the other zones and the trend.
        is_plain = not (others or self.kept or self.calibration)
        return {
            "model": background["model"],
            "params": background["params"],
            "calibration": self.calibration_name,
            "velocity_error": self.velocity_error,
            "zones": others,
            **dict.fromkeys(QUANTITIES),
            "clay": self.models[0].default_clay if is_plain else None,
            **self.quantities,
            "overpressure_zone": self.pressure_zones,
            "trend": self.trend.params,
            **{option: name in self.kept for option, name in _KEPT.items()},
        }


def make_recipe(options: RockOptions, given_apart: Collection[str] = ()) -> Recipe:
    """Refuse what is wrong whatever the velocity holds, and fill in what a calibration supplies.

    `given_apart` names the options that the caller has as arrays, and so outside `options`.
    """
    calibration = name = None
    if options.calibration is not None:
        calibration = load_calibration(options.calibration)
        name = options.calibration if isinstance(options.calibration, str) else FROM_PYTHON
        options = completed_by(calibration, options, given_apart)
    elif options.velocity_error:
        raise InputError(
            "The velocity error widens q10 and q90, which only a calibration gives.",
            "Add --calibration, such as north-sea.",
        )
    zones, trend = _with_models(options), CompactionTrend().with_params(options.trend)
    if calibration:
        require_same_rock(calibration, [zone.model for zone in zones], trend)
    check_zones(options.zones)
    quantities = {n: value for n in QUANTITIES if (value := getattr(options, n)) is not None}
    _check_values(quantities, options.overpressure_zone)
    kept = tuple(variable for option, variable in _KEPT.items() if getattr(options, option))
    calibrated = calibration, name, options.velocity_error
    return Recipe(zones, quantities, options.overpressure_zone, trend, kept, *calibrated)


def _with_models(options: RockOptions) -> tuple[ZoneOptions, ...]:
    """A zone that names no model changes the parameters of the job's."""
    usual = get_model(options.model, options.params)
    zones = [ZoneOptions(model=usual)]
    for number, zone in enumerate(options.zones, 1):
        try:
            model = get_model(usual if zone.model is None else zone.model, zone.params)
        except InputError as error:
            raise InputError(f"Zone {number}: {error.cause}", error.remedy) from None
        zones.append(replace(zone, model=model))
    return tuple(zones)


def _check_values(
    quantities: Mapping[str, float | str], pressure_zones: tuple[tuple[float, ...], ...]
) -> None:
    for name, value in quantities.items():
        if isinstance(value, float):
            QUANTITIES[name].check(value)
    for top, base, excess in pressure_zones:
        OVERPRESSURE.check(excess)
        if not top < base:
            raise InputError(
                f"An overpressure zone runs from {top:g} m to {base:g} m.",
                "Give --overpressure-zone as TOP,BASE,MPA, with depths below sea level.",
            )
