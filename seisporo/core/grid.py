"""Describe where samples lie: a survey of traces, and the vertical axis that they share."""

import math
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import product
from typing import Any, cast

import numpy as np

from seisporo.core.affine import Affine, fit_grid
from seisporo.core.arrays import Array, Float64, Window, all_of, pieces, shape_of, spread_over
from seisporo.core.crs import GRID_MAPPING
from seisporo.core.errors import InputError
from seisporo.core.options.base import Domain
from seisporo.core.packed import Packed, PackedColumns
from seisporo.core.positions import MAP, UnreadPositions

Coordinate = tuple[tuple[str, ...], Array, dict[str, Any]]

Labelling = dict[str, tuple[tuple[str, ...], dict[str, Any]]]
"""The dimensions and the attributes of each coordinate."""

METRES_PER_FOOT = 0.3048
TILE_SAMPLES = 2**20
MAX_SAMPLES = 100_000
"""The largest number of samples that a trace may have."""
MAX_TRACES = 2**31 - 1
_FEWEST_FITTED = 100

_LONG_NAMES = {
    "inline": "inline number",
    "crossline": "crossline number",
    "trace": "trace index",
    "cdp": "CDP number",
    "cdp_x": "map x (easting)",
    "cdp_y": "map y (northing)",
    "shotpoint": "shotpoint number",
    "latitude": "latitude",
    "longitude": "longitude",
}
_ANGLES = {"latitude": "degrees_north", "longitude": "degrees_east"}
AXIS_ATTRIBUTES = {
    "depth": {"long_name": "depth below sea level", "units": "m", "positive": "down"},
    "time": {"long_name": "two-way time", "units": "s", "positive": "down"},
}


@dataclass(frozen=True, eq=False)
class Axis:
    """Increasing sample positions: depth in m, or two-way time in s."""

    domain: Domain
    values: Float64

    @property
    def size(self) -> int:
        return self.values.size

    @property
    def unit(self) -> str:
        return AXIS_ATTRIBUTES[self.domain]["units"]

    @property
    def step(self) -> float | None:
        """The sample interval, or None if the samples are not evenly spaced."""
        steps = np.diff(self.values)
        regular = steps.size and np.allclose(steps, steps.mean(), rtol=1e-3, atol=0)
        return float(steps.mean()) if regular else None

    def below_sea_level(self, datum: float) -> "Axis":
        """Convert depths below a `datum`, in m above sea level, to depths below sea level.

        A time axis is returned unchanged.
        """
        return Axis(self.domain, self.values - datum) if self.domain == "depth" else self

    def matches(self, other: "Axis") -> bool:
        return (self.domain, self.size) == (other.domain, other.size) and np.allclose(
            self.values, other.values, rtol=1e-6, atol=1e-6
        )

    def coordinates(self) -> dict[str, Coordinate]:
        return {self.domain: ((self.domain,), self.values, dict(AXIS_ATTRIBUTES[self.domain]))}

    def __str__(self) -> str:
        spacing = f" at {self.step:g} {self.unit}" if self.step else ""
        first, last = self.values[[0, -1]]
        return f"{self.size} samples{spacing}, {self.domain} {first:g} to {last:g} {self.unit}"


@dataclass(frozen=True, eq=False)
class Survey:
    """The lateral layout: (inline, crossline) for a cube, or (trace,) for a line."""

    labels: dict[str, Array]
    per_trace: Mapping[str, Array] = field(default_factory=dict)
    """Coordinates with a value for each trace, such as cdp_x, cdp_y and cdp."""
    map_unit: str = "m"
    """The unit of map positions: "m" or "ft", or "degrees" or "arcsec" for geographic ones."""
    numbered: bool = True
    """False if the line or CDP numbers were made up, because the file has none."""
    crs: Mapping[str, Any] = field(default_factory=dict)
    """The attributes of a CF grid mapping, if the projection is known."""

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.labels)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(values.size for values in self.labels.values())

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def has_unread_positions(self) -> bool:
        return isinstance(self.per_trace, UnreadPositions)

    def has(self, *names: str) -> bool:
        return all(name in self.labels or name in self.per_trace for name in names)

    def coordinate(self, name: str) -> Array:
        """Return a label or a coordinate, flat, with one value for each trace."""
        return Footprint(self, all_of(self.shape)).coordinate(name)

    def overview(self) -> "Footprint":
        """Return traces from all over the survey. Unread positions may be estimated."""
        read = self.per_trace.overview if isinstance(self.per_trace, UnreadPositions) else None
        return Footprint(self, spread_over(self.shape), read)

    def within(self, name: str, window: Window) -> Array:
        """Return a window of the `per_trace` coordinate `name`, without unpacking the rest."""
        if isinstance(self.per_trace, PackedColumns):
            return self.per_trace.packed[name][window]
        return self.per_trace[name][window]

    def part(self, region: Window) -> "Survey":
        if shape_of(region) == self.shape:
            return self
        labels = {n: v[p] for (n, v), p in zip(self.labels.items(), region, strict=True)}
        if self.has_unread_positions:
            return replace(self, labels=labels)
        shape = tuple(values.size for values in labels.values())
        packed = {
            name: Packed.of(shape, partial(self._within_region, name, region))
            for name in self.per_trace
        }
        return replace(self, labels=labels, per_trace=PackedColumns(packed))

    def _within_region(self, name: str, region: Window, window: Window) -> Array:
        return self.within(name, within(region, window))

    def sampled_positions(self) -> tuple[Array, Float64]:
        """Return the cells (trace, dimension) and positions (trace, 2) of a sample of traces."""
        if self.has_unread_positions:
            return self.overview().placed()
        cells, points = [], []
        step = max(self.size // 100_000, 1) | 1
        for window in windows(self.shape, (512,) * len(self.shape)):
            position = np.stack([self.within(n, window) for n in ("cdp_x", "cdp_y")], axis=-1)
            known = np.isfinite(position).all(axis=-1)
            cells.append(np.moveaxis(np.mgrid[window], 0, -1)[known][::step].copy())
            points.append(position[known][::step].copy())
        return np.concatenate(cells), np.concatenate(points)

    @cached_property
    def grid(self) -> Affine:
        """The affine map that best fits the map positions to the line numbers.

        It is fitted to the same few traces whether or not a file's headers have all been read.
        """
        cells, points = Footprint(self, spread_over(self.shape, is_coarse=True)).placed()
        if len(cells) < _FEWEST_FITTED:  # they might all lie along one line
            cells, points = self.sampled_positions()
        pairs = zip(self.labels.values(), cells.T, strict=True)
        return fit_grid(np.column_stack([numbers[index] for numbers, index in pairs]), points)

    def matches(self, other: "Survey") -> bool:
        """Return whether the traces pair up one to one, by number or else by map position."""
        if (self.dims, self.shape) != (other.dims, other.shape):
            return False
        located = self.has("cdp_x", "cdp_y") and other.has("cdp_x", "cdp_y")
        if located and not (self.numbered and other.numbered):
            apart = np.hypot(*(self.overview().positions - other.overview().positions).T)
            return not (apart > self.trace_spacing() / 4).any()
        mine, theirs = (ChainMap(s.labels, cast(Any, s.per_trace)) for s in (self, other))
        shared = (n for n in ("inline", "crossline", "cdp") if self.has(n) and other.has(n))
        return all(np.array_equal(mine[name], theirs[name]) for name in shared)

    def trace_spacing(self) -> float:
        """Return the median map distance between neighbours, in the direction of wider spacing."""
        at = self.overview()
        position = (at.positions @ np.array([1, 1j])).reshape(at.shape)
        steps = (
            np.abs(np.diff(position, axis=axis)) / np.diff(lines, axis=axis)
            for axis, lines in enumerate(at.window)
        )
        return max((float(np.median(s[s > 0])) for s in steps if (s > 0).any()), default=1.0)

    def tile_shape(self, sample_count: int, traces: int | None = None) -> tuple[int, ...]:
        """Return a near-square tile of at most `traces` traces that divides the survey evenly."""
        traces = traces or max(TILE_SAMPLES // sample_count, 1)
        if len(self.shape) == 1:
            return (even_part(self.size, traces),)
        inlines, crosslines = self.shape
        rows = even_part(inlines, max(math.isqrt(traces), traces // crosslines))
        return rows, even_part(crosslines, traces // rows)

    def patches(self, count: int, traces: int) -> list[Window]:
        """Return short runs of traces from all over the survey, including its corners.

        As many single traces, scattered over the survey, would touch every chunk of a store.
        """
        *rows, columns = self.shape
        run, per_side = min(columns, traces), math.ceil(count ** (1 / len(self.shape)))

        def spread(size: int, length: int) -> list[slice]:
            starts = np.unique(np.linspace(0, size - length, per_side).astype(int)).tolist()
            return [slice(start, start + length) for start in starts]

        return list(product(*(spread(size, 1) for size in rows), spread(columns, run)))

    def name_trace(self, cell: tuple[int, ...]) -> str:
        if len(cell) == 1 and self.has("cdp"):
            return f"CDP {self.per_trace['cdp'][cell]}"
        pairs = zip(self.labels.items(), cell, strict=True)
        return ", ".join(f"{dim} {values[index]}" for (dim, values), index in pairs) or "its trace"

    def labelling(self) -> Labelling:
        def attributes(name: str) -> dict[str, Any]:
            units = dict.fromkeys(("cdp_x", "cdp_y"), self.map_unit) | _ANGLES
            return {"long_name": _LONG_NAMES[name]} | (
                {"units": units[name]} if name in units else {}
            )

        dims = {name: (name,) for name in self.labels} | dict.fromkeys(self.per_trace, self.dims)
        return {name: (own, attributes(name)) for name, own in dims.items()}

    def coordinates(self) -> dict[str, Coordinate]:
        values = {**self.labels, **self.per_trace}
        found = {n: (dims, values[n], labels) for n, (dims, labels) in self.labelling().items()}
        return found | (
            {GRID_MAPPING: ((), np.zeros((), np.int32), dict(self.crs))} if self.crs else {}
        )

    def __str__(self) -> str:
        if len(self.shape) == 2:
            return " x ".join(f"{v.size} {dim}s ({_span(v)})" for dim, v in self.labels.items())
        cdp = self.per_trace.get("cdp")
        return f"a line of {self.size} traces" + ("" if cdp is None else f" (CDP {_span(cdp)})")


@dataclass(frozen=True, eq=False)
class Footprint:
    """Some traces of a survey, on which a horizon, a map or another volume can be laid."""

    survey: Survey
    window: Any
    """The traces, as a `Window` or as an index of lines from `numpy.ix_`."""
    read: Float64 | None = None
    """The x and y of these traces, if they were read along with the samples."""

    @cached_property
    def lines(self) -> list[Array]:
        """The indices of the footprint's lines along each dimension of the survey."""
        pairs = zip(self.survey.shape, self.window, strict=True)
        return [np.arange(*p.indices(n)) if isinstance(p, slice) else p.ravel() for n, p in pairs]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.lines))

    @cached_property
    def positions(self) -> Float64:
        """The map positions (trace, 2), which are NaN where there is no trace."""
        found, stored = self.read, self.survey.per_trace
        if found is None and isinstance(stored, UnreadPositions):
            found = stored.read(self.window, False)
        columns = (
            [self.survey.within(name, self.window) for name in MAP] if found is None else found
        )
        return np.reshape(np.asarray(columns, np.float64), (2, -1)).T

    def placed(self) -> tuple[Array, Float64]:
        """Return the cells (trace, dimension) and positions (trace, 2) of the traces that exist."""
        cells = np.reshape(np.meshgrid(*self.lines, indexing="ij"), (len(self.shape), -1)).T
        is_known = np.isfinite(self.positions).all(axis=1)
        return cells[is_known], self.positions[is_known]

    def coordinate(self, name: str) -> Array:
        """Return a label or a coordinate, flat, with one value for each trace."""
        if name in self.survey.labels:
            index = np.ix_(*self.lines)[self.survey.dims.index(name)]
            return np.broadcast_to(self.survey.labels[name][index], self.shape).ravel()
        return np.ravel(self.survey.within(name, self.window))

    def points(self, keys: tuple[str, ...]) -> Float64:
        """Return the coordinates `keys` as (trace, key)."""
        if keys == MAP:
            return self.positions
        return np.column_stack([self.coordinate(key) for key in keys]).astype(np.float64)


def windows(shape: tuple[int, ...], steps: tuple[int, ...]) -> Iterator[Window]:
    return pieces(all_of(shape), steps)


def within(region: Window, window: Window) -> Window:
    """Convert a `window` that is relative to the corner of `region` to absolute indices."""
    return tuple(
        slice(r.start + w.start, r.start + w.stop) for r, w in zip(region, window, strict=True)
    )


def require_size(owner: object, traces: int, samples: int) -> None:
    """Refuse an input past the limits, before anything of its size is allocated."""
    if traces > MAX_TRACES or samples > MAX_SAMPLES:
        raise InputError(
            f"{owner} has {traces} traces of {samples} samples, and the limits are {MAX_TRACES} "
            f"and {MAX_SAMPLES}.",
            "Check which dimension is vertical, or split or decimate it.",
        )


def require_sample_count(count: float, option: str) -> None:
    if not 1 <= count <= MAX_SAMPLES:
        raise InputError(
            f"Each trace would have {max(count, 0):.0f} samples, not 1 to {MAX_SAMPLES}.",
            f"Change {option}.",
        )


def even_part(size: int, at_most: int) -> int:
    return math.ceil(size / math.ceil(size / at_most))


def _span(labels: Array) -> str:
    steps = np.unique(np.diff(labels))
    step = f" by {steps[0]:g}" if steps.size == 1 and steps[0] != 1 else ""
    return f"{labels[0]:.10g} to {labels[-1]:.10g}{step}"
