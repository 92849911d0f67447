"""The facies and the shares of sand that a Python user passes, on the grid of the velocity."""

from typing import Any

import numpy as np
import xarray as xr

from seisporo.api.inputs import as_companion, by_position, require_same_grid, volume_on_grid
from seisporo.core.dimensions import lateral_dimensions, survey_of
from seisporo.core.errors import Notes
from seisporo.core.options.file_names import FROM_PYTHON
from seisporo.core.rock_types import RockType
from seisporo.inversion.facies import FaciesCodes, facies_file, types_of_words
from seisporo.inversion.recipe import Recipe
from seisporo.io.text.profile import Profile
from seisporo.velocity.companions import FACIES, NET_TO_GROSS, open_sand_map


def sand_shares(
    velocity: xr.DataArray, recipe: Recipe, array: Any, notes: Notes
) -> dict[str, Profile | xr.DataArray]:
    """Each net-to-gross that is no plain number, by its name. `array` is the one from Python."""
    shares: dict[str, Profile | xr.DataArray] = {}
    for name in (share for share in recipe.sand_shares if isinstance(share, str)):
        on_map = open_sand_map(name, lambda: survey_of(velocity), notes)
        if on_map is not None:
            shares[name] = xr.DataArray(on_map, dims=lateral_dimensions(velocity))
        else:
            given = as_companion(
                velocity, NET_TO_GROSS, array if name == FROM_PYTHON else name, notes
            )
            shares[name] = xr.DataArray(given) if isinstance(given, float) else given
    return shares


def facies_of(
    velocity: xr.DataArray, recipe: Recipe, array: Any, notes: Notes
) -> tuple[xr.DataArray | None, list[RockType]]:
    """Each sample's `RockType` if that varies, and the types that may occur."""
    stated = recipe.options.facies
    if array is None:
        if (name := facies_file(recipe)) is None:
            return None, [RockType.MIXTURE]
        array = volume_on_grid(velocity, FACIES, name, notes)
    labelled = isinstance(array, xr.DataArray)
    given = array if labelled else xr.DataArray(np.asarray(array))
    if given.dtype.kind in "UO":
        types = given.compute().copy(data=types_of_words(given.to_numpy(), stated))
    else:
        codes = FaciesCodes.of(stated, given.attrs)
        types = xr.apply_ufunc(codes.__call__, given, dask="parallelized", output_dtypes=[np.uint8])
    if labelled and velocity.ndim:
        require_same_grid(velocity, types, "rock")
    elif velocity.ndim:
        types = by_position(velocity, FACIES, types)
    possible = codes.possible if types.chunks else [*map(RockType, np.unique(types).tolist())]
    return types.reset_coords(drop=True), possible or [RockType.MIXTURE]
