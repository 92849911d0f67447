"""Interpolate between the nodes of a table, along one, two or three of its axes.

The channels of a node lie side by side, which lets one read fetch four of them, where a gather
would fetch one. `at` is the flat index of a node, and `i` the sample that `weights` (axis, sample)
are read for.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float32
from seisporo.kernels.intrinsics import load, store, transposed
from seisporo.kernels.jit import helper, variant
from seisporo.kernels.table import InverseTable

_1, _2, _3 = np.uint64(1), np.uint64(2), np.uint64(3)


@helper
def _along_one(table: InverseTable, at: int, weights: Float32, i: np.uint64) -> Any:
    left = load(table.values, at)
    return left + weights[0, i] * (load(table.values, at + table.shape[3]) - left)


@helper
def _along_two(table: InverseTable, at: int, weights: Float32, i: np.uint64) -> Any:
    row = table.shape[2] * table.shape[3]
    nearer = _along_one(table, at, weights, i)
    return nearer + weights[1, i] * (_along_one(table, at + row, weights, i) - nearer)


@helper
def _along_three(table: InverseTable, at: int, weights: Float32, i: np.uint64) -> Any:
    sheet = table.shape[1] * table.shape[2] * table.shape[3]
    nearer = _along_two(table, at, weights, i)
    return nearer + weights[2, i] * (_along_two(table, at + sheet, weights, i) - nearer)


def _over_block(between: Callable[..., Any]) -> Callable[..., None]:
    def interpolate(
        table: InverseTable, first: int, node: Array, weights: Float32, size: int, found: Float32
    ) -> None:
        """Interpolate the four channels from `first` on, for four samples at a time.

        Both the channels and the samples may be read past their end.
        """
        block = found.shape[1]
        for quad in range((size + 3) // 4):
            i = np.uint64(4 * quad)  # unsigned, so that no index is tested for being negative
            j, k, m = i + _1, i + _2, i + _3
            channels = transposed(
                between(table, node[i] + first, weights, i),
                between(table, node[j] + first, weights, j),
                between(table, node[k] + first, weights, k),
                between(table, node[m] + first, weights, m),
            )
            for channel in range(4):
                store(found, (first + channel) * block + 4 * quad, channels[channel])

    return helper(variant(interpolate, between.__name__))


linear, bilinear, trilinear = map(_over_block, (_along_one, _along_two, _along_three))
