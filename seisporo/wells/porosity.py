"""Run the rock model down a well."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import Notes
from seisporo.core.options.wells import DensityOptions
from seisporo.core.rock_types import CALCITE_DENSITY, RockType
from seisporo.inversion.builder import build_rock
from seisporo.inversion.fields import assemble_fields
from seisporo.inversion.layers import CurveLayer
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import Fields, Zone, saturation_field
from seisporo.io.surfaces.points import OffSurveyError
from seisporo.wells.columns import column, required
from seisporo.wells.gamma import mineral_clay, shale_share
from seisporo.wells.pay import Leg, Pay, warn_of_gas
from seisporo.wells.site import WellSite

_CARRIED = (
    "density",
    "gamma_ray",
    "gamma_index",
    "bad_hole",
    "sonic_time",
    "twt",
    "caliper",
    "porosity_log",
)


class LookedUp(NamedTuple):
    result: xr.Dataset
    rock: Rock
    inputs: dict[str, Any]
    fields: Fields
    pay: Pay


@dataclass(frozen=True, eq=False)
class WellLookup:
    """A maker of the columns that `seisporo well` writes, from a well with conditioned logs."""

    site: WellSite
    densities: DensityOptions
    clay_mapping: str = "mineral"
    warns_of_gas: bool = True

    def __call__(self, recipe: Recipe, notes: Notes) -> LookedUp:
        well, (rock, inputs) = self.site.well, self._build(recipe, notes)
        fields = assemble_fields(rock, inputs, self.site)
        if recipe.calibration and recipe.calibration.velocity == "cube":
            notes.warn("The calibration is for a cube's velocity, and this is a sonic.")
        vp = well["vp"].to_numpy()
        measured = _impedance(well) if recipe.on_impedance else vp
        if recipe.quantities.get("clay") == "gr" and self.clay_mapping != "linear":
            share = fields["clay"] * rock.by_zone(lambda zone: shale_share(zone.model), fields)
            fields["clay"] = mineral_clay(
                share, lambda clay: rock(measured, fields | {"clay": clay})["porosity"]
            )
        found = rock(measured, fields)
        variables = {"vp": column("vp", vp), "clay": column("clay", _clay(rock, fields, found))}
        if recipe.on_impedance:
            variables["impedance"] = column("impedance", measured)
        variables |= {n: ("depth", values, rock.attributes(n)) for n, values in found.items()}
        pay = Pay.of(well, _legs(rock, fields, vp.size), notes)
        if "density" in well:
            flushing = self.densities.flushing
            if flushing is None and recipe.calibration:
                flushing = recipe.calibration.flushing
            grains, brine = _densities(rock, fields, self.densities, notes)
            porosity = pay.porosity(well, grains, brine, flushing, notes)[0]
            porosity = np.where(fields.get("water", False), np.nan, porosity)
            if self.warns_of_gas:
                if self.densities.flushing is not None and not rock.legs:
                    notes.warn("--flushing has no effect on rock that holds brine. Add --fluid.")
                warn_of_gas(well, porosity, pay.saturation == 0, notes)
            variables["porosity_density"] = column("porosity_density", porosity)
        result = xr.Dataset(variables, well.coords, well.attrs)
        carried = {name: well[name] for name in _CARRIED if name in well}
        return LookedUp(result.assign(carried), rock, inputs, fields, pay)

    def _build(self, recipe: Recipe, notes: Notes) -> tuple[Rock, dict[str, Any]]:
        try:
            return build_rock(recipe, self.site, notes)
        except OffSurveyError as error:
            if error.path not in map(Path, recipe.horizon_files):
                raise
            x, y = (self.site.well[name].mean().item() for name in "xy")
            raise OffSurveyError(
                error.path,
                f"The horizon {error.path} has no x and y around the well, at {x:.0f}, {y:.0f}.",
                "Give it the columns x, y and depth, and check --well-xy.",
            ) from None


def _impedance(well: xr.Dataset) -> Float64:
    if "impedance" in well:
        return well["impedance"].to_numpy()
    return np.asarray(well["vp"].data * required(well, "density", "Impedance"))


def _clay(rock: Rock, fields: Fields, found: Fields) -> Array:
    """Return the clay that was used. A model that solves for clay gives its branch's value."""
    blends = any(
        isinstance(brine_layer := layer.in_brine, CurveLayer) and brine_layer.share
        for layer in rock.table.layers
    )
    takes_clay = rock.by_zone(
        lambda zone: blends if zone.on_curves else zone.model.default_clay is not None, fields
    )
    clay = rock.clay(fields, lambda model: model.default_clay)
    clay = np.where(takes_clay, clay, np.full(found["flags"].size, np.nan))
    for branch in ("matrix", "grain"):
        if f"clay_{branch}" in found:
            chosen = found[f"porosity_{branch}"] == found["porosity"]
            clay = np.where(chosen, found[f"clay_{branch}"], clay)
    return clay


def _legs(rock: Rock, fields: Fields, samples: int) -> list[Leg]:
    numbers, legs = rock.zone_numbers(fields) if rock.legs else None, []
    for number, zone in enumerate(rock.zones):
        if zone.pores and not zone.step:
            inside = np.broadcast_to(numbers is None or numbers == number, samples)
            saturation: Any = zone.leg_saturation
            if isinstance(zone.saturation, str):
                saturation = rock.with_given(fields)[saturation_field(zone.saturation)]
            legs.append(Leg(inside, zone.pores, saturation, zone.saturation is not None))
    return legs


def _densities(
    rock: Rock, fields: Fields, given: DensityOptions, notes: Notes
) -> tuple[Array, Array]:
    """Return each sample's densities of grains and brine, by default from its zone's model."""
    # A calibration holds for the densities that it was made with.
    fitted = rock.recipe.calibration or given
    grains = given.matrix_density or fitted.matrix_density
    brine = given.fluid_density or fitted.fluid_density

    def densities(zone: Zone) -> tuple[float, float]:
        matrix, fluid = zone.model.densities
        return grains or matrix, brine or fluid

    if not (grains and brine):
        pairs = dict.fromkeys("{:g} and {:g}".format(*densities(zone)) for zone in rock.zones)
        notes.assume(
            f"density porosity from {', or '.join(pairs)} g/cm3 (--matrix-density, --fluid-density)"
        )
    matrix = rock.by_zone(lambda zone: densities(zone)[0], fields)
    if "facies" in fields and not grains:
        types = rock.rock_types(fields, rock.zone_numbers(fields))
        matrix = np.where(types == RockType.CARBONATE, CALCITE_DENSITY, matrix)
    return matrix, rock.by_zone(lambda zone: densities(zone)[1], fields)
