"""Open the inputs of a recipe, choose a layer for each zone and type of rock, and make a `Rock`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Protocol

import numpy as np

from seisporo.core.errors import InputError, Notes, not_none
from seisporo.core.grid import Survey
from seisporo.core.options.base import Domain
from seisporo.core.rock_types import CALCITE_DENSITY, SANDS, RockType
from seisporo.inversion.agreement import (
    fit_of,
    note_other_zones,
    note_weak_clay,
    uses_clay,
)
from seisporo.inversion.fluid_layer import FluidLayer
from seisporo.inversion.layers import CurveLayer, Layer, ModelLayer
from seisporo.inversion.legs import Setting, with_legs
from seisporo.inversion.recipe import QUANTITIES, Recipe
from seisporo.inversion.residual_field import residual_fields
from seisporo.inversion.rock import Rock
from seisporo.inversion.table import RockTable
from seisporo.inversion.zones import Opened, Zone, open_horizons, saturation_field, share_field
from seisporo.io.text.profile import Profile
from seisporo.models.bounds import Bounds
from seisporo.models.registry import AnyModel
from seisporo.models.rock_curve import RICH_CLAY
from seisporo.models.trend import CompactionTrend
from seisporo.velocity.companions import (
    NET_TO_GROSS,
    SATURATION,
    Quantity,
    open_share_map,
    refuse_water_saturation,
)

_CALCITE = {"quartz_bulk": 65.0, "quartz_shear": 27.1, "mineral_density": CALCITE_DENSITY}


class Site(Protocol):
    """The volume, array or well for which a rock is built. Each opens inputs in its own way."""

    notes: Notes
    domain: Domain
    top: float
    """The depth at which the velocity starts, in m."""
    on_land: bool
    finds_water: bool
    """True if water is distinguished from rock by its velocity."""
    horizons: Opened

    def knows_burial(self) -> bool: ...

    def survey(self, needed_by: str) -> Survey:
        """Return the traces that a map or a horizon is laid on."""

    def open(self, quantity: Quantity, given: float | str) -> Any:
        """Return a number, a `Profile`, or an object that the site's `Samples.lay` accepts."""

    def setting(self) -> Setting:
        """Return the depths and the seabed, from which a fluid's usual conditions follow."""

    def open_facies(self, recipe: Recipe) -> tuple[Any, Sequence[RockType]] | None:
        """Return the source of each sample's `RockType` and the types that occur, or None."""


def build_rock(recipe: Recipe, site: Site, notes: Notes) -> tuple[Rock, dict[str, Any]]:
    """Return the rock with its tables built, and its opened inputs by the names of their fields.

    The inputs may be large, so the rock does not hold them.
    """
    inputs = {n: site.open(QUANTITIES[n], given) for n, given in recipe.quantities.items()}
    inputs["facies"], possible = site.open_facies(recipe) or (None, [RockType.MIXTURE])
    for name in (share for share in recipe.sand_shares if isinstance(share, str)):
        inputs[share_field(name)] = _open_share(NET_TO_GROSS, name, site)
    for name in recipe.saturations:
        refuse_water_saturation(name)
        inputs[saturation_field(name)] = _open_share(SATURATION, name, site)
    inputs = {name: opened for name, opened in inputs.items() if opened is not None}
    given = {n: v if isinstance(v, float | Profile) else None for n, v in inputs.items()}
    if recipe.has_overpressure and "stress" in given:
        raise InputError(
            "Net stress was given, so overpressure is already in it.",
            "Leave out either --stress or the overpressure.",
        )
    if calibration := recipe.calibration:
        if "clay" in given and not uses_clay(calibration, recipe.zones, given["clay"], notes):
            del given["clay"]
        if recipe.options.calibration is None:
            notes.assume("the curves of `global` (--calibration)")
        note_other_zones(calibration, recipe.zones, notes)
    if recipe.horizon_files:
        survey = site.survey("A horizon")
        inputs |= open_horizons(
            recipe.zones, survey, site.domain, site.notes, site.top, site.horizons
        )
    zones = with_legs(recipe, inputs, site, notes)
    rock = _Chooser(recipe, zones, given, possible, notes).rock(site)
    _note_unused(rock, notes)
    return rock, inputs


def _open_share(quantity: Quantity, name: str, site: Site) -> Any:
    on_map = open_share_map(quantity, name, lambda: site.survey("A map"), site.notes)
    return site.open(quantity, name) if on_map is None else on_map


class _Chooser:
    """A chooser of the layer for each zone and type of rock.

    `given` has the meaning of `Rock.given`, and `possible` lists the types that the facies may
    state.
    """

    def __init__(
        self,
        recipe: Recipe,
        zones: Sequence[Zone],
        given: Mapping[str, Any],
        possible: Sequence[RockType],
        notes: Notes,
    ) -> None:
        self.recipe, self.zones, self.given, self.notes = recipe, zones, given, notes
        self.types = [_types_in(zone, possible) for zone in zones]
        self.records = recipe.calibration.all_curves if recipe.calibration else {}
        self.blends_clay = "clay" in given and "clay_rich" in self.records
        self.shared: dict[str, Any] = {
            "on_impedance": recipe.options.on_impedance,
            "velocity_error": recipe.velocity_error,
        }

    def rock(self, site: Site) -> Rock:
        recipe, zones = self.recipe, self.zones
        choices = [self._choices(zone, own) for zone, own in zip(zones, self.types, strict=True)]
        layers = [layer for row in choices for layer in row if layer]
        layers = layers or [self._rock_layer(zones[0], RockType.MIXTURE)]
        curves = [layer for layer in layers if isinstance(layer, CurveLayer)]
        needed_by = self._burial_needed_by(curves)
        # All curves get the same axes, so that they form one group.
        axes: dict[str, Any] = {"share": "clay" if any(c.share for c in curves) else None}
        axes["reads_burial"] = bool(curves and (needed_by or site.knows_burial()))
        on_axes: dict[Layer | None, Layer] = {curve: replace(curve, **axes) for curve in curves}
        # Masked rock is looked up with a velocity of NaN, so any layer will do for it.
        filled = [[layer or layers[0] for layer in row] for row in choices]
        rows = zip(zones, filled, self.types, strict=True)
        table = RockTable(
            [
                [
                    _with_fluid(on_axes.get(layer, layer), zone, rock)
                    for layer, rock in zip(*row, strict=True)
                ]
                for zone, *row in rows
            ]
        )
        # The mixture's curves show the effect of clay, even if no zone is of unknown type.
        mixtures = [self._rock_layer(z, RockType.MIXTURE) for z in zones if z.on_curves]
        note_weak_clay([*mixtures, *table.layers], recipe.calibration_name, self.notes)
        sand, shale, residuals = None, None, {}
        if recipe.sand_shares:
            sand = RockTable([[self._sand_layer(zone)] for zone in zones])
            # If the wells identified no shale, their mixture describes it better than `global`.
            if self.records["shale"].sites:
                shale = RockTable([[self._curve_layer(z, "shale", ["shale"])] for z in zones])
        if recipe.calibration:
            on_curves = any(zone.on_curves for zone in zones)
            with_clay = self.blends_clay if on_curves else "clay" in self.given
            used = {rock.curve_name for row in self.types for rock in row} | {
                z.curve_name for z in zones
            }
            found = residual_fields(recipe.calibration, zones, with_clay)
            residuals = {name: field for name, field in found.items() if name in used}
        zones = tuple(_with_model_in_use(z, row[0]) for z, row in zip(zones, filled, strict=True))
        types = np.array(self.types, np.uint8)
        return Rock(
            recipe,
            zones,
            self.given,
            types,
            table,
            sand,
            shale,
            residuals,
            needed_by,
            site.on_land,
            site.finds_water,
        )

    def _sand_layer(self, zone: Zone) -> Layer:
        ends = ["thin_sand", "clean_sand" if zone.rock == "clean-sand" else "sand"]
        blend = self._curve_layer(zone, "thin_sand", ends, share="net_to_gross")
        return _with_fluid(blend, zone, RockType.SAND)

    def _choices(self, zone: Zone, types: Sequence[RockType]) -> list[Layer | None]:
        """Return the layer for each of a zone's `types`, or None where it needs none."""
        if zone.on_curves:
            return [None if t is RockType.NONE else self._rock_layer(zone, t) for t in types]
        is_mask = zone.rock == "none" and zone.number > 0
        return [None if is_mask else self._model_layer(zone)] * len(types)

    def _model_layer(self, zone: Zone) -> Layer:
        model, clay = zone.model, self.given.get("clay", 0.0)
        stress = self.given.get("stress") if model.stress_range else 0.0
        arguments: dict[str, Any] = self.shared | {
            "stress": stress if isinstance(stress, float) else None
        }
        if zone.fitted:
            varies = model.default_clay is not None and not isinstance(clay, float)
            fit, spread = fit_of(zone.fitted, model, varies, self.recipe.options.on_impedance)
            arguments |= {"fit": fit, "spreads": (spread,), "clay": None if varies else fit.clay}
            return ModelLayer(
                model=fit.model, velocity_range=zone.fitted.velocity_range, **arguments
            )
        if model.default_clay is None or zone.clay is not None:
            clay = 0.0 if model.default_clay is None else zone.clay
        elif "clay" not in self.given:
            clay = float(model.default_clay)
            self.notes.assume(f"clay {clay:g}, the default of {model.name} (--clay)")
        return ModelLayer(model=model, clay=clay if isinstance(clay, float) else None, **arguments)

    def _rock_layer(self, zone: Zone, rock: RockType) -> Layer:
        envelope = not_none(self.recipe.calibration).envelope
        arguments = {"model": _bounds_model(zone.model, rock), "envelope": envelope}
        if rock is RockType.MIXTURE and self.blends_clay:
            ends = ["clay_free", "clay_rich"]
            return self._curve_layer(
                zone, rock.word, ends, clay=None, share="clay", full_share=RICH_CLAY, **arguments
            )
        clay = 0.0 if rock in (*SANDS, RockType.CARBONATE) else zone.model.default_clay
        return self._curve_layer(zone, rock.curve_name, [rock.curve_name], clay=clay, **arguments)

    def _curve_layer(self, zone: Zone, name: str, ends: Sequence[str], **arguments: Any) -> Layer:
        records = [self.records[end] for end in ends]
        return CurveLayer(
            name=name,
            curves=tuple(record.curve for record in records),
            spreads=tuple(record.spread for record in records),
            offset=records[-1].offset_in(zone.formation),
            velocity_range=records[-1].velocity_range,
            **{"model": Bounds(), **self.shared, **arguments},
        )

    def _burial_needed_by(self, curves: Sequence[CurveLayer]) -> str | None:
        if self.recipe.uses_stress and "stress" not in self.given:
            return "Net stress"
        if "overpressure" in self.recipe.kept:
            return "Overpressure"
        if any(curve.shallow for layer in curves for curve in layer.curves):
            return "Rock of unknown type"
        is_buried = any(isinstance(v, Profile) and v.from_seabed for v in self.given.values())
        return "A profile from the seabed" if is_buried else None


def _types_in(zone: Zone, possible: Sequence[RockType]) -> list[RockType]:
    """Return the type that applies in a zone for each type that the facies may state.

    A type that cannot occur is replaced by one that can, so that it needs no layer.
    """
    if zone.rock is not None:
        return [RockType.of(zone.rock)] * len(RockType)
    stated = [rock if rock in possible else possible[0] for rock in RockType]
    return [r if zone.on_curves or r is RockType.NONE else RockType.MIXTURE for r in stated]


def _with_fluid(layer: Layer, zone: Zone, rock: RockType) -> Layer:
    """Return the layer with the fluid of a leg. Shale among its facies keeps its brine."""
    if zone.pores is None or rock in (RockType.SHALE, RockType.NONE):
        return layer
    return FluidLayer.of(layer, zone.pores, zone.leg_saturation)


def _bounds_model(model: AnyModel, rock: RockType) -> AnyModel:
    return model.with_params(_CALCITE) if rock is RockType.CARBONATE else model


def _with_model_in_use(zone: Zone, layer: Layer) -> Zone:
    if zone.on_curves:
        rock = RockType.of(zone.rock or "mixture")
        return replace(zone, model=_bounds_model(zone.model, rock))
    assert isinstance(layer, ModelLayer)
    return replace(zone, model=layer.model, fit=layer.fit, clay=None if layer.fit else zone.clay)


def _note_unused(rock: Rock, notes: Notes) -> None:
    recipe, models = rock.recipe, [zone.model for zone in rock.zones]
    names = " and ".join(dict.fromkeys(model.name for model in models))
    states_stress = recipe.has_overpressure or "stress" in rock.given
    if recipe.options.params and rock.zones[0].on_curves and recipe.models[0] != Bounds():
        notes.assume("the parameters change only the elastic bounds beside a curve")
    usual = Bounds().fluid
    for fluid in (z.model.fluid for z in rock.zones if z.on_curves and isinstance(z.model, Bounds)):
        if fluid.bulk < 0.8 * usual.bulk or fluid.density < 0.9 * usual.density:
            notes.warn(
                "fluid_bulk and fluid_density do not reach a curve, so this porosity is that of "
                "brine. Give --fluid, and if wanted --pay-modulus and --pay-density."
            )
    if "clay" in rock.given and all(model.default_clay is None for model in models):
        notes.assume(f"the clay has no effect on {names}")
    if states_stress and not recipe.uses_stress and not (rock.legs and recipe.has_overpressure):
        notes.assume(f"stress has no effect on {names}")
    uses_trend = recipe.kept or rock.burial_needed_by == "Net stress"
    if recipe.trend != CompactionTrend() and not uses_trend:
        notes.assume("the compaction trend has no effect here")
    for zone in (z for z in rock.zones if z.net_to_gross is not None and not z.on_curves):
        if zone.rock != "none":
            notes.assume(f"in {zone.label}, net-to-gross does not change the porosity of the model")
    if recipe.uses_stress and not states_stress:
        notes.assume("hydrostatic pore pressure (--overpressure, --stress)")
    if "overpressure" in recipe.kept:
        notes.warn(
            "`overpressure` blames pore pressure for every departure of porosity from the "
            "compaction trend. Clay, cement, uplift, gas and the model's own error cause such "
            "departures too. It is a screening aid, and no basis for a mud weight."
        )
