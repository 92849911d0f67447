"""Run the rock model down a well."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, Float64, UInt8
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.options.wells import DensityOptions
from seisporo.core.rock_types import CALCITE_DENSITY, RockType
from seisporo.inversion.builder import build_rock
from seisporo.inversion.facies import facies_file
from seisporo.inversion.fields import Fields
from seisporo.inversion.recipe import QUANTITIES, Recipe
from seisporo.inversion.rock import Rock
from seisporo.inversion.zones import Zone, open_horizons
from seisporo.io.surfaces.points import OffSurveyError
from seisporo.velocity.companions import (
    NET_TO_GROSS,
    Companion,
    Quantity,
    is_volume,
    open_companion,
    open_sand_map,
)
from seisporo.wells.columns import column, required
from seisporo.wells.gamma import mineral_clay, shale_share
from seisporo.wells.labels import rock_types

_CARRIED = ("density", "gamma_ray", "gamma_index", "bad_hole", "sonic_time", "twt", "caliper")


def open_profiles(recipe: Recipe, well: xr.Dataset, notes: Notes) -> dict[str, Any]:
    """Those of clay, stress and overpressure that were given. Clay may stay the word "gr"."""
    return {
        name: given
        if (name, given) == ("clay", "gr")
        else _open_profile(QUANTITIES[name], given, well, notes)
        for name, given in recipe.quantities.items()
    }


def _open_profile(
    quantity: Quantity, given: float | str, well: xr.Dataset, notes: Notes
) -> Companion:
    if isinstance(given, str) and is_volume(quantity, given):
        raise InputError(
            f"The {quantity.name} is a volume, which a well does not read.",
            f"Give --{quantity.name} a number or a depth profile.",
        )
    return open_companion(quantity, given, ReadOptions(), notes, top=_top(well))


def _top(well: xr.Dataset) -> float:
    """The depth of the rig floor, or else of the highest sample."""
    highest = well["tvdss"].min().item() if "tvdss" in well.coords else 0.0
    return float(min(highest, -well.attrs.get("kb", 0)))


class LookedUp(NamedTuple):
    result: xr.Dataset
    rock: Rock
    fields: Fields[Array]


@dataclass(frozen=True, eq=False)
class WellLookup:
    """Makes the columns that `seisporo well` writes, from a well whose logs are conditioned."""

    companions: dict[str, Any]
    """As `open_profiles` gives them."""
    densities: DensityOptions
    clay_mapping: str = "mineral"

    def __call__(self, well: xr.Dataset, recipe: Recipe, notes: Notes) -> LookedUp:
        shares, facies = _sand_shares(well, recipe, notes), _facies(well, recipe, notes)
        possible = [RockType(code) for code in np.unique(0 if facies is None else facies).tolist()]
        rock = build_rock(recipe, self.companions, notes, shares, possible)
        if well.attrs.get("water_depth", 0) < 0 and "burial" in well.coords:
            rock = replace(rock, on_land=bool((well["burial"] < 0).any()))
        vp, fields = well["vp"].to_numpy(), _fields(well, rock, recipe, notes)
        measured = _impedance(well) if recipe.on_impedance else vp
        fields.facies = facies
        fields.sand_shares = {n: v for n, v in shares.items() if isinstance(v, np.ndarray)}
        if self.companions.get("clay") == "gr":
            index = well["gamma_index"].to_numpy()
            fields.clay = (
                index
                if self.clay_mapping == "linear"
                else _mineral_clay(index, measured, rock, fields)
            )
        found = rock(measured, fields)
        takes_clay = rock.by_zone(lambda zone: _takes_clay(zone, rock), fields)
        clay = np.where(
            takes_clay,
            rock.clay(fields, lambda model: model.default_clay),
            np.nan * np.ones(vp.size),
        )
        variables = {"vp": column("vp", vp), "clay": column("clay", _with_solved(clay, found))}
        if recipe.on_impedance:
            variables["impedance"] = column("impedance", measured)
        variables |= {
            name: ("depth", values.copy(), rock.attributes(name)) for name, values in found.items()
        }
        if "density" in well:
            porosity = _density_porosity(
                well["density"].to_numpy(), rock, fields, self.densities, notes
            )
            variables["porosity_density"] = column("porosity_density", porosity)
        result = xr.Dataset(variables, well.coords, well.attrs)
        carried = {name: well[name] for name in _CARRIED if name in well}
        return LookedUp(result.assign(carried), rock, fields)


def _impedance(well: xr.Dataset) -> Float64:
    if "impedance" in well:
        return well["impedance"].to_numpy()
    return np.asarray(well["vp"].data * required(well, "density", "Impedance"))


def _sand_shares(well: xr.Dataset, recipe: Recipe, notes: Notes) -> dict[str, Any]:
    shares: dict[str, Any] = {}
    for name in (share for share in recipe.sand_shares if isinstance(share, str)):
        on_map = open_sand_map(name, lambda: _samples(well, "A map"), notes)
        shares[name] = _open_profile(NET_TO_GROSS, name, well, notes) if on_map is None else on_map
    return shares


def _facies(well: xr.Dataset, recipe: Recipe, notes: Notes) -> UInt8 | None:
    if recipe.facies_source is None:
        return None
    if recipe.facies_source != "log":
        facies_file(recipe)  # refuses a mistyped word as that
        raise InputError(
            "The rock is a volume, which a well does not read.", "Give --rock log, or a rock."
        )
    if (types := rock_types(well, recipe.options.facies, notes)) is None:
        raise InputError(
            "The well has no lithology that names a rock.", "Add --lithology or --facies."
        )
    return types


def _samples(well: xr.Dataset, subject: str) -> Survey:
    """A well's samples, as traces that a surface can be laid onto."""
    position = {f"cdp_{name}": required(well, name, subject) for name in "xy"}
    return Survey({"sample": np.arange(well.sizes["depth"])}, position)


def _fields(well: xr.Dataset, rock: Rock, recipe: Recipe, notes: Notes) -> Fields[Array]:
    fields: Fields[Array] = Fields()
    if rock.burial_needed_by or "burial" in well.coords:
        fields.burial = required(well, "burial", rock.burial_needed_by or "")
        fields.water = fields.burial < 0
    if rock.depth_needed_by:
        fields.depth = required(well, "tvdss", rock.depth_needed_by)
    elif "overpressure" in rock.kept and "tvdss" in well.coords:
        fields.depth = well["tvdss"].to_numpy()
    if rock.residuals and {"x", "y", "tvdss"} <= set(well.coords):
        fields.x, fields.y, fields.depth = (well[name].to_numpy() for name in ("x", "y", "tvdss"))
    if rock.calibration and rock.calibration.velocity == "cube":
        notes.doubt("The calibration is for a cube's velocity, and this is a sonic.")
    if recipe.horizon_files:
        samples = _samples(well, "A horizon")
        try:
            horizons = open_horizons(recipe.zones, samples, "depth", notes, _top(well))
        except OffSurveyError as error:
            x, y = (values.mean() for values in samples.per_trace.values())
            raise InputError(
                f"The horizon {error.path} has no x and y around the well, at {x:.0f}, {y:.0f}.",
                "Give it the columns x, y and depth, and check --well-xy.",
            ) from None
        fields.horizons = {name: level for name, (level, _) in horizons.items()}
    return fields


def _mineral_clay(index: Float64, vp: Float64, rock: Rock, fields: Fields[Array]) -> Float64:

    share = index * rock.by_zone(lambda zone: shale_share(zone.model), fields)
    return mineral_clay(share, lambda clay: rock(vp, replace(fields, clay=clay))["porosity"])


def _takes_clay(zone: Zone, rock: Rock) -> bool:
    if zone.lookup is None:
        return rock.curves is not None and rock.curves.takes_share
    return zone.model.default_clay is not None


def _with_solved(clay: Array, found: Mapping[str, Array]) -> Array:
    """A model that solves for clay supplies that of the branch which is its porosity."""
    for branch in ("matrix", "grain"):
        if f"clay_{branch}" in found:
            chosen = found[f"porosity_{branch}"] == found["porosity"]
            clay = np.where(chosen, found[f"clay_{branch}"], clay)
    return np.array(clay)


def _density_porosity(
    density: Float64, rock: Rock, fields: Fields[Array], given: DensityOptions, notes: Notes
) -> Float64:
    """(matrix - bulk) / (matrix - fluid), by default with the densities of each zone's model."""
    # A calibration holds for the densities that it was made with.
    fitted = rock.calibration or given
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
    if fields.facies is not None and not grains:
        types = rock.rock_types(fields, rock.zone_numbers(fields))
        matrix = np.where(types == RockType.CARBONATE, CALCITE_DENSITY, matrix)
    fluid = rock.by_zone(lambda zone: densities(zone)[1], fields)
    in_water = False if fields.water is None else fields.water
    return np.where(in_water, np.nan, (matrix - density) / (matrix - fluid))
