"""Adapt a DataArray to the `Site` and `Samples` protocols, from which a rock gets its inputs."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr

from seisporo.api.blocks import Gridded
from seisporo.api.inputs import (
    as_companion,
    by_position,
    require_same_grid,
    top_of,
    volume_on_grid,
    without_marks,
)
from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.dimensions import (
    lateral_dimensions,
    map_unit_of,
    role_of,
    survey_of,
    vertical_dimension,
)
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Footprint, Survey
from seisporo.core.impedance import WATER_DENSITY
from seisporo.core.options.base import Domain
from seisporo.core.options.file_names import FROM_PYTHON
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.core.rock_types import RockType
from seisporo.inversion.facies import FaciesCodes, facies_file, types_of_words
from seisporo.inversion.legs import Setting
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.zones import Opened
from seisporo.io.surfaces.horizon import Surface
from seisporo.io.text.profile import Profile
from seisporo.velocity.companions import FACIES, Quantity
from seisporo.velocity.seabed import open_seabed

_BURIAL = Quantity("burial", ("burial",), (-12_000, 40_000), "m below the seabed", {"km": 1000.0})


class ArraySite:
    """The inputs of a rock, as fields that broadcast against a DataArray of velocity.

    A field that is as large as a lazy velocity is lazy too.
    """

    domain: Domain = "depth"

    def __init__(
        self,
        velocity: xr.DataArray,
        recipe: Recipe,
        given: Mapping[str, Any],
        surface: CorrectionOptions,
        notes: Notes,
    ) -> None:
        """Keep the arguments that may be arrays (`given`) and the seabed or ground (`surface`)."""
        self._marked, self.velocity = velocity, without_marks(velocity)
        self._recipe, self._given, self._surface, self.notes = recipe, given, surface, notes
        self.top, self.on_land = top_of(velocity), surface.ground is not None
        self.horizons: Opened = {}
        self._has_surface = surface.seabed != "none" or self.on_land
        self.finds_water = surface.seabed == "auto" and not self.on_land
        if self._has_surface and "burial" in given:
            raise InputError(
                "Both give the depth below the seabed.",
                "Give only one of seabed=, ground= and burial=.",
            )

    def setting(self) -> Setting:
        """Return the depths and a typical seabed. Without depths, the burial stands for them."""
        depth = self.depth(None)
        if depth is None:
            burial = self._stated_burial
            return Setting(None if burial is None else np.ravel(burial), is_whole_field=False)
        seabed: Any = 0.0
        if self._has_surface:
            seabed = self._seabed[1].isel(
                {
                    dim: slice(size // 2, size // 2 + 1)
                    for dim, size in self._seabed[1].sizes.items()
                }
            )
        elif self._stated_burial is not None:
            seabed = (depth - self._stated_burial).mean()
        seabed = float(np.nan_to_num(np.mean(np.asarray(seabed))))
        is_grid = self.velocity.ndim > 1
        return Setting(
            np.ravel(depth), seabed if seabed < depth.max() else 0.0, is_whole_field=is_grid
        )

    def knows_burial(self) -> bool:
        if self._has_surface:
            return self._grid.axis.domain == "depth"
        return self._stated_burial is not None

    def survey(self, needed_by: str) -> Survey:
        vertical_dimension(self.velocity, "the velocity")
        return survey_of(self.velocity)

    def open(self, quantity: Quantity, given: float | str) -> float | Profile | xr.DataArray:
        value = self._given[quantity.name.replace("-", "_")] if given == FROM_PYTHON else given
        return as_companion(self.velocity, quantity, value, self.notes)

    def open_facies(self, recipe: Recipe) -> tuple[xr.DataArray, list[RockType]] | None:
        velocity, stated, array = self.velocity, recipe.options.facies, self._given.get("rock")
        if array is None:
            if (name := facies_file(recipe)) is None:
                return None
            array = volume_on_grid(velocity, FACIES, name, self.notes)
        labelled = isinstance(array, xr.DataArray)
        given = array if labelled else xr.DataArray(np.asarray(array))
        if given.dtype.kind in "UO":
            types = given.compute().copy(data=types_of_words(given.to_numpy(), stated))
        else:
            codes = FaciesCodes.of(stated, given.attrs)
            types = xr.apply_ufunc(
                codes.__call__, given, dask="parallelized", output_dtypes=[np.uint8]
            )
        if labelled and velocity.ndim:
            require_same_grid(velocity, types, "rock")
        elif velocity.ndim:
            types = by_position(velocity, FACIES, types)
        possible = codes.possible if types.chunks else [*map(RockType, np.unique(types).tolist())]
        return types.reset_coords(drop=True), possible or [RockType.MIXTURE]

    def masks(self) -> dict[str, xr.DataArray]:
        found = {"repaired": self._bare("repaired")} if "repaired" in self._marked.coords else {}
        if self._has_surface:
            sample = xr.DataArray(np.arange(self._grid.axis.size), dims=self._grid.vertical)
            found["water"] = sample < self._seabed[0]
        elif self._stated_burial is not None:
            found["water"] = self._stated_burial < 0
        return found

    def burial(self, needed_by: str | None) -> xr.DataArray:
        if self._has_surface:
            return self._depth(needed_by or "A curve") - self._seabed[1]
        if self._stated_burial is None:
            raise InputError(
                f"{needed_by} needs the depth below the seabed.",
                "Give burial= in m, or seabed= for a DataArray against depth."
                + " Or give stress= in MPa." * (needed_by == "Net stress")
                + " Or say what the rock is, with rock=." * (needed_by == "Rock of unknown type"),
            )
        return self._stated_burial

    def depth(self, needed_by: str | None) -> xr.DataArray | None:
        try:
            return self._depth(needed_by)
        except InputError:
            if needed_by:
                raise
            return None

    def positions(self) -> tuple[xr.DataArray, xr.DataArray] | None:
        names = {role_of(name): str(name) for name in self.velocity.coords}
        if not ({"cdp_x", "cdp_y"} <= names.keys()):
            return None
        if self.depth(None) is None:
            self.notes.warn("The velocity has no depths, so it gets no correction near the wells.")
            return None
        own = (names["cdp_x"], names["cdp_y"])
        x, y = (self._bare(name) * map_unit_of(self.velocity[name])[1] for name in own)
        return x, y

    def lay_surface(self, surface: Surface) -> tuple[xr.DataArray, xr.DataArray]:
        laid, dims = surface.everywhere(survey_of(self.velocity)), lateral_dimensions(self.velocity)
        return xr.DataArray(laid.values, dims=dims), xr.DataArray(laid.undefined, dims=dims)

    def lay(self, opened: xr.DataArray) -> xr.DataArray:
        return opened

    @cached_property
    def _grid(self) -> Gridded:
        return Gridded(self._marked, self.notes)

    def _bare(self, coordinate: str) -> xr.DataArray:
        return xr.DataArray(self._marked.coords[coordinate].variable.to_base_variable())

    def _depth(self, subject: str | None) -> xr.DataArray:
        velocity = self.velocity
        if "tvdss" in velocity.coords and "tvdss" not in velocity.dims:  # a well, in measured depth
            return self._bare("tvdss")
        if "depth" in velocity.coords and velocity.depth.attrs.get("long_name") == "measured depth":
            raise InputError(f"{subject} needs depth below sea level.", "Read the well with kb=.")
        if self._grid.axis.domain != "depth":
            raise InputError(
                f"{subject} needs depths, and the velocity is in time.",
                "Convert it with to_depth().",
            )
        return xr.DataArray(self._grid.axis.values, dims=self._grid.vertical)

    @cached_property
    def _stated_burial(self) -> xr.DataArray | None:
        """The burial in m, from the argument or else from a coordinate such as a well has."""
        if "burial" not in self._given:
            return self._bare("burial") if "burial" in self.velocity.coords else None
        if isinstance(burial := self.open(_BURIAL, FROM_PYTHON), Profile):
            depth = self._depth("A burial profile")
            return depth.copy(data=burial.at(depth.to_numpy()))
        return xr.DataArray(burial)

    @cached_property
    def _seabed(self) -> list[xr.DataArray]:
        """The number of water samples on each trace, and the depth of the seabed there in m."""
        grid, options, axis = self._grid, self._surface, self._grid.axis
        if self._recipe.on_impedance:  # water is found by its velocity
            grid = Gridded(self._marked.copy(data=self._marked.data / WATER_DENSITY), self.notes)
        seabed = open_seabed(options, survey := grid.survey, grid.frame(options), self.notes)
        in_metres = seabed.level is not None and seabed.domain == "depth"
        levels = (self._depth("A seabed in m").to_numpy() if in_metres else axis.values)[np.newaxis]

        def find(window: Window, block: Float32, water: Array | None = None) -> list[Array]:
            traces, here = block.reshape(-1, axis.size), seabed.at(Footprint(survey, window))
            if water is None:
                counts = here.water_samples(traces, axis, levels)
            else:
                counts = np.count_nonzero(water.reshape(traces.shape), axis=1)
            return [counts, here.depths(levels, counts, 0.0)]

        marks = grid.marks("water") if options.finds_water else {}
        return [xr.DataArray(v[..., 0], dims=grid.lateral) for v in grid.map(find, [1, 1], marks)]
