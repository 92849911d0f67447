"""Open the numbers, profiles, maps and volumes that accompany the velocity of a job."""

from dataclasses import dataclass

from seisporo.core.arrays import Float64, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.options.base import Domain
from seisporo.inversion.facies import FaciesCodes, facies_file
from seisporo.inversion.recipe import QUANTITIES, Recipe
from seisporo.velocity.companions import (
    CLAY,
    FACIES,
    NET_TO_GROSS,
    Companion,
    CompanionVolume,
    Quantity,
    open_companion,
    open_sand_map,
)
from seisporo.velocity.volume import VelocityVolume


@dataclass(frozen=True, eq=False)
class CompanionOpener:
    volume: VelocityVolume
    region: Window
    """The traces of the velocity that are mapped."""
    top: float
    """The depth at which the velocity starts, in m."""
    clay_domain: Domain | None
    notes: Notes

    def quantities(self, recipe: Recipe) -> dict[str, Companion]:
        """Those of clay, stress and overpressure that were given."""
        found = {n: self._open(QUANTITIES[n], given) for n, given in recipe.quantities.items()}
        if self.clay_domain and not isinstance(found.get("clay"), CompanionVolume):
            raise InputError("Only a clay volume has a domain.", "Leave out --clay-domain.")
        return found

    def share(self, name: str) -> Companion | Float64:
        on_map = open_sand_map(name, lambda: self.volume.survey, self.notes)
        return self._open(NET_TO_GROSS, name) if on_map is None else on_map

    def facies(self, recipe: Recipe) -> tuple[CompanionVolume, FaciesCodes] | None:
        if (name := facies_file(recipe)) is None:
            return None
        facies = self._open(FACIES, name)
        assert isinstance(facies, CompanionVolume)
        codes = FaciesCodes.of(recipe.options.facies, facies.source.attributes)
        codes(facies.probe())  # refuses a code with no rock now, if the sampled traces have it
        return facies, codes

    def _open(self, quantity: Quantity, given: float | str) -> Companion:
        """A volume comes onto the velocity's grid. In depth beside time, it keeps its samples."""
        volume, stated = self.volume, self.clay_domain if quantity is CLAY else None
        companion = open_companion(
            quantity, given, volume.options, self.notes, stated, self.top, volume.axis.size
        )
        if isinstance(companion, CompanionVolume):
            in_time = volume.axis.domain == "time"
            if in_time and stated is None and companion.source.domain is None:
                hint = " (--clay-domain)" * (quantity is CLAY)
                name = companion.source.path.name
                self.notes.assume(f"{name} is in time, like the velocity{hint}")
            own_axis = in_time and companion.axis.domain == "depth"
            axis = companion.axis if own_axis else volume.axis
            companion = companion.on_grid(volume.survey, axis, self.notes)
            companion.source.expect(None if companion.regridding else self.region)
        return companion
