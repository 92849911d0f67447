"""Build a `Rock`, with its tables, from a recipe and its opened companions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from seisporo.core.errors import InputError, Notes
from seisporo.core.options.rock import ZoneOptions
from seisporo.core.rock_types import RockType, formation_key
from seisporo.inversion.agreement import (
    USUAL_CLAYS,
    calibrated_zone,
    no_gamma_ray,
    note_clay_effect,
    note_constant_clay,
    note_moved_zones,
    note_weak_clay,
)
from seisporo.inversion.curve_tables import RICH_CLAY
from seisporo.inversion.fields import present
from seisporo.inversion.lookup import Lookup, require_room
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.residual_field import residual_field
from seisporo.inversion.rock import Rock
from seisporo.inversion.typed_rock import bounds_model, typed_rock
from seisporo.inversion.zones import Zone
from seisporo.io.text.profile import Profile
from seisporo.models.bounds import Bounds
from seisporo.models.registry import AnyModel
from seisporo.models.trend import CompactionTrend

if TYPE_CHECKING:  # they bring pydantic, which most jobs do without
    from seisporo.inversion.calibration.file import Calibration


def build_rock(
    recipe: Recipe,
    companions: Mapping[str, Any],
    notes: Notes,
    sand_shares: Mapping[str, Any] | None = None,
    facies: Sequence[RockType] = (RockType.MIXTURE,),
) -> Rock:
    """`companions` holds those of clay, stress and overpressure that were given, opened.

    One that is neither a number nor a profile has to come among the fields of each call. The same
    holds for the `sand_shares`, by the names of their files. `facies` are the types of rock that
    the fields may hold.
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
    calibration, residuals, typed = recipe.calibration, None, None
    if calibration:
        _settle_clay(recipe, calibration, given, notes)
        note_moved_zones(recipe.zones, recipe.fits, notes)
    on_clay = "clay" in given and "clay_rich" in ((calibration and calibration.curves) or {})
    if (
        any(recipe.on_curves)
        or recipe.sand_shares
        or recipe.facies_source
        or any(z.rock for z in recipe.zones)
    ):
        typed = typed_rock(recipe, facies, on_clay)
        _note_curves(recipe, notes)
    if calibration:
        residuals = residual_field(
            calibration, recipe.zones, on_clay if any(recipe.on_curves) else "clay" in given
        )
    zones: list[Zone] = []
    for number, zone in enumerate(recipe.zones):
        is_mask = number > 0 and zone.rock == "none"  # it needs no table of its own
        lookup = zones[0].lookup if is_mask else _lookup(recipe, number, given, notes)
        share: Any = zone.net_to_gross
        if isinstance(opened := (sand_shares or {}).get(share), Profile):
            share = opened
        name = zone.name or (f"zone {number}" if number else "background")
        model = (
            lookup.model
            if lookup
            else bounds_model(zone.model, RockType[(zone.rock or "mixture").upper()])
        )
        own = None if recipe.fits[number] else zone.clay, zone.top, zone.base, zone.overpressure
        zones.append(Zone(name, model, lookup, *own, zone.rock, share))
    require_room({zone.lookup for zone in zones if zone.lookup})
    described = recipe.pressure_zones, recipe.trend, recipe.kept
    rock = Rock(
        tuple(zones),
        given,
        *described,
        calibration,
        residuals,
        typed,
        recipe.velocity_error,
        recipe.on_impedance,
    )
    _note_unused(rock, excess, notes)
    rock.dtypes  # noqa: B018 - builds the tables, so that a faulty model is refused now
    return rock


def _settle_clay(
    recipe: Recipe, calibration: Calibration, given: dict[str, Any], notes: Notes
) -> None:
    """Say where the clay has little or no effect, and take it out of `given` if it has none."""
    pairs = zip(recipe.on_curves, recipe.fits, recipe.zones, strict=True)
    plain_zones = any(not (curves or fit or zone.rock) for curves, fit, zone in pairs)
    if "clay" not in given:
        return
    if isinstance(clay := given["clay"], float):
        if not plain_zones:
            note_constant_clay(calibration, clay, notes)
            del given["clay"]
    elif any(recipe.on_curves):
        curves = present(calibration.curves)
        if "clay_rich" in curves:
            velocity = np.linspace(*curves["mixture"].velocity_range, 9)[1:-1]
            free, rich = (curves[n].curve.at(velocity, 1500) for n in ("clay_free", "clay_rich"))
            effect = np.abs(rich - free).mean() * np.ptp(USUAL_CLAYS) / RICH_CLAY
            note_clay_effect(float(effect), "this calibration", notes)
        elif calibration.basins:
            notes.doubt(
                "Clay has no effect on the curves of `global`. To tell sand from shale, give "
                "--rock or --net-to-gross, or calibrate on wells with gamma ray."
            )
        else:
            raise no_gamma_ray()


def _note_curves(recipe: Recipe, notes: Notes) -> None:
    if recipe.calibration is None or not recipe.calibration.curves:
        return
    if recipe.options.calibration is None:
        notes.assume("the curves of `global` (--calibration)")
    if recipe.options.params and recipe.on_curves[0] and recipe.models[0] != Bounds():
        notes.assume("the parameters change only the elastic bounds beside a curve")
    known = {formation_key(name) for name in recipe.calibration.curves["mixture"].formations}
    for zone, on_curves in zip(recipe.zones, recipe.on_curves, strict=True):
        if (
            known
            and on_curves
            and zone.name
            and zone.rock != "none"
            and formation_key(zone.name) not in known
        ):
            notes.doubt(
                f"The zone {zone.name} is no formation of the calibration, so it gets no offset."
            )


def _lookup(recipe: Recipe, number: int, given: Mapping[str, Any], notes: Notes) -> Lookup | None:
    zone, record = recipe.zones[number], recipe.fits[number]
    if recipe.on_curves[number]:
        return None
    stress = _stress(zone.model, given)
    if record is None:
        return Lookup(
            zone.model, _clay(zone.model, zone, given, notes), stress, None, recipe.on_impedance
        )
    varies = zone.model.default_clay is not None and not isinstance(given.get("clay", 0.0), float)
    added = calibrated_zone(record, zone.model, varies, recipe.velocity_error, recipe.on_impedance)
    if varies and not number:
        note_weak_clay(
            added,
            "north-sea" if recipe.calibration_name == "north-sea" else "this calibration",
            notes,
        )
    return Lookup(
        added.fit.model, None if varies else added.fit.clay, stress, added, recipe.on_impedance
    )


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
    models = [zone.model for zone in rock.zones]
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
