"""Solve the banded least-squares problem of regularised Dix, for several traces at once.

Each row of the solution waits for the row before it, so one trace alone leaves the processor idle.
`rows` has the shape (row, term, lane), with one trace in each lane. Row i of a trace asks that

- its unknown m[i] be 0, with the weight DATA;
- m[i] - 3 m[i-1] + 3 m[i-2] - m[i-3] be some target, with the weight BEND;
- m[i] - m[i-1] be some target, with the weight HOLD.

Each PULL term is such a weight times its target. Unknowns before the first are 0.
"""

from typing import Any

from seisporo.core.arrays import Float64
from seisporo.kernels.intrinsics import FLOAT64_LANES, load, store
from seisporo.kernels.jit import helper

LANES = FLOAT64_LANES
DATA, BEND, BEND_PULL, HOLD, HOLD_PULL, SOLUTION, _FIRST, _SECOND, _THIRD = range(9)
TERMS = 9
SPARE_ROWS = 3
"""The number of rows of padding after the last row. Their BEND and HOLD terms are 0."""


@helper
def solve_rows(rows: Float64, size: int) -> None:
    """Fill the SOLUTION term of `rows`, by an L D L^T factorisation of the normal equations."""

    def term(row: int, which: int) -> Any:
        return load(rows, (row * TERMS + which) * LANES)

    def put(row: int, which: int, value: Any) -> None:
        store(rows, (row * TERMS + which) * LANES, value)

    zero = term(size, BEND)
    # Keep 1 / D, the forward solution and the needed entries of L for the last three rows.
    inverse_1 = inverse_2 = inverse_3 = y_1 = y_2 = y_3 = l_11 = l_12 = l_21 = zero
    for i in range(size):
        b_0, b_1, b_2, b_3 = term(i, BEND), term(i + 1, BEND), term(i + 2, BEND), term(i + 3, BEND)
        diagonal = term(i, DATA) + b_0 + 9.0 * (b_1 + b_2) + b_3 + term(i, HOLD) + term(i + 1, HOLD)
        right = term(i, BEND_PULL) - term(i + 3, BEND_PULL) + term(i, HOLD_PULL)
        right = (
            right + 3.0 * (term(i + 2, BEND_PULL) - term(i + 1, BEND_PULL)) - term(i + 1, HOLD_PULL)
        )
        u_3 = zero - b_0
        u_2 = 3.0 * (b_0 + b_1) - u_3 * l_21
        u_1 = -3.0 * (b_0 + b_2) - 9.0 * b_1 - term(i, HOLD) - u_3 * l_12 - u_2 * l_11
        first, second, third = u_1 * inverse_1, u_2 * inverse_2, u_3 * inverse_3
        inverse = 1.0 / (diagonal - third * u_3 - second * u_2 - first * u_1)
        y = right - third * y_3 - second * y_2 - first * y_1
        put(i, _FIRST, first)
        put(i, _SECOND, second)
        put(i, _THIRD, third)
        put(i, SOLUTION, y * inverse)
        inverse_1, inverse_2, inverse_3, y_1, y_2, y_3 = inverse, inverse_1, inverse_2, y, y_1, y_2
        l_11, l_12, l_21 = first, second, l_11
    owed_1 = owed_2 = owed_3 = zero
    for i in range(size - 1, -1, -1):
        m = term(i, SOLUTION) - owed_1
        put(i, SOLUTION, m)
        owed_1, owed_2 = owed_2 + term(i, _FIRST) * m, owed_3 + term(i, _SECOND) * m
        owed_3 = term(i, _THIRD) * m
