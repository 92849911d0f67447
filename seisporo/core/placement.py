"""Locate points on the map, or the traces of another survey, among the traces of a survey."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from seisporo.core.affine import Affine
from seisporo.core.arrays import Array, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import Survey
from seisporo.core.positions import MAP

_LINE_REACH = 10
"""The distance that a well may lie off a line, in trace spacings."""


def regular_grid(survey: Survey) -> Affine | None:
    """Return the affine map from a cube's line numbers to its positions, or None if none fits."""
    grid, lengths = survey.grid, np.hypot(*survey.grid.steps.T)
    cell = max(
        n * np.abs(np.diff(v)).min() for n, v in zip(lengths, survey.labels.values(), strict=True)
    )
    is_regular = grid.misfit <= cell and abs(np.linalg.det(grid.steps)) > 1e-3 * lengths.prod()
    return grid if is_regular else None


def fractional_cells(survey: Survey, position: Float64, notes: Notes) -> Array:
    """Return the indices (dimension, point) of a well's map positions, with NaN off the survey."""
    if not survey.has("cdp_x", "cdp_y"):
        raise InputError("The volume has no map coordinates.", "Give one with cdp_x and cdp_y.")
    if min(survey.shape) == 1 or len(survey.shape) == 1:
        from scipy.spatial import KDTree

        traces = np.column_stack([survey.coordinate(name) for name in ("cdp_x", "cdp_y")])
        live = np.flatnonzero(np.isfinite(traces).all(axis=1))
        distance, nearest = KDTree(traces[live]).query(position)
        near = distance <= _LINE_REACH * survey.trace_spacing()
        if near.any() and distance[near].max() > survey.trace_spacing():
            notes.warn(
                f"The well lies up to {distance[near].max():.0f} {survey.map_unit} off the line."
            )
        return np.where(near, np.unravel_index(live[nearest], survey.shape), np.nan)
    # A grid is an affine map, which holes and rounded coordinates do not disturb.
    if (grid := regular_grid(survey)) is None:
        raise InputError(
            "The volume's map positions lie on no regular grid, so a well cannot be placed in it.",
            "Check them with `seisporo inspect`.",
        )
    return Placement(survey, MAP, 0.5, grid)(position)


def corners_of(index: Float64, shape: tuple[int, ...]) -> tuple[Array, Float64]:
    """Return the cells (corner, dimension, point) around fractional indices, and their weights."""
    below = np.floor(index).astype(np.int64)
    offsets = np.array(list(np.ndindex((2,) * len(shape))))[..., np.newaxis]
    weights = np.where(offsets, index - below, 1 - (index - below)).prod(axis=1)
    return np.minimum(below + offsets, np.array(shape)[:, np.newaxis] - 1), weights


def index_among(values: Float64, labels: Array, margin: float) -> Float64:
    """Return the fractional index of each value, or NaN over `margin` steps past the labels."""
    order = np.argsort(labels)
    reach = margin * np.diff(np.unique(labels)).min(initial=np.ptp(labels) or 1)
    inside = (values >= labels.min() - reach) & (values <= labels.max() + reach)
    return np.where(inside, np.interp(values, labels[order], order), np.nan)


@dataclass(frozen=True, eq=False)
class Placement:
    """A map from the coordinates `keys` to fractional indices of a survey, with NaN outside it."""

    survey: Survey
    keys: tuple[str, ...]
    margin: float
    """The distance that a point may lie beyond the outermost traces, in trace spacings."""
    grid: Affine | None = None
    """The result of `regular_grid`, which is needed to place map positions in a cube."""

    @classmethod
    def on_map(cls, survey: Survey, margin: float) -> "Placement | None":
        """Return the placement by map positions, or None for a cube with no regular grid."""
        grid = regular_grid(survey) if len(survey.shape) == 2 and min(survey.shape) > 1 else None
        return cls(survey, MAP, margin, grid) if grid or len(survey.shape) == 1 else None

    def __call__(self, points: Float64) -> Float64:
        """Convert coordinates (point, key) to fractional indices (dimension, point)."""
        if self.keys == ("cdp",):
            return index_among(points[:, 0], self.survey.coordinate("cdp"), self.margin)[np.newaxis]
        if self.keys == MAP and self.grid is None:
            return self._along_line(points)[np.newaxis]
        if self.grid is not None:
            points = (points - self.grid.origin) @ np.linalg.inv(self.grid.steps)
        pairs = zip(points.T, self.survey.labels.values(), strict=True)
        return np.array([index_among(values, labels, self.margin) for values, labels in pairs])

    @cached_property
    def _line(self) -> tuple[Any, Float64, float]:
        from scipy.spatial import KDTree

        traces = np.nan_to_num(np.column_stack([self.survey.coordinate(key) for key in MAP]))
        return KDTree(traces), traces, self.survey.trace_spacing()

    def _along_line(self, points: Float64) -> Float64:
        tree, traces, spacing = self._line
        nearest, last = tree.query(np.nan_to_num(points))[1], len(traces) - 1
        before, after = np.maximum(nearest - 1, 0), np.minimum(nearest + 1, last)
        step = (traces[after] - traces[before]) / np.maximum(after - before, 1)[:, np.newaxis]
        offset = points - traces[nearest]
        along = (offset * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-12)
        index = nearest + along
        is_near = (np.hypot(*offset.T) <= spacing) & (
            np.abs(index - last / 2) <= last / 2 + self.margin
        )
        return np.where(is_near, index.clip(0, last), np.nan)
