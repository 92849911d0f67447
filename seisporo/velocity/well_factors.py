"""Spread the velocity corrections found at wells over a survey."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from seisporo.core.arrays import Float64, Window
from seisporo.core.grid import Footprint, Survey


@dataclass(frozen=True, eq=False)
class WellFactors:
    survey: Survey
    cells: tuple[tuple[int, ...], ...]
    """The index of each well's trace."""
    factors: Float64
    """The factors on velocity, as (well, sample)."""

    def at(self, footprint: Footprint) -> Float64:
        """Return the factors as (trace, sample), or as one row if there is only one well.

        The weights fall with the square of distance, so the result is exact at each well, and is
        the wells' mean far from all of them.
        """
        if len(self.cells) == 1:
            return self.factors
        here = self._positions(footprint)
        weights = [1 / (np.square(here - well).sum(axis=0) + 1e-9) for well in self._wells]
        # Sum well by well, since a matrix product's rounding would depend on the size of the tile.
        total = sum(w[:, np.newaxis] * row for w, row in zip(weights, self.factors, strict=True))
        return np.asarray(total / np.sum(weights, axis=0)[:, np.newaxis])

    @cached_property
    def _wells(self) -> list[Float64]:
        return [self._positions(Footprint(self.survey, trace_window(cell))) for cell in self.cells]

    def _positions(self, footprint: Footprint) -> Float64:
        """Return positions as (coordinate, trace): on the map if possible, or else as indices."""
        if self.survey.has("cdp_x", "cdp_y"):
            return footprint.positions.T
        return np.asarray(np.mgrid[footprint.window], np.float64).reshape(len(footprint.shape), -1)


def trace_window(cell: tuple[int, ...]) -> Window:
    return tuple(slice(index, index + 1) for index in cell)
