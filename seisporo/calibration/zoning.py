"""Decide what a calibration fits in each zone: curves, or a model that the user asked for."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from seisporo.core.options.fluids import FLUID_OPTIONS, NO_FLUID
from seisporo.core.options.rock import RockOptions, ZoneOptions
from seisporo.inversion.fluid_zones import with_fluids
from seisporo.inversion.recipe import Recipe, make_recipe
from seisporo.models.fit import Fit


class Zoning(NamedTuple):
    plain: Recipe
    """The zones' models with no curves, to find each sample's zone, stress and density porosity."""
    given: tuple[ZoneOptions, ...]
    """The background, and then the zones as the user described them."""
    on_curves: tuple[bool, ...]
    starts: tuple[Fit, ...]
    """The uncalibrated model of each zone."""
    facies: Mapping[str, str]

    @classmethod
    def of(cls, options: RockOptions) -> "Zoning":
        options = options.with_zones_in_metres()
        untyped = tuple(replace(z, rock=None, net_to_gross=None, **NO_FLUID) for z in options.zones)
        recipe = make_recipe(replace(options, zones=untyped, **NO_FLUID))
        # Which zones take the job's fluid depends on their rock.
        typed = [recipe.zones[0]]
        for zone, stated in zip(recipe.zones[1:], options.zones, strict=True):
            typed.append(replace(zone, **{n: getattr(stated, n) for n in ("rock", *FLUID_OPTIONS)}))
        recipe = replace(
            recipe, zones=tuple(replace(z, rock=None) for z in with_fluids(options, typed))
        )
        clay = options.clay if isinstance(options.clay, float) else None
        wants_model = bool({"model", "params"} & options.stated) or clay is not None
        of_job = {name: getattr(options, name) for name in FLUID_OPTIONS}
        given = (ZoneOptions(**of_job, file_unit=options.horizon_unit), *options.zones)
        on_curves = tuple(z.rock is not None or not (wants_model or z.has_own_model) for z in given)
        starts = []
        for zone in recipe.zones:
            clays = zone.clay, clay, zone.model.default_clay, 0.0
            first = next(float(c) for c in clays if c is not None)
            starts.append(Fit(zone.model, clay=first, impedance=options.on_impedance))
        pressures = {name: value for name, value in recipe.quantities.items() if name != "clay"}
        kept = ("stress",) if any(model.stress_range for model in recipe.models) else ()
        plain = replace(recipe, quantities=pressures, kept=kept)
        return cls(plain, given, on_curves, tuple(starts), options.facies)
