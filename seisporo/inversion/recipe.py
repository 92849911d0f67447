"""Turn the options that describe the rock into a `Rock`, and record what they came to."""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from seisporo.core.errors import InputError, Notes
from seisporo.inversion.calibration.agreement import (
    adopt,
    calibrated_zone,
    note_constant_clay,
    note_moved_zones,
    require_same_rock,
    residual_field,
)
from seisporo.inversion.calibration.file import load_calibration
from seisporo.inversion.lookup import Lookup, require_room
from seisporo.inversion.options import RockOptions, ZoneOptions
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import Zone, check_zones
from seisporo.io.text.profile import Profile
from seisporo.models.registry import AnyModel, get_model
from seisporo.models.trend import CompactionTrend
from seisporo.velocity.companions import CLAY, OVERPRESSURE, STRESS

QUANTITIES = {quantity.name: quantity for quantity in (CLAY, STRESS, OVERPRESSURE)}


Kind = TypeVar("Kind", bound=RockOptions)


def check_rock(options: Kind, given_apart: Collection[str] = ()) -> Kind:
    """Refuse what is wrong whatever the velocity holds, and fill in what a calibration supplies.

    `given_apart` names the options that the caller has as arrays, and so outside `options`.
    """
    calibration = None if options.calibration is None else load_calibration(options.calibration)
    if calibration:
        options = options.model_copy(update=adopt(options, calibration, given_apart))
    elif options.velocity_error:
        raise InputError(
            "The velocity error widens q10 and q90, which only a calibration gives.",
            "Add --calibration, such as north-sea.",
        )
    models, trend = zone_models(options), CompactionTrend().with_params(options.trend)
    if calibration:
        require_same_rock(calibration, models, trend)
    check_zones(options.zones)
    for name, quantity in QUANTITIES.items():
        if isinstance(value := getattr(options, name), float):
            quantity.check(value)
    for top, base, excess in options.overpressure_zone:
        OVERPRESSURE.check(excess)
        if not top < base:
            raise InputError(
                f"An overpressure zone runs from {top:g} m to {base:g} m.",
                "Give --overpressure-zone as TOP,BASE,MPA, with depths below sea level.",
            )
    return options


def resolve_rock(options: RockOptions, companions: Mapping[str, Any], notes: Notes) -> Rock:
    """`companions` holds those of `QUANTITIES` that were given, opened.

    `options` come from `check_rock`. A companion that is neither a number nor a profile has to
    come among the fields of each call.
    """
    given = {
        name: value if isinstance(value, float | Profile) else None
        for name, value in companions.items()
    }
    excess = "overpressure" in given or bool(options.overpressure_zone)
    excess |= any(zone.overpressure for zone in options.zones)
    if excess and "stress" in given:
        raise InputError(
            "Net stress was given, so overpressure is already in it.",
            "Leave out either --stress or the overpressure.",
        )
    calibration = None if options.calibration is None else load_calibration(options.calibration)
    if calibration and isinstance(clay := given.get("clay"), float):
        note_constant_clay(calibration, clay, notes)
        del given["clay"]
    if calibration:
        note_moved_zones(calibration, options.zones, notes)
    residuals = residual_field(calibration, "clay" in given) if calibration else None
    zones = []
    for number, (zone, model) in enumerate(zip(_zones(options), zone_models(options), strict=True)):
        name = zone.name or (f"zone {number}" if number else "background")
        if calibration:
            varies = "clay" in given and model.default_clay is not None
            added = calibrated_zone(
                calibration.zones[number], model, varies, options.velocity_error
            )
            lookup = Lookup(
                added.fit.model, None if varies else added.fit.clay, _stress(model, given), added
            )
        else:
            lookup = Lookup(model, _clay(model, zone, given, notes), _stress(model, given))
        own_clay = None if calibration else zone.clay
        zones.append(Zone(name, lookup, own_clay, zone.top, zone.base, zone.overpressure))
    require_room(zone.lookup for zone in zones)
    wanted = {
        "stress": options.keep_stress,
        "porosity_trend": options.keep_trend,
        "overpressure": options.keep_overpressure,
    }
    kept = tuple(name for name in wanted if wanted[name])
    trend = CompactionTrend().with_params(options.trend)
    rock = Rock(tuple(zones), given, options.overpressure_zone, trend, kept, calibration, residuals)
    _note_unused(rock, excess, notes)
    rock.dtypes  # noqa: B018 - builds the tables, so that a faulty model is refused now
    return rock


def resolved_options(options: RockOptions, rock: Rock) -> dict[str, Any]:
    """What a store records in place of the defaults, which a later release may change."""
    model, *others = zone_models(options)
    zones = [
        given.model_copy(update={"model": own, "params": own.params})
        for given, own in zip(options.zones, others, strict=True)
    ]
    resolved: dict[str, Any] = {"params": model.params, "trend": rock.trend.params}
    resolved["zones"] = tuple(zones)
    # Stated, the default would also reach the other zones and the trend.
    if options.clay is None and not (others or rock.kept or rock.calibration):
        resolved["clay"] = model.default_clay
    return resolved


def _zones(options: RockOptions) -> list[ZoneOptions]:
    return [ZoneOptions(), *options.zones]


def zone_models(options: RockOptions) -> list[AnyModel]:
    """The background's first. A zone that names no model changes the parameters of the job's."""
    models = [get_model(options.model, options.params)]
    for number, zone in enumerate(options.zones, 1):
        try:
            models.append(get_model(models[0] if zone.model is None else zone.model, zone.params))
        except InputError as error:
            raise InputError(f"Zone {number}: {error.cause}", error.remedy) from None
    return models


def _clay(
    model: AnyModel, zone: ZoneOptions, given: Mapping[str, Any], notes: Notes
) -> float | None:
    if model.default_clay is None:
        return 0.0
    if zone.clay is not None:
        return zone.clay
    if "clay" not in given:
        notes.assume(f"clay {model.default_clay:g}, the default of {model.name} (--clay)")
    clay = given.get("clay", float(model.default_clay))
    return clay if isinstance(clay, float) else None


def _stress(model: AnyModel, given: Mapping[str, Any]) -> float | None:
    stress = given.get("stress") if model.stress_range else 0.0
    return stress if isinstance(stress, float) else None


def _note_unused(rock: Rock, excess: bool, notes: Notes) -> None:
    models = [zone.lookup.model for zone in rock.zones]
    names = " and ".join(dict.fromkeys(model.name for model in models))
    if "clay" in rock.given and all(model.default_clay is None for model in models):
        notes.assume(f"the clay has no effect on {names}")
    if (excess or "stress" in rock.given) and not rock.uses_stress:
        notes.assume(f"stress has no effect on {names}")
    if rock.trend != CompactionTrend() and not (rock.kept or rock.burial_needed_by == "Net stress"):
        notes.assume("the compaction trend has no effect here")
    if rock.uses_stress and not excess and "stress" not in rock.given:
        notes.assume("hydrostatic pore pressure (--overpressure, --stress)")
    if "overpressure" in rock.kept:
        notes.doubt(
            "`overpressure` blames pore pressure for every departure of porosity from the "
            "compaction trend. Clay, cement, uplift, gas and the model's own error cause such "
            "departures too. It is a screening aid, and no basis for a mud weight."
        )
