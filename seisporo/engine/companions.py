"""Open the numbers, profiles and volumes that accompany the velocity of a job."""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Window
from seisporo.core.errors import Notes, not_none
from seisporo.core.grid import Survey
from seisporo.core.options.jobs import MapJob
from seisporo.core.rock_types import RockType
from seisporo.inversion.facies import FaciesCodes, facies_file
from seisporo.inversion.legs import Setting
from seisporo.inversion.recipe import Recipe
from seisporo.inversion.zones import Opened
from seisporo.velocity.companions import (
    CLAY,
    FACIES,
    Companion,
    CompanionVolume,
    Quantity,
    open_companion,
)
from seisporo.velocity.conditioning import Conditioning


class FaciesVolume(NamedTuple):
    volume: CompanionVolume
    codes: FaciesCodes


class VolumeSite:
    """The `Site` of a job that maps the traces `region` of a volume."""

    def __init__(
        self, conditioning: Conditioning, job: MapJob, region: Window, notes: Notes
    ) -> None:
        self._conditioning, self._region, self.notes = conditioning, region, notes
        self._volume, self._clay_domain = conditioning.volume, job.companions.clay_domain
        self.domain, self.top = self._volume.axis.domain, conditioning.correction.frame.top
        self._window = job.output.min_depth, job.output.max_depth
        self.horizons: Opened = {}
        self.on_land = job.correction.ground is not None
        self.finds_water = conditioning.of_velocity.correction.seabed.level is None

    def setting(self) -> Setting:
        """Return the depths and the seabed of a trace near the middle of the whole survey."""
        conditioning, axis = self._conditioning, self._volume.axis
        if not conditioning.has_depths:
            return Setting(None)
        correction = conditioning.of_velocity.correction
        for share in (0.5, 0.3, 0.7, 0.1, 0.9):  # the middle trace may be dead
            window = tuple(
                slice(n := int(share * size), n + 1) for size in self._volume.survey.shape
            )
            found = conditioning.apply(conditioning.read(window))
            if np.isfinite(found.block.velocity).any():
                break
        water = not_none(found.block.water_samples)
        seabed = found.seabed_depths(found.depth, water, correction.frame.datum)
        # A trace that seems to be all water is more likely rock with gas.
        is_all_water = self.finds_water and water[0] >= axis.size
        times = axis.values if axis.domain == "time" else None
        floor = 0.0 if is_all_water else float(np.nan_to_num(seabed[0]))
        return Setting(found.depth[0], floor, times, window=self._window)

    def knows_burial(self) -> bool:
        """Return whether burial is known. Impedance usually starts too deep to show the seabed."""
        velocity = self._conditioning.of_velocity
        if not velocity.volume.is_impedance:
            return True
        return velocity.has_depths and velocity.correction.seabed.level is not None

    def survey(self, needed_by: str) -> Survey:
        return self._volume.survey

    def open_facies(self, recipe: Recipe) -> tuple[FaciesVolume, list[RockType]] | None:
        if (name := facies_file(recipe)) is None:
            return None
        facies = self.open(FACIES, name)
        assert isinstance(facies, CompanionVolume)
        codes = FaciesCodes.of(recipe.options.facies, facies.source.attributes)
        codes(facies.probe())  # refuse an unknown code early, if the sampled traces have one
        return FaciesVolume(facies, codes), codes.possible

    def open(self, quantity: Quantity, given: float | str) -> Companion:
        """Open a quantity, and put a volume onto the velocity's grid.

        A volume in depth keeps its own samples if the velocity is in time.
        """
        volume, stated = self._volume, self._clay_domain if quantity is CLAY else None
        companion = open_companion(
            quantity,
            given,
            volume.options,
            self.notes,
            stated,
            self.top,
            volume.axis.size,
            volume.source.access,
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
            companion.source.expect(None if companion.regridding else self._region)
        return companion
