"""Hold and interpolate a surface on a regular grid, which may be rotated."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float64, flat_view
from seisporo.core.errors import InputError
from seisporo.io.text.statements import Statements
from seisporo.io.text.table import TextTable
from seisporo.kernels.horizons import read_grid


@dataclass(frozen=True, eq=False)
class SurfaceGrid:
    path: Path
    values: Float64
    """The value at each node, with shape (along x, along y), and NaN where it is undefined."""
    origin: tuple[float, float]
    steps: tuple[float, float]
    rotation: float = 0.0
    """The rotation of the grid, in degrees anticlockwise about the origin."""
    stated: Statements = field(default_factory=Statements)
    label: str = ""

    def __post_init__(self) -> None:
        numbers = (*self.origin, *self.steps, self.rotation)
        if min(self.values.shape) < 2 or not (np.isfinite(numbers).all() and all(self.steps)):
            raise InputError(f"The header of {self.path} describes no grid.", "Export it again.")
        if np.isnan(self.values).all():
            raise InputError(f"{self.path} holds only nulls.", "Check that it is the right file.")

    @property
    def heading(self) -> TextTable:
        """The grid's label and statements, as a table with one column and no rows."""
        return TextTable(self.path, [self.label.lower()], [0], [], [], ".", self.stated)

    @property
    def far_corner(self) -> list[float]:
        """The x and y of the last node, before the rotation."""
        sides = zip(self.origin, self.steps, self.values.shape, strict=True)
        return [start + step * (count - 1) for start, step, count in sides]

    def cells(self, points: Float64) -> Float64:
        """Return the fractional indices (point, 2) of map positions (point, 2)."""
        cos, sin = np.cos(np.radians(self.rotation)), np.sin(np.radians(self.rotation))
        x, y = (points - self.origin).T
        return np.asarray(np.column_stack([x * cos + y * sin, y * cos - x * sin]) / self.steps)

    def at(self, points: Float64) -> tuple[Float64, Array]:
        """Return the values at map positions, and a mask of the points off the grid or in a hole.

        Such points take the value of the nearest defined node.
        """
        found, outside, nearest = bilinear(self.values, self.cells(points))
        if (in_hole := np.isnan(found)).any():
            found[in_hole] = self._filled.flat[nearest[in_hole]]
        return found, outside

    @cached_property
    def _filled(self) -> Float64:
        from scipy.ndimage import distance_transform_edt

        holes = np.isnan(self.values)
        source = distance_transform_edt(holes, return_distances=False, return_indices=True)
        return np.asarray(self.values[tuple(source)])


def bilinear(values: Float64, cells: Float64) -> tuple[Float64, Array, Array]:
    """Interpolate a grid at the fractional indices `cells`.

    Return the values, a mask of the points off the grid or in a hole, and each point's nearest
    node. A point is in a hole, and gets NaN, if its nearest node is undefined.
    """
    found = np.empty(len(cells)), np.empty(len(cells), bool), np.empty(len(cells), np.int64)
    read_grid(
        flat_view(values, np.float64).reshape(values.shape), np.ascontiguousarray(cells), *found
    )
    return found


def columns_from_north(
    path: Path, cells: Sequence[str], rows: int, columns: int, null: float
) -> Float64:
    """Return the values of a grid that is listed in the order of ZMAP+ and CPS-3.

    The columns run from west to east, and each column runs from north to south.
    """
    if len(cells) != rows * columns:
        raise InputError(
            f"{path} has {len(cells)} values, for a grid of {rows} x {columns}.",
            "Copy it again if it is truncated.",
        )
    values = np.array(cells, np.float64).reshape(columns, rows)[:, ::-1]
    return np.where(np.isclose(values, null, 1e-6, 0) | (np.abs(values) > 1e20), np.nan, values)
