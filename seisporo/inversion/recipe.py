"""Check and complete the options that describe the rock, once for a whole job."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from seisporo.core.errors import InputError
from seisporo.core.options.file_names import FROM_PYTHON, is_file_name
from seisporo.core.options.fluids import FLUID_OPTIONS
from seisporo.core.options.parser import as_record
from seisporo.core.options.rock import RockOptions, ZoneOptions
from seisporo.core.rock_types import ROCK_WORDS
from seisporo.inversion.agreement import completed_by, with_fits
from seisporo.inversion.calibration.file import Calibration, load_calibration
from seisporo.inversion.fluid_zones import with_fluids
from seisporo.inversion.zones import Zone, check_zones
from seisporo.models.bounds import Bounds
from seisporo.models.registry import AnyModel, get_model
from seisporo.models.trend import CompactionTrend
from seisporo.velocity.companions import CLAY, NET_TO_GROSS, OVERPRESSURE, STRESS

QUANTITIES = {quantity.name: quantity for quantity in (CLAY, STRESS, OVERPRESSURE)}
_OF_TYPES = ("rock", "net_to_gross")
_OPTIONAL = (*_OF_TYPES, *FLUID_OPTIONS)
_KEPT = {
    "keep_stress": "stress",
    "keep_trend": "porosity_trend",
    "keep_overpressure": "overpressure",
}


@dataclass(frozen=True, eq=False)
class Recipe:
    """All that is known of the rock before any velocity or companion is read."""

    options: RockOptions
    """The options as they were given, with what the calibration supplied."""
    zones: tuple[Zone, ...]
    """The zones. The first is the background, which applies wherever no other does."""
    quantities: Mapping[str, float | str]
    """The clay, stress and overpressure that were given, each as a number or a file name."""
    trend: CompactionTrend
    kept: tuple[str, ...]
    """The extra variables to return: any of stress, porosity_trend and overpressure."""
    calibration: Calibration | None
    calibration_name: str | None

    @property
    def on_impedance(self) -> bool:
        return self.options.on_impedance

    @property
    def velocity_error(self) -> float:
        """The relative standard deviation of the input velocity or impedance."""
        return self.options.impedance_error or self.options.velocity_error

    @property
    def uses_stress(self) -> bool:
        models = any(model.stress_range for model in self.models)
        return models or bool({"stress", "porosity_trend"} & set(self.kept))

    @property
    def has_overpressure(self) -> bool:
        in_zones = self.options.overpressure_zone or any(zone.overpressure for zone in self.zones)
        return bool(in_zones) or "overpressure" in self.quantities

    @property
    def facies_source(self) -> str | None:
        """The source of each sample's rock type: a file, "log", or an array from Python."""
        return None if self.options.rock in ROCK_WORDS else self.options.rock

    @property
    def sand_shares(self) -> list[float | str]:
        """Each distinct net-to-gross of the zones, as a number or the name of its source."""
        shares = (zone.net_to_gross for zone in self.zones)
        return list(dict.fromkeys(share for share in shares if share is not None))

    @property
    def saturations(self) -> list[str]:
        """The name of each source of a saturation that varies."""
        given = (z.saturation for z in self.zones if z.fluid not in (None, "brine"))
        return list(dict.fromkeys(name for name in given if isinstance(name, str)))

    @property
    def models(self) -> list[AnyModel]:
        return [zone.model for zone in self.zones]

    @property
    def horizon_files(self) -> list[str]:
        levels = (level for zone in self.zones for level in zone.levels)
        return [level for level in levels if isinstance(level, str)]

    @property
    def files(self) -> list[str]:
        given: list[tuple[str, Any]] = [
            *self.quantities.items(),
            ("calibration", self.calibration_name),
        ]
        given += [("top", name) for name in self.horizon_files] + [("rock", self.options.rock)]
        given += [("net_to_gross", share) for share in self.sand_shares]
        given += [("saturation", name) for name in self.saturations]
        return list(dict.fromkeys(str(v) for name, v in given if is_file_name(name, v)))

    def under(self, model: AnyModel, kept: tuple[str, ...]) -> Self:
        """Return a recipe with the same clay and stress, and one `model` in place of all zones."""
        return replace(self, zones=(Zone(model=model),), kept=kept)

    def record(self) -> dict[str, Any]:
        """Return the options for a store to record, with defaults, as a release may change them."""
        others = []
        for number, given in enumerate(self.options.zones, 1):
            zone = {
                k: v for k, v in as_record(given).items() if v is not None or k not in _OPTIONAL
            }
            if not self.zones[number].on_curves and given.rock != "none":
                zone |= {"model": self.models[number].name, "params": self.models[number].params}
            others.append(zone)
        # If the default clay were stated, it would also apply to the other zones and the trend.
        is_plain = not (others or self.kept or self.calibration)
        return {
            "model": self.models[0].name,
            "params": self.models[0].params,
            "calibration": self.calibration_name,
            "velocity_error": self.options.velocity_error,
            "impedance_error": self.options.impedance_error or None,
            "rock": self.options.rock,
            "facies": self.options.facies or None,
            "net_to_gross": self.options.net_to_gross,
            **{name: getattr(self.options, name) for name in FLUID_OPTIONS},
            "zones": others,
            **dict.fromkeys(QUANTITIES),
            "clay": self.models[0].default_clay if is_plain else None,
            **self.quantities,
            "overpressure_zone": self.options.overpressure_zone,
            "trend": self.trend.params,
            **{option: name in self.kept for option, name in _KEPT.items()},
        }


def make_recipe(options: RockOptions, given_apart: Collection[str] = ()) -> Recipe:
    """Check the options that need no velocity, and complete them from the calibration.

    `given_apart` names the options that the caller holds as arrays, outside `options`.
    """
    calibration = name = None
    options = options.with_zones_in_metres()
    _check_error(options)
    given = options.calibration
    if given is None and _needs_curves(options):
        given = "global"
    if given is not None:
        calibration = load_calibration(given, options.on_impedance)
        name = given if isinstance(given, str) else FROM_PYTHON
        options = completed_by(calibration, options, given_apart)
    elif options.velocity_error or options.impedance_error:
        raise InputError(
            f"The {options.quantity or 'velocity'} error widens q10 and q90, which only a "
            "calibration gives.",
            "Add --calibration, such as global.",
        )
    zones, trend = _with_models(options), CompactionTrend().with_params(options.trend)
    if calibration:
        if _needs_curves(options) and not calibration.curves:
            raise InputError(
                f"The calibration {name} has no curves for types of rock.",
                "Give --calibration global, or calibrate again, or leave out --rock and "
                "--net-to-gross.",
            )
        zones = with_fits(calibration, _with_curves(calibration, options, zones), trend)
    check_zones(options.zones)
    zones = with_fluids(options, zones)
    quantities = {n: value for n in QUANTITIES if (value := getattr(options, n)) is not None}
    _check_values(quantities, options.overpressure_zone)
    quantities |= {name: FROM_PYTHON for name in QUANTITIES if name in given_apart}
    for zone in zones:
        NET_TO_GROSS.check(zone.net_to_gross if isinstance(zone.net_to_gross, float) else 0)
    kept = tuple(variable for option, variable in _KEPT.items() if getattr(options, option))
    return Recipe(options, zones, quantities, trend, kept, calibration, name)


def _check_error(options: RockOptions) -> None:
    measured, other = (
        ("impedance", "velocity") if options.on_impedance else ("velocity", "impedance")
    )
    if getattr(options, f"{other}_error"):
        raise InputError(
            f"Porosity comes from the {measured}, so an error of {other} does not widen its "
            "quantiles.",
            f"Give --{measured}-error, or check --quantity.",
        )


def _has_types(options: RockOptions) -> bool:
    """Return whether the job's `rock` option needs a curve. Facies that only mask do not."""
    if options.rock is None or options.rock in ROCK_WORDS:
        return options.rock not in (None, "none")
    return not options.facies or bool(set(options.facies.values()) - {"mixture", "none"})


def _needs_curves(options: RockOptions) -> bool:
    shares = [options.net_to_gross, *(zone.net_to_gross for zone in options.zones)]
    typed = _has_types(options) or any(zone.rock not in (None, "none") for zone in options.zones)
    return typed or any(share is not None for share in shares)


def _with_models(options: RockOptions) -> tuple[Zone, ...]:
    """Return the background and the zones, each with its model and its inherited options."""
    usual, word = get_model(options.model, options.params), options.rock
    rock: Any = word if word in ROCK_WORDS else None
    zones = [
        Zone(
            model=usual,
            rock=rock,
            net_to_gross=options.net_to_gross,
            file_unit=options.horizon_unit,
        )
    ]
    for number, zone in enumerate(options.zones, 1):
        try:
            if zone.has_own_model and zone.rock is not None:
                raise InputError(
                    f"It is {zone.rock}, and has a model, parameters or clay too.", "Keep one."
                )
            model = get_model(usual if zone.model is None else zone.model, zone.params)
        except InputError as error:
            raise InputError(f"Zone {number}: {error.cause}", error.remedy) from None
        rock_options = {name: getattr(zone, name) for name in _OF_TYPES}
        if not zone.has_own_model:
            rock_options = {
                n: getattr(zones[0], n) if value is None else value
                for n, value in rock_options.items()
            }
        zones.append(
            Zone(
                **vars(zone) | rock_options | {"model": model}, label=zone.name or f"zone {number}"
            )
        )
    for given in (options, *options.zones):
        if given.net_to_gross is not None and given.rock in ("shale", "carbonate"):
            raise InputError(f"Rock that is {given.rock} has no sand.", "Leave out --net-to-gross.")
    return tuple(zones)


def _with_curves(
    calibration: Calibration, options: RockOptions, zones: tuple[Zone, ...]
) -> list[Zone]:
    """Mark the zones that use curves. A stated rock does, and a stated model does not."""
    model = zones[0].model
    is_default = type(model) is Bounds
    if _has_types(options) and not is_default and calibration.zones[0].model != model.name:
        raise InputError(
            f"The rock's curve and the model {model.name} would both give the porosity.",
            "Leave out --model or --rock, or give each a zone of its own.",
        )
    usual = _has_types(options) or (is_default and calibration.zones[0].is_on_curves)
    wanted = [
        zone.rock not in (None, "none") or (usual and not zone.has_own_model)
        for zone in (ZoneOptions(), *options.zones)
    ]
    return [
        replace(zone, on_curves=wants_curves)
        for zone, wants_curves in zip(zones, wanted, strict=True)
    ]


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
