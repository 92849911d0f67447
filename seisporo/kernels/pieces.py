"""Divide the traces of an interval into a piece for each sample, and sum along the traces."""

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64, UInt8
from seisporo.kernels.jit import helper, kernel


@kernel
def cut_pieces(
    depth: Float64,
    cells: Float64,
    zone: UInt8,
    strata: tuple[Float64, UInt8],
    above: tuple[Array, Array],
    pieces: tuple[Float64, Float64, UInt8, Float32, Float32],
) -> None:
    """Fill the samples' columns of `Pieces`, and empty the column of each stratum with a sample.

    `above` counts the samples above each inner edge twice: with the samples moved slightly down,
    and slightly up.
    """
    (edges, numbers), (tops, bases, zones, to_next, to_last) = strata, pieces
    count = zone.shape[1]
    for trace in range(zone.shape[0]):
        row, down, up, before = trace if len(depth) > 1 else 0, 0, 0, 0
        for i in range(count):  # `bases` first holds the number of each sample's stratum
            down, up = _passed(above[0][trace], i, down), _passed(above[1][trace], i, up)
            bases[trace, i] = down if numbers[trace, down] == zone[trace, i] else up
        for i in range(count):
            stratum, level = int(bases[trace, i]), depth[row, i]
            upper, lower, start, end = (
                edges[trace, stratum],
                edges[trace, stratum + 1],
                cells[row, i],
                cells[row, i + 1],
            )
            is_first = i > 0 and stratum != before and np.isfinite(level - depth[row, i - 1])
            is_last = (
                i + 1 < count
                and stratum != bases[trace, i + 1]
                and np.isfinite(depth[row, i + 1] - level)
            )
            # A sample on an edge is half of another rock. Its weight fades as it nears the edge,
            # which also keeps a map from jumping each time that a dipping horizon passes a sample.
            if is_first and not is_last and i + 1 < count:
                to_next[trace, i] = _share(1 - (level - upper) / (level - start))
            if is_last and not is_first and i > 0:
                to_last[trace, i] = _share(1 - (lower - level) / (end - level))
            tops[trace, i] = upper if is_first or upper > start else start
            bases[trace, i] = lower if is_last or lower < end else end
            tops[trace, count + stratum] = bases[trace, count + stratum]
            zones[trace, i], before = numbers[trace, stratum], stratum


@helper
def _passed(counts: Array, sample: int, known: int) -> int:
    while known < counts.size and counts[known] <= sample:
        known += 1
    return known


@helper
def _share(value: float) -> float:
    return 1.0 if value > 1 else value if value > 0 else 0.0


@kernel
def overlaps(tops: Float64, bases: Float64, top: Float64, base: Float64, out: Float32) -> None:
    """Find the length of each piece between its trace's `top` and `base`. A NaN gives length 0."""
    for trace in range(len(out)):
        row = trace if len(tops) > 1 else 0
        for i in range(out.shape[1]):
            length = np.minimum(bases[row, i], base[trace]) - np.maximum(tops[row, i], top[trace])
            out[trace, i] = length if length > 0 else 0


def weighted_sums(values: Array, weights: Float32) -> Float64:
    """Return the weighted sum of each row. A value with no weight is ignored, even if it is NaN."""
    sums = np.empty(len(weights))
    _weighted_sums(np.ascontiguousarray(values, np.result_type(values, weights)), weights, sums)
    return sums


@kernel
def _weighted_sums(values: Float32, weights: Float32, sums: Float64) -> None:
    for trace in range(len(sums)):
        total = 0.0
        for i in range(weights.shape[1]):
            total += values[trace, i] * weights[trace, i] if weights[trace, i] > 0 else 0
        sums[trace] = total
