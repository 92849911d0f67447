"""A surface on a regular grid, which may be rotated."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError
from seisporo.io.text.statements import Statements
from seisporo.io.text.table import Table


@dataclass(frozen=True, eq=False)
class SurfaceGrid:
    path: Path
    values: Float64
    """Shape (along x, along y), and NaN where it is undefined."""
    origin: tuple[float, float]
    steps: tuple[float, float]
    rotation: float = 0.0
    """In degrees, anticlockwise about the origin."""
    stated: Statements = field(default_factory=Statements)
    label: str = ""

    def __post_init__(self) -> None:
        numbers = (*self.origin, *self.steps, self.rotation)
        if min(self.values.shape) < 2 or not (np.isfinite(numbers).all() and all(self.steps)):
            raise InputError(f"The header of {self.path} describes no grid.", "Export it again.")
        if np.isnan(self.values).all():
            raise InputError(f"{self.path} holds only nulls.", "Check that it is the right file.")

    @property
    def heading(self) -> Table:
        """What it states, as a table with no rows would."""
        return Table(self.path, [self.label.lower()], [0], [], [], ".", self.stated)

    @property
    def far_corner(self) -> list[float]:
        """The x and y of the last node, before the rotation."""
        sides = zip(self.origin, self.steps, self.values.shape, strict=True)
        return [start + step * (count - 1) for start, step, count in sides]

    def cells(self, points: Float64) -> Float64:
        """The fractional indices (point, 2) of map positions (point, 2)."""
        cos, sin = np.cos(np.radians(self.rotation)), np.sin(np.radians(self.rotation))
        return np.asarray((points - self.origin) @ np.array([[cos, -sin], [sin, cos]]) / self.steps)


def bilinear(values: Float64, cells: Float64) -> tuple[Float64, Array]:
    """The values at `cells`, and which of those lie off the grid or nearest to an undefined node.

    Those take the value of the nearest node that has one.
    """
    last = np.array(values.shape) - 1
    outside = ((cells < -0.5) | (cells > last + 0.5)).any(axis=1)
    cells = cells.clip(0, last)
    nearest = tuple(np.rint(cells).astype(np.int64).T)
    below = np.minimum(cells.astype(np.int64), last - 1)
    total, weights = np.zeros((2, len(cells)))
    for corner in ((0, 0), (0, 1), (1, 0), (1, 1)):
        own = values[tuple((below + corner).T)]
        weight = np.where(corner, cells - below, 1 - (cells - below)).prod(axis=1) * np.isfinite(
            own
        )
        total, weights = total + weight * np.nan_to_num(own), weights + weight
    in_hole = np.isnan(values[nearest])
    found = total / np.where(in_hole, 1, weights)
    if in_hole.any():
        from scipy.ndimage import distance_transform_edt

        source = distance_transform_edt(
            np.isnan(values), return_distances=False, return_indices=True
        )
        found[in_hole] = values[tuple(source)][nearest][in_hole]
    return found, outside | in_hole


def columns_from_north(
    path: Path, cells: Sequence[str], rows: int, columns: int, null: float
) -> Float64:
    """ZMAP+ and CPS-3 list a grid column by column from the west, and each from the north."""
    if len(cells) != rows * columns:
        raise InputError(
            f"{path} has {len(cells)} values, for a grid of {rows} x {columns}.",
            "Copy it again if it is truncated.",
        )
    values = np.array(cells, np.float64).reshape(columns, rows)[:, ::-1]
    return np.where(np.isclose(values, null, 1e-6, 0) | (np.abs(values) > 1e20), np.nan, values)
