"""Find the length of an interval that each sample stands for, given the exact edges of the zones.

A sample reaches halfway to its neighbours, or else to the edge of its zone. So no rock is ever
given the porosity of a sample of another zone.
"""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.inversion.strata import Strata, samples_above
from seisporo.kernels.pieces import cut_pieces, overlaps

_ROUNDING = 2e-3
"""A sample that lies this close to an edge, in m, belongs to the zone that the store gives it."""


class Pieces(NamedTuple):
    """The stretches of some traces, as (trace, piece): one for each sample, then for each stratum.

    The piece of a stratum is empty unless the stratum holds no sample.
    """

    top: Float64
    base: Float64
    zone: Array
    to_next: Array
    """The share of a sample's stretch that takes the value of the next sample instead."""
    to_last: Array
    """The share of a sample's stretch that takes the value of the previous sample instead."""

    def lengths(self, top: Float64, base: Float64, zone: int | None) -> Float32:
        """Return the length in m that each value stands for between two levels, within a zone."""
        lengths = np.empty((top.size, self.top.shape[1]), np.float32)
        overlaps(self.top, self.base, top, base, lengths)
        if zone is not None:
            lengths *= self.zone == zone
        if count := self.to_next.shape[1]:
            down, up = lengths[:, :count] * self.to_next, lengths[:, :count] * self.to_last
            lengths[:, :count] -= down + up
            lengths[:, 1:count] += down[:, :-1]
            lengths[:, : count - 1] += up[:, 1:]
        return lengths


def cell_edges(depth: Float64) -> Float64:
    """Return the depths halfway between the samples, and as far beyond the first and the last."""
    padded = np.pad(depth, ((0, 0), (1, 1)), constant_values=np.nan)
    up, down = depth - padded[:, :-2], padded[:, 2:] - depth
    tops = depth - np.where(np.isnan(up), down, up) / 2
    bases = depth + np.where(np.isnan(down), up, down) / 2
    edges = np.column_stack([tops, bases[:, -1]])
    edges[:, 1:] = np.where(np.isnan(edges[:, 1:]), bases, edges[:, 1:])
    return edges


def whole_cells(cells: Float64) -> Pieces:
    """Return the pieces of traces that have no zones."""
    return Pieces(
        cells[:, :-1].copy(), cells[:, 1:].copy(), np.zeros((1, 1), np.uint8), *np.empty((2, 1, 0))
    )


def pieces_of(depth: Float64, cells: Float64, zone: Array, strata: Strata) -> Pieces:
    """Return the pieces of samples that have this `depth`, these `cells` and this `zone`."""
    ends = (reduce(cells, axis=1, keepdims=True) for reduce in (np.fmin.reduce, np.fmax.reduce))
    thin, count = np.clip(strata.edges, *ends), zone.shape[1]
    thin_ones: list[Array] = [thin[:, :-1], thin[:, 1:], strata.zone]
    pieces = Pieces(
        *(np.pad(own, ((0, 0), (count, 0))) for own in thin_ones), *np.zeros((2, *zone.shape), "f4")
    )
    down, up = (
        samples_above(depth + own, strata.edges[:, 1:-1]) for own in (_ROUNDING, -_ROUNDING)
    )
    given: list[Array] = [
        np.array(v, order="C") for v in (depth, cells, zone.astype("u1"), *strata)
    ]
    cut_pieces(given[0], given[1], given[2], (given[3], given[4]), (down, up), (*pieces,))
    return pieces


def strata_from_samples(
    depth: Float64, cells: Float64, zone: Array, levels: list[Float64]
) -> Strata:
    """Guess the strata of a store that does not record them.

    An edge lies halfway between two samples, unless one of the `levels` of each trace lies there.
    """
    is_edge = np.diff(zone) != 0
    edges = np.where(is_edge, cells[:, 1:-1], np.inf)
    for level in (each[:, np.newaxis] for each in levels):
        is_between = (depth[:, :-1] < level) & (level <= depth[:, 1:] + _ROUNDING)
        edges = np.where(is_edge & is_between, level, edges)
    order = np.argsort(np.nan_to_num(edges, nan=np.inf), axis=1, kind="stable")
    order = order[:, : is_edge.sum(axis=1).max()]
    inner = np.take_along_axis(np.where(np.isnan(edges), np.inf, edges), order, 1)
    return Strata(
        np.pad(inner, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf)),
        np.hstack([zone[:, :1], np.take_along_axis(zone[:, 1:], order, 1)]).astype(np.uint8),
    )
