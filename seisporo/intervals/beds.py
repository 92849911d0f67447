"""Find the fraction of an interval's beds that pass a cut-off, and their pore volume."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import ndtr

from seisporo.core.arrays import Array
from seisporo.intervals import field_data
from seisporo.intervals.random_fields import correlation
from seisporo.inversion.calibration.records import Crossing

_WITHIN_A_CLASS = 0.25
"""The standard deviation within each class, as a fraction of the logs'. It smooths the steps."""
_OF_ANY_WELLS, _OF_ONE_WELL = 0.15, 0.35
"""Errors of the logarithm of the logs' standard deviation. More wells reduce only the second."""
_LEAST_SPREAD, _NEGLIGIBLE = 0.002, 1e-7
_REACH, _TRACES_AT_ONCE = 700.0, 2**15


class Beds(NamedTuple):
    """The beds of each trace, as classes of equal thickness with normally distributed porosity."""

    cutoff: float
    classes: Array
    """The departure of each class from the trace's mean porosity, as (trace, class)."""
    spread: float
    """The standard deviation of porosity within a class."""
    uncertainty: float
    """The standard deviation of the logarithm of a factor that scales `classes` and `spread`."""

    @classmethod
    def from_logs(
        cls, cutoff: float, crossings: Sequence[Crossing], places: Array, positions: Array
    ) -> "Beds":
        """Return the beds at `positions` from the wells' logs, since velocity resolves no beds.

        The wells lie at `places`. Near a well the beds are that well's, and far from any well they
        are the mean of all wells.
        """
        weights = [max(each.logged * (each.base - each.top), 1e-3) for each in crossings]
        classes = np.average([each.beds for each in crossings], axis=0, weights=weights)
        spread = max(_WITHIN_A_CLASS * float(classes.std()), _LEAST_SPREAD)
        uncertainty = float(np.hypot(_OF_ANY_WELLS, _OF_ONE_WELL / np.sqrt(len(crossings))))
        related = correlation(cdist(places, places), _REACH) + 1e-3 * np.eye(len(places))
        coefficients = np.linalg.solve(
            related, np.array([each.beds for each in crossings]) - classes
        )
        found = np.empty((len(positions), classes.size), np.float32)
        for start in range(0, len(positions), _TRACES_AT_ONCE):
            part = slice(start, start + _TRACES_AT_ONCE)
            found[part] = (
                classes + correlation(cdist(positions[part], places), _REACH) @ coefficients
            )
        return cls(cutoff, found, spread, uncertainty)

    @classmethod
    def from_samples(cls, cutoff: float, classes: Array, prior: field_data.RockPrior) -> "Beds":
        """Return beds from the store's samples, each with the standard deviation of public logs."""
        return cls(cutoff, classes, prior.between_beds, field_data.SPREAD_OF_BED_SPREADS)

    @property
    def whole_spread(self) -> float:
        return float(np.sqrt(np.mean(self.classes**2) + self.spread**2))

    def passing(
        self, chosen: Array | slice, porosity: Array, normal: Any = 0.0, blur: Any = 0.0
    ) -> tuple[Array, Array]:
        """Return the fraction of net rock that passes, and its pores as a fraction of net rock.

        `porosity` is the mean of the `chosen` traces as (trace, realisation). `normal` is the error
        of the beds' spread in standard deviations, and `blur` is a further standard deviation of
        the mean itself.
        """
        factor = np.exp(self.uncertainty * normal)
        spread, share, pores = np.hypot(factor * self.spread, blur), 0 * porosity, 0 * porosity
        classes = self.classes[chosen]
        for departure in classes.T:
            centre = porosity + factor * departure[:, np.newaxis]
            margin = (centre - self.cutoff) / spread
            passes = ndtr(margin)
            share += passes
            pores += centre * passes + spread * np.exp(-(margin**2) / 2) / np.sqrt(2 * np.pi)
        weight = (share > _NEGLIGIBLE) / classes.shape[1]
        return share * weight, pores * weight
