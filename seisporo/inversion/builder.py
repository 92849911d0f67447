"""Build a `Rock`, with its tables, from a recipe and its opened companions."""

from collections.abc import Mapping
from typing import Any

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.rock import ZoneOptions
from seisporo.inversion.calibration.agreement import (
    calibrated_zone,
    note_constant_clay,
    note_moved_zones,
    residual_field,
)
from seisporo.inversion.lookup import Lookup, require_room
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import Zone
from seisporo.io.text.profile import Profile
from seisporo.models.registry import AnyModel
from seisporo.models.trend import CompactionTrend


def build_rock(recipe: Recipe, companions: Mapping[str, Any], notes: Notes) -> Rock:
    """`companions` holds those of clay, stress and overpressure that were given, opened.

    One that is neither a number nor a profile has to come among the fields of each call.
    """
    given = {
        name: value if isinstance(value, float | Profile) else None
        for name, value in companions.items()
    }
    excess = "overpressure" in given or bool(recipe.pressure_zones)
    excess |= any(zone.overpressure for zone in recipe.zones)
    if excess and "stress" in given:
        raise InputError(
            "Net stress was given, so overpressure is already in it.",
            "Leave out either --stress or the overpressure.",
        )
    calibration, residuals = recipe.calibration, None
    if calibration:
        if isinstance(clay := given.get("clay"), float):
            note_constant_clay(calibration, clay, notes)
            del given["clay"]
        note_moved_zones(calibration, recipe.zones, notes)
        residuals = residual_field(calibration, "clay" in given)
    zones = tuple(_zone(recipe, number, given, notes) for number in range(len(recipe.zones)))
    require_room(zone.lookup for zone in zones)
    rock = Rock(
        zones, given, recipe.pressure_zones, recipe.trend, recipe.kept, calibration, residuals
    )
    _note_unused(rock, excess, notes)
    rock.dtypes  # noqa: B018 - builds the tables, so that a faulty model is refused now
    return rock


def _zone(recipe: Recipe, number: int, given: Mapping[str, Any], notes: Notes) -> Zone:
    zone, model = recipe.zones[number], recipe.models[number]
    name = zone.name or (f"zone {number}" if number else "background")
    own_clay, stress = zone.clay, _stress(model, given)
    if recipe.calibration:
        varies = "clay" in given and model.default_clay is not None
        record = recipe.calibration.zones[number]
        added = calibrated_zone(record, model, varies, recipe.velocity_error)
        own_clay, lookup = (
            None,
            Lookup(added.fit.model, None if varies else added.fit.clay, stress, added),
        )
    else:
        lookup = Lookup(model, _clay(model, zone, given, notes), stress)
    return Zone(name, lookup, own_clay, zone.top, zone.base, zone.overpressure)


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
