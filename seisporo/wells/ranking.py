"""Compare models with the density log."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array
from seisporo.core.errors import InputError, Notes
from seisporo.core.flags import HELD, NO_ROCK, Flag
from seisporo.inversion.forward import has_density
from seisporo.inversion.recipe import Recipe
from seisporo.models.mixtures import Mixture
from seisporo.models.registry import MODELS, AnyModel
from seisporo.wells.columns import required
from seisporo.wells.porosity import WellLookup

_OUT_OF_RANGE = HELD | Flag.OUTSIDE_MODEL_RANGE
_OFTEN = 0.25


class PorosityMisfit(NamedTuple):
    """The misfit of a porosity against density porosity."""

    rms: float
    bias: float
    out_of_range: float
    samples: int


def comparable(result: xr.Dataset) -> Array:
    """Return the mask of the rock samples in good hole that have both a velocity and a density."""
    usable = ((result["flags"] & NO_ROCK) == 0) & result["porosity_density"].notnull()
    return (usable & ~result["bad_hole"] if "bad_hole" in result else usable).to_numpy()


def misfit(result: xr.Dataset, porosity: Array, samples: Array) -> PorosityMisfit:
    error = (porosity - result["porosity_density"].to_numpy())[samples]
    flagged = (result["flags"].to_numpy()[samples] & _OUT_OF_RANGE) != 0
    return PorosityMisfit(np.sqrt(np.mean(error**2)), error.mean(), flagged.mean(), error.size)


def held_porosity(result: xr.Dataset, model: AnyModel) -> Array:
    """Return the porosity, with the nearest end of a branch wherever the branch has no solution.

    All models are then compared on the same samples.
    """
    porosity, flags = result["porosity"].to_numpy(), result["flags"].to_numpy()
    if not isinstance(model, Mixture):
        return porosity
    stress = result["stress"].to_numpy().astype(np.float64)
    ends = model.end_clay(stress)
    clay = np.where(flags & Flag.FASTER_THAN_MODEL, ends["peak"], ends[model.branch])
    return np.where(np.isnan(porosity), model.curve(clay, stress)["porosity"], porosity)


def every_model() -> list[AnyModel]:
    mixtures = [m for m in MODELS.values() if isinstance(m, Mixture)]
    return [*MODELS.values(), *(m.with_params({"branch": "grain"}) for m in mixtures)]


def rank(
    lookup: WellLookup, recipe: Recipe, models: Sequence[AnyModel], notes: Notes
) -> xr.Dataset:
    """Rank the `models` on the well of the `lookup`, which has been cut to the interval."""
    well = lookup.site.well
    required(well, "density", "Ranking models")
    results: dict[str, tuple[xr.Dataset, Array]] = {}
    for model in models:
        if model.stress_range and "stress" not in recipe.quantities and "burial" not in well.coords:
            notes.warn("Models that need stress are left out. Add --kb and --water-depth.")
            continue
        if recipe.on_impedance and not has_density(model):
            notes.assume(f"{model.name} is left out, as it has no density")
            continue
        kept = ("stress",) if isinstance(model, Mixture) else ()
        result = lookup(recipe.under(model, kept), Notes())[0]
        label = model.describe()
        label += f" ({len(results) + 1})" * (label in results)
        results[label] = result, held_porosity(result, model)
    samples = np.all([comparable(result) for result, _ in results.values()], axis=0)
    if not (results and samples.any()):
        raise InputError(
            "No sample has both sonic and density in good hole.",
            "Choose another interval with --top and --base, or raise --washout.",
        )
    scores = [misfit(result, porosity, samples) for result, porosity in results.values()]
    table = {
        name: ("model", [getattr(s, name) for s in scores]) for name in PorosityMisfit._fields[:3]
    }
    attributes = {"name": well.attrs.get("name", ""), "samples": scores[0].samples}
    # A model that is often held at the end of its range may fit by luck, so it ranks last.
    order = sorted(
        range(len(scores)), key=lambda n: (scores[n].out_of_range > _OFTEN, scores[n].rms)
    )
    return xr.Dataset(table, {"model": list(results)}, attributes).isel(model=order)
