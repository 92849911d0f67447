"""Find the water, and correct the velocity of the rock below it."""

from dataclasses import dataclass, replace

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import Notes
from seisporo.core.grid import Footprint, Survey
from seisporo.core.options.velocity import CorrectionOptions
from seisporo.io.text.profile import Profile
from seisporo.kernels.levels import correct
from seisporo.velocity.companions import Companion, CompanionVolume
from seisporo.velocity.frame import Frame, level_at
from seisporo.velocity.resampling import Placed
from seisporo.velocity.seabed import Seabed, open_seabed
from seisporo.velocity.well_factors import WellFactors


@dataclass(frozen=True, eq=False)
class Correction:
    frame: Frame
    seabed: Seabed
    scale: float
    delta: Companion
    restretch: bool
    wells: WellFactors | None = None

    @classmethod
    def of(
        cls,
        frame: Frame,
        survey: Survey,
        delta: Companion,
        options: CorrectionOptions,
        notes: Notes,
    ) -> "Correction":
        seabed = open_seabed(options, survey, frame, notes)
        return cls(frame, seabed, options.scale, delta, options.restretch)

    @property
    def changes_velocity(self) -> bool:
        return self.scale != 1 or self.delta != 0 or self.wells is not None

    @property
    def keeps_times(self) -> bool:
        """True if depths follow from the corrected velocity, and False if they stay unchanged."""
        return self.frame.axis.domain == "time" or self.restretch

    def with_wells(self, wells: WellFactors) -> "Correction":
        return replace(self, wells=wells)

    def __call__(
        self,
        velocity: Float32,
        footprint: Footprint,
        delta: Array | None = None,
        water: Array | None = None,
    ) -> Placed:
        """Correct a block (trace, sample) in place, and return it with its depths as the levels.

        `delta` holds Thomsen's delta for this block, in place of reading a volume. `water` marks
        the water that an earlier step found.
        """
        depth, seabed = self.frame.levels(velocity, "depth"), self.seabed.at(footprint)
        if water is None:
            counts = seabed.water_samples(velocity, self.frame.axis, depth)
        else:
            counts = np.count_nonzero(water.reshape(velocity.shape), axis=1)
        if self.changes_velocity or delta is not None:
            # Restretching gives each trace its own depths.
            if self.restretch and self.frame.axis.domain == "depth":
                depth = np.repeat(depth, len(velocity), axis=0)
            anchor = self._anchor(velocity, depth, counts, seabed)
            factors = self._factors(footprint, delta).astype(np.float32)
            zero_depth, profile = -self.frame.datum, self._profile()
            correct(velocity, depth, counts, anchor, zero_depth, factors, profile, self.keeps_times)
        return Placed(velocity, depth, counts)

    def _anchor(self, velocity: Float32, depth: Float64, water: Array, seabed: Seabed) -> Float64:
        """Return the depth at which each trace's stretch starts.

        It is the deepest of the datum, the seabed, and the base of a top whose velocity was stated.
        """
        anchor = np.where(water > 0, level_at(depth, water - 1), -np.inf)
        if seabed.level is not None and seabed.domain == "depth":
            # The seabed may lie above the first sample.
            anchor = np.where(water > 0, anchor, seabed.level)
        if self.frame.top_velocity is not None:
            first = np.isnan(velocity).argmin(axis=1)
            tops = self.frame.tops(velocity, depth, "depth")
            anchor = np.fmax(anchor, np.where(first > 0, level_at(depth, first - 1), tops))
        return np.fmax(anchor, -self.frame.datum)

    def _factors(self, footprint: Footprint, delta: Array | None) -> Float64:
        """Return the product of the factors that do not depend on the corrected depth."""
        factors = np.full((1, self.frame.axis.size), self.scale)
        if delta is None and isinstance(self.delta, CompanionVolume):
            delta = self.delta.read(footprint.window, footprint.read)
        if delta is not None:
            factors = factors / np.sqrt(1 + 2 * delta.reshape(-1, self.frame.axis.size))
        return factors if self.wells is None else factors * self.wells.at(footprint)

    def _profile(self) -> tuple[Float64, Float64]:
        if isinstance(self.delta, Profile):
            return self.delta.depth, self.delta.values
        return np.zeros(1), np.full(1, self.delta if isinstance(self.delta, float) else 0.0)
