"""Interpolate a volume onto the traces and samples of the velocity, one block at a time."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from seisporo.core.affine import Affine
from seisporo.core.arrays import Array, Float32, Float64, Window
from seisporo.core.grid import Axis, Footprint, Survey
from seisporo.core.placement import Placement, index_among
from seisporo.core.positions import MAP
from seisporo.core.units import LENGTH_FACTORS

_MOST_SAMPLES = 2**22
"""The most samples to read at once. A finer or rotated volume takes several reads per block."""
_ROUNDING = 0.02
"""The tolerance, in steps, within which a point counts as lying on a trace or a sample."""


@dataclass(frozen=True, eq=False)
class Regridding:
    target: Survey
    placement: Placement | None
    """The positions of the target's traces in the volume, or None if the traces are the same."""
    samples: Float64 | None
    """The fractional index in the volume of each target sample, or None if the axes match."""
    sample_count: int
    """The number of samples in each trace of the volume."""
    is_nearest: bool

    @classmethod
    def of(
        cls, survey: Survey, axis: Axis, target: Survey, levels: Axis, is_nearest: bool
    ) -> "Regridding | None":
        """Return the regridding onto `target`, or None if the two surveys cannot be related."""
        margin, placement = 0.5 if is_nearest else _ROUNDING, None
        if not survey.matches(target) and not (placement := _placement(survey, target, margin)):
            return None
        samples = None if axis.matches(levels) else index_among(levels.values, axis.values, margin)
        return cls(target, placement, samples, axis.size, is_nearest)

    @property
    def method(self) -> str:
        how = "the nearest sample" if self.is_nearest else "interpolated"
        if self.placement is None:
            return f"{how} along the traces"
        return f"{how} by {'map positions' if self.placement.keys == MAP else 'line numbers'}"

    def coverage(self) -> float:
        """Return the share of the target's samples that lie within the extent of the volume."""
        share = 1.0 if self.samples is None else float(np.isfinite(self.samples).mean())
        if self.placement is None:
            return share
        overview = self.target.overview()
        has_trace = np.isfinite(overview.points(self.placement.keys)).all(axis=1)
        inside = np.isfinite(self._cells(overview)).all(axis=0)
        return share * int(inside.sum()) / max(int(has_trace.sum()), 1)

    def __call__(self, read: Callable[[Window], Float32], footprint: Footprint) -> Float32:
        """Return the volume at some of the target's traces. `read` gives windows of the volume."""
        if self.placement is None:
            return self._down(read(footprint.window))
        cells = self._cells(footprint)
        count = self.sample_count if self.samples is None else self.samples.size
        out = np.full((cells.shape[1], count), np.nan, np.float32)
        pending = [np.flatnonzero(np.isfinite(cells).all(axis=0))]
        while pending:
            if not (rows := pending.pop()).size:
                continue
            low, high, share = self._neighbours(cells[:, rows])
            start, size = low.min(axis=1), high.max(axis=1) + 1 - low.min(axis=1)
            if math.prod(size) * self.sample_count > _MOST_SAMPLES and size.max() > 2:
                pending += np.array_split(rows[np.argsort(cells[size.argmax(), rows])], 2)
                continue
            block = self._down(
                read(
                    tuple(
                        slice(a, a + n) for a, n in zip(start.tolist(), size.tolist(), strict=True)
                    )
                )
            )
            out[rows] = _mixed(
                block, low - start[:, np.newaxis], high - start[:, np.newaxis], share
            )
        return out.reshape(*footprint.shape, count)

    def _cells(self, footprint: Footprint) -> Float64:
        assert self.placement is not None
        points = footprint.points(self.placement.keys)
        if self.placement.keys == MAP:
            points = points * _unit_ratio(self.target, self.placement.survey)
        return self.placement(points)

    def _neighbours(self, index: Float64) -> tuple[Array, Array, Float32]:
        """Return the indices on either side of `index`, and the weight of the higher one.

        On a node the two indices are equal, so that a neighbour with no weight cannot spread its
        NaN.
        """
        nearest = np.rint(index)
        index = (
            nearest
            if self.is_nearest
            else np.where(abs(index - nearest) < _ROUNDING / 10, nearest, index)
        )
        low, high = np.floor(index).astype(np.int64), np.ceil(index).astype(np.int64)
        return low, high, (index - low).astype(np.float32)

    def _down(self, traces: Float32) -> Float32:
        if self.samples is None:
            return traces
        low, high, share = self._neighbours(np.nan_to_num(self.samples))
        above = traces.take(low, axis=-1)
        share = np.where(np.isnan(self.samples), np.float32(np.nan), share)
        return np.asarray(above + share * (traces.take(high, axis=-1) - above))


def _mixed(block: Float32, low: Array, high: Array, share: Float32) -> Float32:
    total = np.zeros((low.shape[1], block.shape[-1]), np.float32)
    for corner in product((False, True), repeat=len(low)):
        is_high = np.array(corner)[:, np.newaxis]
        if (weight := np.where(is_high, share, 1 - share).prod(axis=0)).any():
            total += weight[:, np.newaxis] * block[tuple(np.where(is_high, high, low))]
    return total


def _unit_ratio(one: Survey, other: Survey) -> float:
    return LENGTH_FACTORS.get(one.map_unit, 1) / LENGTH_FACTORS.get(other.map_unit, 1)


def _placement(survey: Survey, target: Survey, margin: float) -> Placement | None:
    """Place the target's traces by line numbers, or by map positions if the numbering differs."""
    keys = survey.dims if len(survey.shape) == 2 else ("cdp",)
    if len(survey.shape) < len(target.shape):
        return None
    by_numbers = by_map = None
    if survey.numbered and target.numbered and survey.has(*keys) and target.has(*keys):
        by_numbers = Placement(survey, keys, margin)
    if survey.has(*MAP) and target.has(*MAP):
        by_map = Placement.on_map(survey, margin)
    if by_numbers is None or by_map is None:
        return by_numbers or by_map
    if _numbered_otherwise(by_numbers, by_map.grid, target):
        return by_map
    whole = Regridding(target, by_numbers, None, 1, False)
    return by_numbers if whole.coverage() else by_map


def _numbered_otherwise(by_numbers: Placement, grid: Affine | None, target: Survey) -> bool:
    """Return whether equal line numbers lie more than 0.75 trace spacings apart on the map."""
    survey = by_numbers.survey
    ratio = _unit_ratio(target, survey)
    for patch in (Footprint(target, window) for window in target.patches(16, 4)):
        numbers, in_target = patch.points(by_numbers.keys), ratio * patch.positions
        if grid:
            in_volume = grid.at(numbers)
        else:
            index, traces = by_numbers(numbers)[0], np.arange(survey.size)
            in_volume = np.column_stack(
                [np.interp(index, traces, survey.coordinate(k)) for k in MAP]
            )
        spacing = np.nanmax(np.hypot(*np.diff(in_target, axis=0).T), initial=1)
        if (np.hypot(*(in_target - in_volume).T) > 0.75 * spacing).any():
            return True
    return False
