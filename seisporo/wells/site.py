"""Adapt a well to the `Site` and `Samples` interfaces, through which a rock gets its inputs."""

from typing import Any

import numpy as np
import xarray as xr

from seisporo.core.arrays import Array, UInt8
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.rock_types import RockType
from seisporo.inversion.facies import facies_file
from seisporo.inversion.legs import Setting
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.zones import Opened
from seisporo.io.surfaces.horizon import Surface
from seisporo.velocity.companions import CLAY, Quantity, is_volume, open_companion
from seisporo.wells.columns import required
from seisporo.wells.labels import rock_types


class WellSite:
    domain: Domain = "depth"
    finds_water = False

    def __init__(self, well: xr.Dataset, notes: Notes, horizons: Opened | None = None) -> None:
        self.well, self.notes, self.horizons = well, notes, {} if horizons is None else horizons
        highest = well["tvdss"].min().item() if "tvdss" in well.coords else 0.0
        self.top = float(min(highest, -well.attrs.get("kb", 0)))
        self.on_land = well.attrs.get("water_depth", 0) < 0 and any(self.masks().get("water", ()))

    def setting(self) -> Setting:
        if "tvdss" not in self.well.coords:
            return Setting(None, is_whole_field=False)
        depth = self.well["tvdss"].to_numpy()
        seabed = np.nanmedian(depth - self.well["burial"].data) if self.knows_burial() else 0.0
        return Setting(depth, float(seabed), is_whole_field=False)

    def knows_burial(self) -> bool:
        return "burial" in self.well.coords

    def survey(self, needed_by: str) -> Survey:
        position = {f"cdp_{name}": required(self.well, name, needed_by) for name in "xy"}
        return Survey({"sample": np.arange(self.well.sizes["depth"])}, position)

    def open(self, quantity: Quantity, given: float | str) -> Any:
        """Open an input of the rock. For clay from the gamma ray, return the word "gr" itself."""
        if (quantity, given) == (CLAY, "gr"):
            return given
        if isinstance(given, str) and is_volume(quantity, given):
            raise InputError(
                f"The {quantity.name} is a volume, which a well does not read.",
                f"Give --{quantity.name} a number or a depth profile.",
            )
        return open_companion(quantity, given, ReadOptions(), self.notes, top=self.top)

    def open_facies(self, recipe: Recipe) -> tuple[UInt8, list[RockType]] | None:
        if recipe.facies_source is None:
            return None
        if recipe.facies_source != "log":
            facies_file(recipe)  # gives a mistyped word its own error
            raise InputError(
                "The rock is a volume, which a well does not read.", "Give --rock log, or a rock."
            )
        if (types := rock_types(self.well, recipe.options.facies, self.notes)) is None:
            raise InputError(
                "The well has no lithology that names a rock.", "Add --lithology or --facies."
            )
        return types, [*map(RockType, np.unique(types).tolist())]

    def masks(self) -> dict[str, Array]:
        return {"water": self.well["burial"].to_numpy() < 0} if self.knows_burial() else {}

    def burial(self, needed_by: str | None) -> Array:
        return required(self.well, "burial", needed_by or "A curve")

    def depth(self, needed_by: str | None) -> Array | None:
        is_wanted = needed_by or "tvdss" in self.well.coords
        return required(self.well, "tvdss", needed_by or "") if is_wanted else None

    def positions(self) -> tuple[Array, Array] | None:
        if not {"x", "y", "tvdss"} <= set(self.well.coords):
            return None
        return self.well["x"].to_numpy(), self.well["y"].to_numpy()

    def lay_surface(self, surface: Surface) -> tuple[Array, Array]:
        laid = surface.everywhere(self.survey("A horizon"))
        return laid.values, laid.undefined

    def lay(self, opened: Array | str) -> Array:
        return self.well["gamma_index"].to_numpy() if isinstance(opened, str) else opened
