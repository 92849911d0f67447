"""Name the map positions of traces, and leave them in their file until a job reads the traces."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from seisporo.core.arrays import Array, Float64, all_of, spread_over

MAP: tuple[str, ...] = ("cdp_x", "cdp_y")
"""The coordinates that place a trace on the map."""


class UnreadPositions(Mapping[str, Array]):
    """A survey's placeholder for the map positions that are still in a file's trace headers.

    `read` returns x and y of a window as one array. If its second argument is true, `read` may
    estimate the positions from the survey's grid instead of reading the file.
    """

    def __init__(self, shape: tuple[int, ...], read: Callable[[Any, bool], Float64]) -> None:
        self._shape, self.read = shape, read

    @cached_property
    def overview(self) -> Float64:
        return self.read(spread_over(self._shape), True)

    def __reduce__(self) -> tuple[Any, ...]:
        return UnreadPositions, (self._shape, self.read)  # a worker has no use for the overview

    def __getitem__(self, name: str) -> Array:
        if name not in MAP:
            raise KeyError(name)
        return np.asarray(self.read(all_of(self._shape), False)[MAP.index(name)])

    def __contains__(self, name: object) -> bool:
        return name in MAP

    def __iter__(self) -> Iterator[str]:
        return iter(MAP)

    def __len__(self) -> int:
        return len(MAP)
