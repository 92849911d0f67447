"""Bare arrays, raw or .npy, as modelling and inversion codes write them."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from seisporo.core.arrays import Array, Float32, Window
from seisporo.core.errors import InputError, Notes
from seisporo.core.grid import METRES_PER_FOOT, Axis, Survey, require_size
from seisporo.core.options.volumes import ReadOptions
from seisporo.io.volumes.source import Source, sampled_axis, settle_domain

NPY_MAGIC = b"\x93NUMPY"
_CHECKED_VALUES = 2**20


class RawSource(Source):
    options_used = ("shape", "spacing", "dtype", "vertical_axis", "batch")

    def __init__(self, path: Path, is_npy: bool, options: ReadOptions, notes: Notes) -> None:
        self.path, self._absolute_path = path, path.absolute()
        self._offset = 0
        self._order: Literal["C", "F"] = "C"
        if is_npy:
            self._read_npy_header(options)
        else:
            self._shape, self._dtype = _stated_layout(path, options)
        self._batch, self._stored_shape = options.batch, self._shape
        self._shape = _one_model(path, self._shape, options.batch)
        self._vertical = {"first": 0, "middle": 1}.get(options.vertical_axis or "", -1)
        if options.vertical_axis == "middle" and len(self._shape) != 3:
            raise InputError(f"{path} has no middle axis.", "Give --vertical-axis first or last.")
        self.encoding = f"{'.npy' if is_npy else 'raw'} {self._dtype.name}"
        *lateral, self.sample_count = self._mapped().shape
        require_size(path, math.prod(lateral), self.sample_count)
        if options.check_values:
            if not is_npy:
                self._check_byte_order(options)
                self._check_shape()
            self._check_vertical(options.vertical_axis, notes)
            if options.vertical_axis is None:
                notes.assume(f"{path.name}: the last axis is vertical (--vertical-axis)")
        self._spacing = _spacing(len(self._shape), options)
        self.survey = _survey(lateral, self._spacing[:-1], options)

    def axis(self, options: ReadOptions, notes: Notes) -> Axis:
        domain = settle_domain(options, self.path, None)
        if options.sample_interval is None:
            if not self._spacing:
                raise InputError(
                    f"{self.path} does not say how far apart its samples are.",
                    "Add --spacing, or --sample-interval, in m or ms.",
                )
            options = replace(options, sample_interval=self._spacing[-1])
        return sampled_axis(options, domain, self.sample_count)

    def read(self, window: Window) -> Float32:
        with np.errstate(over="ignore", invalid="ignore"):
            return np.array(self._mapped()[window], np.float32, order="C")

    def _mapped(self) -> Array:
        """Vertical axis last. Mapped for each read, so that its pages do not pile up."""
        array = np.memmap(
            self._absolute_path, self._dtype, "r", self._offset, self._stored_shape, self._order
        )
        model = array if self._batch is None else array[self._batch]
        return np.moveaxis(model.reshape(self._shape), self._vertical, -1)

    def _read_npy_header(self, options: ReadOptions) -> None:
        try:
            array = np.load(self._absolute_path, mmap_mode="r")
        except (ValueError, EOFError) as error:
            raise InputError(
                f"{self.path} is truncated, or is no plain array of numbers.",
                "Save it again with numpy.save.",
            ) from error
        self._shape = array.shape
        if array.dtype.kind not in "fiu" or array.ndim < 2 or not array.size:
            raise InputError(
                f"{self.path} holds {array.dtype} values in the shape {array.shape}.",
                "Give a 2D or 3D array of real numbers.",
            )
        if options.shape not in (None, array.shape, np.squeeze(array).shape):
            raise InputError(f"{self.path} has the shape {array.shape}.", "Leave out --shape.")
        self._dtype, self._offset = array.dtype, array.offset
        self._order = "C" if array.flags.c_contiguous else "F"

    def _check_shape(self) -> None:
        """With the wrong fastest axis, rows drift against each other and stop looking alike."""
        count = min(math.prod(self._shape), _CHECKED_VALUES)
        start = (math.prod(self._shape) - count) // 2
        values = _tame(
            np.fromfile(
                self._absolute_path, self._dtype, count, offset=start * self._dtype.itemsize
            )
        )
        jumps = {
            size: np.abs(values[size:] - values[:-size]).mean()
            for size in self._shape
            if 8 <= size < count
        }
        best = min(jumps, key=jumps.__getitem__, default=None)
        if best and jumps.get(self._shape[-1], 0) > 3 * jumps[best]:
            raise InputError(
                f"The values of {self.path} repeat every {best} samples, not {self._shape[-1]}.",
                f"List --shape from the slowest axis to the fastest, so with {best} last. If it "
                "is right as it is, add --no-check-values.",
            )

    def _check_byte_order(self, options: ReadOptions) -> None:
        stored = np.fromfile(self._absolute_path, self._dtype, _CHECKED_VALUES)
        with np.errstate(invalid="ignore"):
            own, swapped = (((v > 1e-9) & (v < 1e5)).mean() for v in (stored, stored.byteswap()))
        if swapped > 2 * own:
            order, _, kind = (options.dtype or "float32").rpartition("-")
            raise InputError(
                f"The values of {self.path} only make sense in the other byte order.",
                f"Give --dtype {kind if order else 'big-' + kind}.",
            )

    def _check_vertical(self, stated: str | None, notes: Notes) -> None:
        array = np.moveaxis(self._mapped(), -1, self._vertical)
        coarse = _tame(array[tuple(slice(None, None, max(n // 12, 1)) for n in array.shape)])
        names = ("first", "middle", "last") if array.ndim == 3 else ("first", "last")
        changes = {
            name: np.ptp(np.moveaxis(coarse, axis, 0).reshape(coarse.shape[axis], -1).mean(axis=1))
            for axis, name in enumerate(names)
        }
        most, own = max(changes, key=changes.__getitem__), stated or "last"
        cause = f"The values of {self.path} change more along its {most} axis than along its {own}."
        if len(self._stored_shape) > 3 and self._batch is None:
            cause += (
                f" Its shape, {self._stored_shape}, may be that of a batch of models (--batch)."
            )
        if stated is None and changes[most] > 1.5 * changes[own]:
            options = " or ".join(f"--vertical-axis {name}" for name in names)
            raise InputError(cause, f"Say which is vertical, with {options}.")
        if changes[most] > 20 * changes[own]:
            notes.doubt(f"{cause} Check --vertical-axis.")


def _one_model(path: Path, shape: tuple[int, ...], batch: int | None) -> tuple[int, ...]:
    """The shape of one section or cube, without the axes of one entry that trainers add."""
    if batch is not None and (batch >= shape[0] or len(shape) < 3):
        raise InputError(f"{path} has the shape {shape}, and no model {batch}.", "Check --batch.")
    own = shape if batch is None else shape[1:]
    own = tuple(size for size in own if size != 1 or len(own) == 2)
    if len(own) not in (2, 3):
        raise InputError(
            f"{path} holds values in the shape {shape}.",
            "Give a 2D or 3D array of real numbers, or choose along its first axis with --batch.",
        )
    return own


def _tame(values: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.asarray(np.clip(np.nan_to_num(values.astype(np.float64)), 0, 1e5))


def _stated_layout(
    path: Path, options: ReadOptions
) -> tuple[tuple[int, ...], np.dtype[np.generic]]:
    assert options.shape is not None
    order, _, kind = (options.dtype or "float32").rpartition("-")
    dtype = np.dtype(kind).newbyteorder(">" if order else "<")
    size, expected = path.stat().st_size, math.prod(options.shape) * dtype.itemsize
    if size != expected:
        raise InputError(
            f"{path} has {size} bytes, and {' x '.join(map(str, options.shape))} values of {kind} "
            f"take {expected}.",
            "Correct --shape or --dtype, or copy the file again if it is truncated.",
        )
    return options.shape, dtype


def _spacing(dimensions: int, options: ReadOptions) -> tuple[float, ...]:
    """One step for each axis with the vertical last, or none."""
    spacing = options.spacing or ()
    if len(spacing) == 1 and options.domain != "time":
        return spacing * dimensions
    if len(spacing) not in (0, dimensions):
        raise InputError(
            f"The array has {dimensions} axes, and {len(spacing)} steps were given.",
            "Give --spacing one step for each axis, in the order of the array's shape.",
        )
    vertical = {"first": 0, "middle": 1}.get(options.vertical_axis or "", dimensions - 1)
    return (*spacing[:vertical], *spacing[vertical + 1 :], *spacing[vertical : vertical + 1])


def _survey(shape: list[int], spacing: tuple[float, ...], options: ReadOptions) -> Survey:
    """Numbers count from 1, and map positions from 0 at the first trace."""
    numbers = [np.arange(1, size + 1) for size in shape]
    per_trace: dict[str, Array] = {}
    if spacing:
        metres = METRES_PER_FOOT if options.depth_unit == "ft" else 1.0
        x, *y = np.meshgrid(
            *((n - 1) * step * metres for n, step in zip(numbers, spacing, strict=True)),
            indexing="ij",
        )
        per_trace = {"cdp_x": x, "cdp_y": y[0] if y else np.zeros_like(x)}
    if len(shape) == 1:
        return Survey({"trace": numbers[0] - 1}, {"cdp": numbers[0], **per_trace}, numbered=False)
    return Survey({"inline": numbers[0], "crossline": numbers[1]}, per_trace, numbered=False)
