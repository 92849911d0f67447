"""Read traces from an array with few labels or none, in any file format."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np

from seisporo.core.arrays import Array, Float32, Float64
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import MAX_SAMPLES, METRES_PER_FOOT, Axis, Survey, require_size
from seisporo.core.options.base import Domain
from seisporo.core.options.volumes import ReadOptions
from seisporo.core.units import LENGTH_FACTORS, TIME_FACTORS, axis_unit_factor, canonical_unit
from seisporo.io.volumes.chunked import Box, ChunkedSource
from seisporo.io.volumes.source import restated, sampled_axis, settle_domain

MAX_LOADED_BYTES = 2**31
"""The size limit of a compressed array, which has to be loaded whole."""
_AXIS_NAMES = {2: ("first", "last"), 3: ("first", "middle", "last")}


class Stored(Protocol):
    """A numpy array, or an object that reads slices from a file without keeping it open.

    An array that is compressed in chunks also has an attribute `chunks`, with their shape.
    """

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, key: Any) -> Any: ...


@dataclass(frozen=True)
class MappedArray:
    """An array in a file, memory-mapped anew for each read so that pages do not accumulate."""

    path: Path
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    offset: int = 0
    order: Literal["C", "F"] = "C"

    def __getitem__(self, key: Any) -> Any:
        return np.memmap(self.path, self.dtype, "r", self.offset, self.shape, self.order)[key]


class StatedAxis(NamedTuple):
    """The description that a file gives of one axis of its array."""

    values: Float64 | None = None
    unit: str | None = None
    is_vertical: bool = False
    domain: Domain | None = None
    is_north: bool = False
    """True if the axis runs along y. By default the first lateral axis is x."""


class ArraySource(ChunkedSource):
    options_used: tuple[str, ...] = ("spacing", "vertical_axis", "batch")

    def __init__(
        self,
        path: Path,
        encoding: str,
        stored: Stored,
        options: ReadOptions,
        notes: Notes,
        axes: Sequence[StatedAxis] = (),
        *,
        finds_vertical: bool = True,
    ) -> None:
        """Wrap a `stored` array, whose `axes` are listed in the order of its shape.

        If neither the options nor `axes` name the vertical axis, it is the last one. With
        `finds_vertical`, the values may show it to be another.
        """
        self.path, self.encoding, self._stored, self._batch = path, encoding, stored, options.batch
        self._kept = _axes_of_one_model(path, stored.shape, options.batch)
        shape = [stored.shape[axis] for axis in self._kept]
        stated = [axes[axis] if axes else StatedAxis() for axis in self._kept]
        # Check the size first, because the search for the vertical axis maps the file.
        fitting = [size for size in shape if size <= MAX_SAMPLES] or shape
        require_size(path, math.prod(shape) // max(*fitting, 1), max(fitting))
        self._vertical = self._find_vertical(stated, options, notes, finds_vertical)
        self.sample_count, self._stated_axis = shape.pop(self._vertical), stated.pop(self._vertical)
        require_size(path, math.prod(shape), self.sample_count)
        unit = canonical_unit(self._stated_axis.unit or "")
        by_unit: Domain | None = "time" if unit in TIME_FACTORS else "depth" if unit else None
        self.domain = self._stated_axis.domain or by_unit
        self._spacing = _spacing(len(self._kept), self._vertical, options)
        self.is_bare = self._stated_axis.values is None
        self.survey = _survey(shape, stated, self._spacing[:-1], options)
        if chunks := getattr(stored, "chunks", None):
            lateral = [chunks[axis] for axis in self._kept]
            vertical = lateral.pop(self._vertical)
            self.chunks = (*lateral, vertical)

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        domain = settle_domain(options, self.path, self.domain)
        if options.sample_interval is None and self._spacing:
            options = replace(options, sample_interval=self._spacing[-1])
        if self._stated_axis.values is not None:
            unit = (options.depth_unit if domain == "depth" else None) or self._stated_axis.unit
            factor = axis_unit_factor(domain, unit, self._stated_axis.values, self.path.name, notes)
            return restated(Axis(domain, np.round(factor * self._stated_axis.values, 9)), options)
        if options.sample_interval is None:
            raise InputError(
                f"{self.path} does not say how far apart its samples are.",
                "Add --spacing, or --sample-interval, in m or ms.",
            )
        return sampled_axis(options, domain, self.sample_count)

    def read_box(self, box: Box) -> Float32:
        parts = [*box[: self._vertical], box[-1], *box[self._vertical : -1]]
        with np.errstate(over="ignore", invalid="ignore"):
            return np.array(
                np.moveaxis(self._part(parts), self._vertical, -1), np.float32, order="C"
            )

    def _part(self, parts: Sequence[slice]) -> Array:
        key: list[int | slice] = [self._batch or 0, *[0] * (len(self._stored.shape) - 1)]
        for axis, part in zip(self._kept, parts, strict=True):
            key[axis] = part
        return np.asarray(self._stored[tuple(key)])

    def _find_vertical(
        self, stated: list[StatedAxis], options: ReadOptions, notes: Notes, finds: bool
    ) -> int:
        names, given = _AXIS_NAMES[len(stated)], options.vertical_axis
        choices = " or ".join(f"--vertical-axis {name}" for name in names)
        if given not in (None, *names):
            raise InputError(f"{self.path} has no {given} axis.", f"Give {choices}.")
        marked = [name for name, axis in zip(names, stated, strict=True) if axis.is_vertical]
        chosen = given or (marked[0] if len(marked) == 1 else None)
        if not options.check_values:
            return names.index(chosen or "last")
        changes = dict(zip(names, self._changes(), strict=True))
        least, most = sorted(names, key=changes.__getitem__)[-2:]
        if chosen is None and finds and changes[most] > 3 * changes[least]:
            chosen = most
            notes.assume(f"{self.path.name}: the {most} axis is vertical (--vertical-axis)")
        cause = (
            f"The values of {self.path} change more along its {most} axis than along its "
            f"{chosen or 'last'}."
        )
        if len(shape := self._stored.shape) > 3 and self._batch is None:
            cause += f" Its shape, {shape}, may be that of a batch of models (--batch)."
        if chosen is None and changes[most] > (1 if finds else 1.5) * changes["last"]:
            raise InputError(cause, f"Say which is vertical, with {choices}.")
        if chosen is None:
            notes.assume(f"{self.path.name}: the last axis is vertical (--vertical-axis)")
        elif changes[most] > 20 * changes[chosen]:
            notes.warn(f"{cause} Check --vertical-axis.")
        return names.index(chosen or "last")

    def _changes(self) -> list[float]:
        """Return the range of the mean value along each axis."""
        steps = (max(self._stored.shape[axis] // 12, 1) for axis in self._kept)
        coarse = tame(self._part([slice(None, None, step) for step in steps]))
        others = (tuple(np.delete(range(coarse.ndim), axis)) for axis in range(coarse.ndim))
        return [float(np.ptp(coarse.mean(axis=axes))) for axes in others]


def tame(values: Array) -> Array:
    """Return the values with NaN as 0 and clipped, so that nulls cannot swamp a mean."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.clip(np.nan_to_num(values.astype(np.float64)), 0, 1e5))


def require_loadable(path: Path, size: int) -> None:
    if size > MAX_LOADED_BYTES:
        raise InputError(
            f"The array in {path} would have to be loaded whole, and takes over 2 GiB.",
            "Save it as .npy, HDF5 or MATLAB's -v7.3.",
        )


def _axes_of_one_model(path: Path, shape: tuple[int, ...], batch: int | None) -> list[int]:
    """Return the axes of one section or cube, without a batch axis or axes of length 1."""
    if batch is not None and (len(shape) < 3 or batch >= shape[0]):
        raise InputError(f"{path} has the shape {shape}, and no model {batch}.", "Check --batch.")
    axes = list(range(batch is not None, len(shape)))
    axes = [axis for axis in axes if shape[axis] != 1 or len(axes) == 2]
    if len(axes) not in (2, 3) or 0 in shape:
        raise InputError(
            f"{path} holds values in the shape {shape}.",
            "Give a 2D or 3D array of real numbers, or choose along its first axis with --batch.",
        )
    return axes


def _spacing(dimensions: int, vertical: int, options: ReadOptions) -> tuple[float, ...]:
    """Return one step for each axis with the vertical last, or () if no spacing is given."""
    spacing = options.spacing or ()
    if len(spacing) == 1 and options.domain != "time":
        return spacing * dimensions
    if len(spacing) not in (0, dimensions):
        raise InputError(
            f"The array has {dimensions} axes, and {len(spacing)} steps were given.",
            "Give --spacing one step for each axis, in the order of the array's shape.",
        )
    return (*spacing[:vertical], *spacing[vertical + 1 :], *spacing[vertical : vertical + 1])


def _survey(
    shape: list[int], stated: list[StatedAxis], spacing: tuple[float, ...], options: ReadOptions
) -> Survey:
    """Build a survey with lines numbered from 1, and positions from the file's origin or 0."""
    numbers, places = [np.arange(1, size + 1) for size in shape], []
    metres = METRES_PER_FOOT if options.depth_unit == "ft" else 1.0
    for axis, lateral in enumerate(stated):
        factor = LENGTH_FACTORS.get(canonical_unit(lateral.unit or "") or "", metres)
        if spacing:
            origin = 0 if lateral.values is None else factor * lateral.values[0]
            places.append(origin + (numbers[axis] - 1) * spacing[axis] * metres)
        elif lateral.values is not None:
            places.append(np.round(factor * lateral.values, 6))
    per_trace: dict[str, Array] = {}
    if len(places) == len(shape):
        grids = np.meshgrid(*places, indexing="ij", copy=False)
        x, *y = grids[::-1] if stated[0].is_north else grids
        per_trace = {"cdp_x": x, "cdp_y": y[0] if y else np.zeros_like(x)}
    if len(shape) == 1:
        return Survey({"trace": numbers[0] - 1}, {"cdp": numbers[0], **per_trace}, numbered=False)
    return Survey({"inline": numbers[0], "crossline": numbers[1]}, per_trace, numbered=False)
