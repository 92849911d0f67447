"""How much of an interval each sample of a trace stands for, given the exact edges of the zones.

A sample reaches halfway to its neighbours, or else to the edge of its zone. So no rock is ever
given the porosity of a sample of another zone.
"""

from typing import NamedTuple

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.inversion.strata import Strata, samples_above

_ROUNDING = 2e-3
"""A sample that lies this close to an edge, in m, belongs to the zone that the store gives it."""


class Pieces(NamedTuple):
    """The stretches of some traces, as (trace, piece): one for each sample, then for each stratum.

    That of a stratum is empty unless the stratum holds no sample.
    """

    top: Float64
    base: Float64
    zone: Array
    to_next: Array
    to_last: Array
    """These are the shares of a sample's stretch that take the value of its neighbour instead."""

    def lengths(self, top: Float64, base: Float64, zone: int | None) -> Float32:
        """Return the length in m that each value stands for between two levels, within a zone."""
        lengths: Array = np.minimum(self.base, base[:, None]) - np.maximum(self.top, top[:, None])
        lengths = np.fmax(lengths, 0).astype(np.float32)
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
    return Pieces(cells[:, :-1], cells[:, 1:], np.zeros((1, 1), np.uint8), *np.empty((2, 1, 0)))


def pieces_of(depth: Float64, cells: Float64, zone: Array, strata: Strata) -> Pieces:
    """Return the pieces of samples that have this `depth`, these `cells` and this `zone`."""
    stratum = _stratum_of(depth + _ROUNDING, strata, zone.shape)
    is_own = np.take_along_axis(strata.zone, stratum, 1) == zone
    stratum = np.where(is_own, stratum, _stratum_of(depth - _ROUNDING, strata, zone.shape))
    upper, lower = (np.take_along_axis(strata.edges, stratum + n, 1) for n in (0, 1))
    is_edge = np.pad((np.diff(stratum) != 0) & np.isfinite(np.diff(depth)), ((0, 0), (1, 1)))
    is_first, is_last = is_edge[:, :-1], is_edge[:, 1:]
    # A sample on an edge is half of another rock. Its weight fades as it nears the edge, which also
    # keeps a map from jumping each time that a dipping horizon passes a sample.
    to_next = (is_first & ~is_last) * np.clip(1 - (depth - upper) / (depth - cells[:, :-1]), 0, 1)
    to_last = (is_last & ~is_first) * np.clip(1 - (lower - depth) / (cells[:, 1:] - depth), 0, 1)
    to_next[:, -1] = to_last[:, 0] = 0
    has_sample = np.zeros(strata.zone.shape, bool)
    np.put_along_axis(has_sample, stratum, True, 1)
    ends = (reduce(cells, axis=1, keepdims=True) for reduce in (np.fmin.reduce, np.fmax.reduce))
    thin = np.clip(strata.edges, *ends)
    tops = np.where(is_first, upper, np.maximum(cells[:, :-1], upper))
    bases = np.where(is_last, lower, np.minimum(cells[:, 1:], lower))
    return Pieces(
        np.hstack([tops, np.where(has_sample, thin[:, 1:], thin[:, :-1])]),
        np.hstack([bases, thin[:, 1:]]),
        np.hstack([np.take_along_axis(strata.zone, stratum, 1), strata.zone]),
        np.nan_to_num(to_next).astype(np.float32),
        np.nan_to_num(to_last).astype(np.float32),
    )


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
        np.hstack([zone[:, :1], np.take_along_axis(zone[:, 1:], order, 1)]),
    )


def _stratum_of(depth: Float64, strata: Strata, shape: tuple[int, ...]) -> Array:
    starts = np.zeros((shape[0], shape[1] + 1), np.int64)
    first = samples_above(depth, strata.edges[:, 1:-1])
    np.add.at(starts, (np.arange(shape[0])[:, np.newaxis], first), 1)
    return np.cumsum(starts[:, :-1], axis=1)
